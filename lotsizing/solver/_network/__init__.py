"""Networks: echelons that draw on one another and share resources. docs/solver.md explains the design."""

from lotsizing.solver._network._calm import calmed
from lotsizing.solver._network._costs import Costs, Terms, owners, spans
from lotsizing.solver._network._curves import Curve, Curves
from lotsizing.solver._network._families import with_machines
from lotsizing.solver._network._leeway import as_short_as
from lotsizing.solver._network._machines import Machine, places_of
from lotsizing.solver._network._parts import Part, can_bind, groups, part_of
from lotsizing.solver._network._problem import (
    KINDS,
    Inputs,
    Leeway,
    Problem,
    Resources,
    Routes,
    Stores,
    Uses,
    cost_of,
    levels,
    loads_of,
    stock_of,
)
from lotsizing.solver._network._programs import Places, in_whole_counts, textbook
from lotsizing.solver._network._rehearsals import REHEARSALS, rehearse_the_rest
from lotsizing.solver._network._search import SMALL
from lotsizing.solver._network._solve import Solution, first_plans, has_plan, prices_of, solve_network
from lotsizing.solver._network._steps import cut_to_fit, least_short

__all__ = [
    "KINDS",
    "REHEARSALS",
    "SMALL",
    "Costs",
    "Curve",
    "Curves",
    "Inputs",
    "Leeway",
    "Machine",
    "Part",
    "Places",
    "Problem",
    "Resources",
    "Routes",
    "Solution",
    "Stores",
    "Terms",
    "Uses",
    "as_short_as",
    "calmed",
    "can_bind",
    "cost_of",
    "cut_to_fit",
    "first_plans",
    "groups",
    "has_plan",
    "in_whole_counts",
    "least_short",
    "levels",
    "loads_of",
    "owners",
    "part_of",
    "places_of",
    "prices_of",
    "rehearse_the_rest",
    "solve_network",
    "spans",
    "stock_of",
    "textbook",
    "with_machines",
]
