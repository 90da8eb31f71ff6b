"""Why a model has no plan, in the planner's words.

A chain on the grid has a cut to show for it. Elsewhere arithmetic settles most cases, and a search the rest.
"""

from lotsizing._errors import InfeasibleError
from lotsizing.model import Model, arrays_of
from lotsizing.planning._explain._arithmetic import explain_by_arithmetic, in_all
from lotsizing.planning._explain._failure import first_failure
from lotsizing.planning._explain._quantities import explain_failure
from lotsizing.planning._explain._search import explain_by_search
from lotsizing.planning._explain._words import Words
from lotsizing.solver import Budget
from lotsizing.translate import fits_grid

__all__ = ["explain_infeasible"]


def explain_infeasible(model: Model, budget: Budget) -> InfeasibleError:
    """The error for a model that is proved to have no plan: where it first fails, by how much, and what binds.

    Once `budget` is spent, no more than one pass over the model's numbers is made.
    """
    words = Words(model, arrays_of(model))
    error = _first_fault(words, budget)
    remedy = "Set allow_shortages, or --allow-shortages, for the plan that is least short."
    error.args = (" ".join([str(error), *in_all(words), remedy]),)
    return error


def _first_fault(words: Words, budget: Budget) -> InfeasibleError:
    if fits_grid(words.model):
        if failure := first_failure(words.model, words.arrays, budget):
            return explain_failure(words, failure)
        if budget.remaining > 0:
            return explain_by_search(words, budget)
    return explain_by_arithmetic(words, budget) or explain_by_search(words, budget)
