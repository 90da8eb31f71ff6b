"""A model derived from another by changing some of its fields."""

from collections.abc import Container, Mapping
from typing import Any, TypeVar, cast

import numpy as np
import pandas as pd

from lotsizing._errors import InputError
from lotsizing._wording import suggestion
from lotsizing.model._changeovers import Changeovers
from lotsizing.model._costs import FixedCharge
from lotsizing.model._drafts import Draft, Entries, finished
from lotsizing.model._faults import validated
from lotsizing.model._inbound import Inbound, Use
from lotsizing.model._model import Model, check_model
from lotsizing.model._part import Part
from lotsizing.model._periods import label_text

_M = TypeVar("_M", bound=Model)
_MODEL_FIELDS = ("name", "periods", "allow_shortages", "hold_in_transit", "beyond")
_OPTIONAL_SERIES = ("lost_sales", "below_safety_cost")
_NOT_SERIES = ("firm", "breaks", "prices", "alternatives")


def vary(chain: _M, changes: Mapping[str, Any]) -> _M:
    """A checked copy of a chain or network with some fields changed.

    Parameters
    ----------
    changes
        From paths, such as ``"plant.production.capacity"``, to one of: the new value; a function of the old value,
        which gets a series as a NumPy array; or, for a series, a mapping from some period labels to their new values.
        A path starts with an echelon or a resource. It goes on by name through `inputs`, `uses` and `alternatives`,
        where a new name adds an entry and None removes one. ``ECHELON/NAME`` is short for an alternative.
        A table of changeovers is gone through by family, and a function gets it as a pandas Series or DataFrame.

    Examples
    --------
    >>> vary(chain, {"store.demand": lambda old: 1.1 * old, "plant.production.capacity": {"Aug": 0}})
    >>> vary(network, {"oven.capacity": 24, "bread.production.inputs.flour": 0.55, "flour.alternatives.far": None})
    """
    check_model(chain)
    if not isinstance(changes, Mapping):
        raise InputError('changes is a mapping from paths to values, such as {"plant.production.capacity": 300}')
    data, parts = Draft(chain), Entries({echelon.name: echelon for echelon in chain.echelons})
    parts |= {resource.name: resource for resource in chain._resources}
    starts = {name: [name] for name in parts} | {
        f"{echelon.name}/{other.name}": [echelon.name, "alternatives", other.name]
        for echelon in chain.echelons
        for other in echelon.alternatives
    }
    for path, change in changes.items():
        if path in _MODEL_FIELDS:
            data[path] = change
            continue
        start = _start_of(path, starts)
        try:
            draft: Draft | Entries = parts
            for step in starts[start]:
                draft = draft.opened(step)
            rest = path[len(start) + 1 :]
            # A new alternative's name is not known yet, and may have dots.
            names = {rest.partition(".")[2]} if isinstance(change, Inbound) else starts
            _change(*_followed(draft, rest, names), change, chain)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    changed, count = list(map(finished, parts.values())), len(chain.echelons)
    resources = {"resources": changed[count:]} if changed[count:] else {}
    return cast(_M, validated({**data, "echelons": changed[:count], **resources}))


def _start_of(path: object, names: Mapping[str, object]) -> str:
    start = _leading_name(path.rpartition(".")[0], names) if isinstance(path, str) else None
    if start is None:
        first = str(path).split(".")[0]
        hint = f"add a field, as in {first}.demand" if first in names else suggestion(first, names)
        raise InputError(f"{path!r:.80} is not the name of an echelon or resource followed by a field; {hint}")
    return start


def _leading_name(path: str, names: Container[str]) -> str | None:
    """The longest of `names` that `path` starts with, since a name may have dots of its own."""
    while path and path not in names:
        path = path.rpartition(".")[0]
    return path or None


def _followed(draft: Draft | Entries, path: str, names: Container[str]) -> tuple[Draft | Entries, str]:
    """The draft that `path` ends in, and its last step."""
    while True:
        step = path.partition(".")[0]
        if isinstance(draft, Entries):
            step = max(_leading_name(path, draft) or step, _leading_name(path, names) or step, key=len)
        if step == path:
            return draft, step
        draft, path = draft.opened(step), path[len(step) + 1 :]


def _change(draft: Draft | Entries, field: str, change: Any, model: Model) -> None:
    is_entry = isinstance(draft, Entries)
    if callable(change) and (is_entry or field != "function"):
        change = change(_as_numbers(draft.value(field), field))
    elif isinstance(change, Mapping) and isinstance(draft, Draft) and field not in _NOT_SERIES:
        old = None if draft.is_of(Changeovers) else draft.value(field)
        if old is None and field in _OPTIONAL_SERIES:
            raise InputError("it has no value to keep in the other periods; give one for all periods")
        change = _in_some_periods(old, change, model) if isinstance(old, float | tuple) else change
    draft.put(field, change)


def _as_numbers(old: Any, field: str) -> Any:
    """What a function is given for the `old` value."""
    if isinstance(old, FixedCharge | Use) and not (np.any(old.setup) or getattr(old, "family", None)):
        # Such a part is usually written as a bare series, and so is changed as one.
        old = old.unit
    elif isinstance(old, Part):
        fields = ", ".join(name for name in type(old).__pydantic_fields__ if name != "kind")
        raise InputError(f"a function changes numbers, not a {type(old).__name__}; add one of {fields} to the path")
    elif old is None and field in _OPTIONAL_SERIES:
        raise InputError("it has no value for a function to change; give one")
    if field in ("firm", "inputs", "uses"):
        return dict(old)
    if isinstance(old, Mapping):
        is_by_pairs = any(isinstance(row, Mapping) for row in old.values())
        return pd.DataFrame.from_dict(dict(old), orient="index").fillna(0.0) if is_by_pairs else pd.Series(old)
    if field == "alternatives" or not isinstance(old, tuple):
        return old
    return np.array(np.broadcast_arrays(*old) if tuple in map(type, old) else old)


def _in_some_periods(old: float | tuple[float, ...], values: Mapping[Any, Any], model: Model) -> list[Any]:
    labels = model._labels
    positions = {label_text(label): position for position, label in enumerate(labels)}
    new = list(old) if isinstance(old, tuple) else [old] * len(positions)
    for label, value in values.items():
        if label_text(label) not in positions:
            first, last = (label_text(labels[end]) for end in (0, -1))
            raise InputError(f"{label!r:.60} is not a period; the periods run from {first} to {last}")
        new[positions[label_text(label)]] = value
    return new
