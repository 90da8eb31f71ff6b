"""What a planner who sees only so far ahead has to solve, and the plan that comes of it."""

import contextlib
from collections.abc import Callable
from typing import Any

import numpy as np

from lotsizing._arrays import Floats
from lotsizing._errors import InfeasibleError, InputError
from lotsizing.ledger import Ledger
from lotsizing.model import Model, ModelArrays, label_text, vary
from lotsizing.planning._arguments import check_count
from lotsizing.planning._rolling._restart import Opening, firm_path, restarted


def check_window(model: Model, arrays: ModelArrays, window: int, step: int, tail: int) -> None:
    check_count("window", window, 1)
    check_count("step", step, 1)
    check_count("tail", tail, 0)
    lead_time = longest_lead_time(model, arrays)
    if window < min(step + lead_time, len(model._labels)):
        raise InputError(
            f"a window of {window} cannot see the demand that a step of {step} must release for, with lead times of "
            f"{lead_time} along one path; make it at least {step + lead_time}"
        )


def longest_lead_time(model: Model, arrays: ModelArrays) -> int:
    """Along any one path of supply."""
    longest = [0] * len(model.echelons)
    routes = model._routes
    for row in np.argsort(arrays.level[arrays.target]).tolist():
        before = max((longest[source] for source, _ in routes[row].inputs), default=0)
        longest[routes[row].echelon] = max(longest[routes[row].echelon], before + arrays.lead_time[row])
    return max(longest)


def plan_window(
    model: Model, known: ModelArrays, opening: Opening, stop: int, tail: int, solve: Callable[[Model], Ledger]
) -> Ledger:
    """The plan from the opening to `stop`, and for as much of a `tail` as the horizon has."""
    end = min(stop + tail, len(model._labels))
    if end > stop:
        # Demand that is only supposed must not leave a window without a plan.
        with contextlib.suppress(InfeasibleError):
            return _solved(_window(model, known, opening, stop, end), solve, is_last=end == len(model._labels))
    try:
        return _solved(_window(model, known, opening, stop, stop), solve, is_last=stop == len(model._labels))
    except InfeasibleError as error:
        span = " to ".join(label_text(model._labels[at]) for at in (opening.start, stop - 1))
        remedy = "A longer window may see this coming"
        error.args = (f"The window from {span} has no plan after what was released before it. {remedy}. {error}",)
        raise


def _window(model: Model, known: ModelArrays, opening: Opening, stop: int, end: int) -> Model:
    window = restarted(model, opening, end)
    if stop == len(model._labels):
        return window
    changes = _cut_short(window, known, opening.start, is_last=end == len(model._labels))
    if end > stop:
        seen, supposed = stop - opening.start, _supposed(known, opening.start, stop, end - stop)
        for echelon, demand in zip(window.echelons, supposed, strict=True):
            if isinstance(echelon.demand, tuple):
                changes[f"{echelon.name}.demand"] = [*echelon.demand[:seen], *demand.tolist()]
    return vary(window, changes)


def _supposed(known: ModelArrays, start: int, stop: int, count: int) -> Floats:
    """Echelons × `count` periods of a window's mean demand, in the decimals of the data."""
    precision, mean = known.precision(), known.demand[:, start:stop].mean(axis=1)
    return precision.quantities(np.diff(precision.counts(np.outer(mean, np.arange(count + 1)))))


def _cut_short(window: Model, whole: ModelArrays, start: int, *, is_last: bool) -> dict[str, Any]:
    """Only the last window has a final stock, and any other leaves firm releases that arrive after it to the next.

    Cover and shelf life go by demand that a window does not see, so it is given the limits that they come to.
    """
    labels = list(map(label_text, window._labels))
    span = slice(start, start + len(labels))
    changes: dict[str, Any] = {}
    for row, echelon in enumerate(window.echelons):
        storage, path = echelon.storage, f"{echelon.name}.storage"
        if storage.final and not is_last:
            changes[f"{path}.final"] = 0.0
        if storage.cover:
            changes |= {f"{path}.cover": 0.0, f"{path}.safety_stock": whole.target_stock[row, span]}
        if storage.shelf_life:
            changes |= {f"{path}.shelf_life": None, f"{path}.capacity": whole.storage_capacity[row, span]}
    for route in window._routes:
        if route.inbound.firm and not is_last:
            in_time = set(labels[: -route.inbound.lead_time or None])
            changes[firm_path(window, route)] = {label: size for label, size in route.inbound.firm if label in in_time}
    return changes


def _solved(window: Model, solve: Callable[[Model], Ledger], *, is_last: bool) -> Ledger:
    try:
        return solve(window)
    except InfeasibleError:
        owing = [each.name for each in window.echelons if each.backlog and not each.backlog.allow_final]
        if is_last or not owing:
            raise
    # Only the model's own end must be free of backlog. Trying that first keeps a window from never ordering.
    return solve(vary(window, {f"{name}.backlog.allow_final": True for name in owing}))
