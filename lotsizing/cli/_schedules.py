"""A schedule in a file as a plan, in the order of changeovers that was exported with it."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import lotsizing as ls
from lotsizing._errors import InfeasibleError
from lotsizing._wording import money
from lotsizing.cli._console import say

if TYPE_CHECKING:
    from lotsizing.model import Model
    from lotsizing.planning import Plan


def read_plan(path: Path, model: "Model", order: Path | None = None, **options: Any) -> "Plan":
    """The file of an `order` is kept to. The exported one gives way if edits have left it behind."""
    from lotsizing.reading import read_order, read_order_beside

    releases = ls.read_schedule(path, model, **options)
    if order:
        return ls.evaluate(model, releases, changeovers=read_order(order, model))
    if not (found := read_order_beside(path, model)):
        return ls.evaluate(model, releases)
    place, changeovers = found
    try:
        plan = ls.evaluate(model, releases, changeovers=changeovers)
    except InfeasibleError as error:
        plan = ls.evaluate(model, releases)
        say(f"Warning: the order in {place} does not fit the schedule, so another was found. {error}")
        return plan
    say(f"The changeovers are those of {place}.")
    with suppress(InfeasibleError):
        if (saving := plan.total_cost - ls.evaluate(model, releases).total_cost) > 1e-6 * plan.total_cost:
            say(f"Another order would save {money(saving)}; to get it, remove {place}.")
    return plan
