"""A solver's plan as a ledger, and back."""

from lotsizing._arrays import Floats
from lotsizing.ledger import Ledger, changes_of, checked_plan
from lotsizing.model import Model, ModelArrays
from lotsizing.translate import Translated, rounded


def ledger_of(model: Model, arrays: ModelArrays, whole: Translated, plan: Floats) -> Ledger:
    """A `plan` of the `whole` problem, rounded, and checked and priced from the model."""
    releases, lost = whole.releases(arrays, rounded(whole.problem, arrays, plan))
    return checked_plan(model, arrays, releases, lost, changes_of(arrays, whole.steps(plan)))


def plan_of(ledger: Ledger, whole: Translated) -> Floats:
    """The inverse of `ledger_of`."""
    balance = ledger._balance
    return whole.plan(ledger._arrays, balance.releases, balance.lost, balance.changes.steps)
