"""Arrays in, flows out.

The names in `__all__` are public. The others are for the rest of the library alone.
"""

from lotsizing.solver._ahead import compile_all
from lotsizing.solver._flow import Flow
from lotsizing.solver._helper import can_start_python, usable_cores
from lotsizing.solver._highs import Highs
from lotsizing.solver._kernels import compiler
from lotsizing.solver._layout import Layout
from lotsizing.solver._methods import METHODS, check_method, run
from lotsizing.solver._network import (
    KINDS,
    SMALL,
    Costs,
    Curve,
    Curves,
    Inputs,
    Leeway,
    Machine,
    Part,
    Places,
    Problem,
    Resources,
    Routes,
    Solution,
    Stores,
    Terms,
    Uses,
    as_short_as,
    calmed,
    can_bind,
    cost_of,
    cut_to_fit,
    first_plans,
    groups,
    has_plan,
    in_whole_counts,
    least_short,
    levels,
    loads_of,
    owners,
    part_of,
    places_of,
    prices_of,
    solve_network,
    spans,
    stock_of,
    textbook,
    with_machines,
)
from lotsizing.solver._program import Program
from lotsizing.solver._solve import solve_grid
from lotsizing.solver._task import FINEST_GAP, Budget, Progress, relative_gap
from lotsizing.solver._threads import Threads
from lotsizing.solver._wagner_whitin import cheapest_orders

__all__ = ["Flow", "solve_grid"]
