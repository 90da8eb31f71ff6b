"""Plans. The modules build on each other in this order:

runs                        the order of a machine's families
dice, rules, fines, draft   what a search holds, and how a change is undone
stock, quantities           what an echelon's stock costs, and which lots its rules allow
walk                        any releases cut to what is there, a period at a time
lots, responses, settling   an echelon's lots sized or chosen anew, and all that follows up and down the bill
orders                      a plan's order as a draft's runs, and back
company, moves, order_moves who moves along, and the named moves with their weights
metropolis, annealing       the inner loop, and a cooling
coolings, windows, flips    the ways to a plan: by annealing, by small programs, and by a linear one
"""

from lotsizing.solver._network._plans._annealing import Annealer
from lotsizing.solver._network._plans._coolings import (
    cool_afresh,
    cool_start,
    first_drafts,
    first_plan,
    mend_hints,
    reheat,
)
from lotsizing.solver._network._plans._flips import flip_setups
from lotsizing.solver._network._plans._windows import solve_windows

__all__ = [
    "Annealer",
    "cool_afresh",
    "cool_start",
    "first_drafts",
    "first_plan",
    "flip_setups",
    "mend_hints",
    "reheat",
    "solve_windows",
]
