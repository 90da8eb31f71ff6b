"""Plans by annealing, and from the grid engine."""

from lotsizing.solver._network._plans._coolings import cool_afresh, first_drafts, first_plan, mend_hints, reheat
from lotsizing.solver._network._plans._lines import solve_lines
from lotsizing.solver._network._plans._windows import solve_disputes, solve_windows

__all__ = [
    "cool_afresh",
    "first_drafts",
    "first_plan",
    "mend_hints",
    "reheat",
    "solve_disputes",
    "solve_lines",
    "solve_windows",
]
