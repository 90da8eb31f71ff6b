"""A model with new periods and new values, and what it still knows of the time beyond them."""

import warnings
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

from lotsizing._errors import InputError
from lotsizing._wording import listing
from lotsizing.model import Model, label_text, validated
from lotsizing.planning._rolling._patterns import Cycle, Steps, closes, cycle_of, guess
from lotsizing.planning._rolling._restart import Shifted

Dated = dict[str, dict[str, float]]
"""Values by the path of their series and the text of their period."""

_GOODS = (".demand", ".receipts", ".firm")
"""What happens once, and so follows no pattern."""


class Longer(NamedTuple):
    """A `model` whose own `beyond` is empty, with the values that are due `later` and the `cycles` that go on."""

    model: Model
    later: Dated
    cycles: dict[str, Cycle]


def lengthened(model: Model, new: Sequence[Hashable], news: Dated) -> Longer:
    """Add the periods `new`. A value is that of the `news`, or else of `beyond`, or else goes on as it did."""
    count, labels = len(model._labels), [*model._labels, *new]
    steps, cycles, guessed = Steps.of(labels), dict[str, Cycle](), list[str]()

    def go_on(path: str, values: Any) -> Any:
        if callable(values):
            return Shifted.of(values, [*range(count), *[count - 1] * len(new)])
        if path.endswith(".receipts") and values:
            return (*_spread(values, count), *[0.0] * len(new))
        if path.endswith(".demand") and isinstance(values, tuple):
            return (*values, *values[-1:] * len(new))
        if path.endswith(_GOODS) or not (isinstance(values, tuple) or path in model.beyond or path in news):
            return values
        old, usual = _spread(values, count), model.beyond.get(path, {}).get("usual")
        if cycle := usual if usual and _still_holds(usual, old) else cycle_of(old, steps, closes=closes(path)):
            cycles[path] = cycle
            longer = (*old, *(cycle[step % len(cycle)] for step in steps.counts[count:]))
            return longer if isinstance(values, tuple) or len(set(longer)) > 1 else values
        guessed.append(path)
        return (*old, *(guess(old, steps, step, closes=closes(path)) for step in steps.counts[count:]))

    longer = validated(model._rewritten(go_on) | {"periods": labels, "beyond": {}})
    given, later = _placed(longer, model.beyond, news)
    _check_demand(model, given, new)
    if unsure := [path for path in guessed if not given[path].keys() >= set(range(count, len(labels)))]:
        warnings.warn(
            f"no pattern is seen in {listing(unsure)}, so from {label_text(new[0])} on the last value is kept, or of a "
            "capacity the last that was open; give the values of the new periods as news",
            stacklevel=3,
        )
    for path in news.keys() & cycles.keys():
        # Another value at the very end may have come to stay, which only the planner knows.
        last, cycle = news[path].get(label_text(labels[-1])), cycles[path]
        if last not in (None, cycle[steps.counts[-1] % len(cycle)]) and (last or not closes(path)):
            del cycles[path]
    return Longer(_with_values(longer, given), later, cycles)


def remembering(rolled: Model, longer: Longer, owed: Mapping[str, float]) -> Model:
    """The last periods of a `longer` model, with as its `beyond` all that cannot be told from them."""
    for text, path in {text: path for path, own in longer.later.items() for text in own}.items():
        if longer.model._first_from(text) is not None:
            span = " to ".join(label_text(longer.model._labels[end]) for end in (0, -1))
            raise InputError(f"news: {path}: {text!r:.60} is none of the periods, {span}, nor a later one; correct it")
    beyond: dict[str, dict[str, Any]] = defaultdict(dict, {path: dict(own) for path, own in longer.later.items()})
    if longer.cycles:
        steps, series = Steps.of(longer.model._labels), rolled._series
        counts = steps.counts[-len(rolled._labels) :]
        left = steps._replace(counts=[step - counts[0] for step in counts])
        for path, cycle in longer.cycles.items():
            usual = tuple(cycle[(counts[0] + step) % len(cycle)] for step in range(len(cycle)))
            if usual != cycle_of(_spread(series[path], len(counts)), left, closes=closes(path)):
                beyond[path]["usual"] = usual
    for name, quantity in owed.items():
        beyond[f"{name}.demand"]["overdue"] = quantity
    return validated(rolled._rewritten(lambda _, values: values) | {"beyond": beyond}) if beyond else rolled


def _spread(values: float | tuple[float, ...], count: int) -> tuple[float, ...]:
    return values if isinstance(values, tuple) else (values,) * count


def _still_holds(usual: Cycle, values: Sequence[float]) -> bool:
    """It does not once the series has been given other values throughout, as with `vary`."""
    opened = set(filter(None, values))
    return len(values) < 3 or not opened or not any(usual) or not opened.isdisjoint(usual)


def _placed(
    model: Model, beyond: Mapping[str, Mapping[str, Any]], news: Dated
) -> tuple[dict[str, dict[int, float]], Dated]:
    """The values that fall in the periods of `model`, by position, and those that are still to come."""
    positions = {label_text(label): position for position, label in enumerate(model._labels)}
    given: dict[str, dict[int, float]] = defaultdict(dict)
    later: Dated = defaultdict(dict)
    for path, values in beyond.items():
        for text in (text for text in values if text not in ("usual", "overdue")):
            at = positions[text] if text in positions else model._first_from(text)
            if at is None:
                later[path][text] = values[text]
            elif path.endswith(_GOODS):
                # What is due on a day that is no period falls to the next one.
                given[path][at] = given[path].get(at, 0.0) + values[text]
            elif text in positions:
                given[path][at] = values[text]
    for path, values in news.items():
        for text, value in values.items():
            if text not in positions:
                later[path][text] = value
            else:
                given[path][positions[text]] = value + (positions[text] == 0) * beyond.get(path, {}).get("overdue", 0)
    return given, later


def _check_demand(model: Model, given: Mapping[str, Mapping[int, float]], new: Sequence[Hashable]) -> None:
    for echelon in model.echelons:
        path, demand = f"{echelon.name}.demand", echelon.demand
        if not isinstance(demand, tuple) or not any(demand):
            continue
        # One number for all periods became a series when a backlog was added to it.
        if "overdue" not in model.beyond.get(path, {}) or len(set(demand[1:])) != 1:
            for label in (label for at, label in enumerate(new, len(demand)) if at not in given.get(path, {})):
                raise InputError(
                    f"demand adds the period {label_text(label)} but has no column {echelon.name}; add one"
                )


def _with_values(model: Model, given: Mapping[str, Mapping[int, float]]) -> Model:
    labels = model._labels

    def put(path: str, values: Any) -> Any:
        if not (own := given.get(path)):
            return values
        if path.endswith(".firm"):
            return dict(values) | {label_text(labels[at]): value for at, value in own.items()}
        return [own.get(at, value) for at, value in enumerate(_spread(values, len(labels)))]

    return validated(model._rewritten(put)) if given else model
