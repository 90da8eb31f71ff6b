"""A network as programs for HiGHS. The modules build on each other in this order:

reach, covers, shortages     the big-M, the cuts, and what may fall short
formulation                  the program
whole, linear                the ways that solve it: as it is, and without whole numbers
counts                       a finished plan rounded to the decimals of its data
"""

from lotsizing.solver._network._programs._counts import in_whole_counts
from lotsizing.solver._network._programs._formulation import Formulation, Places
from lotsizing.solver._network._programs._linear import linear_prices, solve_plainly, solve_tightly
from lotsizing.solver._network._programs._reach import reach_of
from lotsizing.solver._network._programs._whole import (
    WITHOUT_HEURISTICS,
    exact_values,
    money_of,
    overload_fines,
    prove,
    reach_around,
    textbook,
    without_fine_multiples,
)

__all__ = [
    "WITHOUT_HEURISTICS",
    "Formulation",
    "Places",
    "exact_values",
    "in_whole_counts",
    "linear_prices",
    "money_of",
    "overload_fines",
    "prove",
    "reach_around",
    "reach_of",
    "solve_plainly",
    "solve_tightly",
    "textbook",
    "without_fine_multiples",
]
