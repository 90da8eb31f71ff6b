"""Where some executed releases have left a model, and the model that starts there."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from lotsizing._arrays import Floats, Ints
from lotsizing.ledger import Balance, Changes, arrivals_of, balance_of, raw_stock, tidy
from lotsizing.model import Model, ModelArrays, Route, label_text, validated, vary

_MOST_FORGIVEN = 6e-6
"""Less than a network's stock may miss its limits by. Any more is owed, so that misses cannot add up."""


class Opening(NamedTuple):
    """All that the periods before `start` hand on.

    Attributes
    ----------
    held, owed
        By echelon. One that keeps goods back for others has both.
    receipts
        Echelons × the periods from `start` on, with the goods that are on the way.
    families
        By the name of a resource that carries its family over: the one that it was last changed to.
    """

    start: int
    held: Floats
    owed: Floats
    receipts: Floats
    families: Mapping[str, str] = {}


def opening_of(arrays: ModelArrays, planned: Floats, lost: Floats, start: int, kept: Floats) -> Opening:
    """Once the releases `planned` and the sales `lost` before `start` have happened.

    Customers have been served from all but what is `kept` back at each echelon.
    """
    if not start:
        return Opening(0, arrays.initial, np.zeros(len(kept)), arrays.receipts)
    executed, crumbs = planned * (np.arange(planned.shape[1]) < start), _crumbs(arrays, planned, lost, start)
    stock = _stock_after(arrays, executed, lost, start, crumbs[:, 0])
    held = np.maximum(np.maximum(stock, 0.0), np.minimum(kept, stock + asked_for(arrays, lost)[:, start - 1]))
    on_the_way = arrivals_of(arrays, executed)[:, start:] + np.diff(crumbs)
    return Opening(start, held, held - stock, arrays.receipts[:, start:] + on_the_way)


def steps_in(changes: Changes, count: int) -> Ints:
    """Rows of machine, period and the family changed to, for the changes in the first `count` periods."""
    return np.column_stack([changes.machine, changes.period, changes.after])[changes.period < count]


def families_after(model: Model, arrays: ModelArrays, steps: Ints) -> dict[str, str]:
    """For an `Opening`, once the changes in `steps` have been made."""
    machines = ((arrays.machines[number], family) for number, _, family in steps.tolist())
    return {model._resources[each.resource].name: each.names[family] for each, family in machines if each.carry_over}


def kept_back(balance: Balance, period: int) -> Floats:
    """What a plan holds at the end of a period although customers wait, since later releases need it."""
    return tidy(balance.held[:, period] * (balance.owed[:, period] > 0))


def asked_for(arrays: ModelArrays, lost: Floats) -> Floats:
    """Echelons × periods: the demand up to each period, which is the most that can be owed."""
    return np.asarray((arrays.demand - lost).cumsum(axis=1) + np.maximum(-arrays.initial, 0.0)[:, None])


def lost_after(arrays: ModelArrays, executed: Floats, planned: Floats, periods: int) -> Floats:
    """The sales that were `planned` to be lost, and in the first `periods` also those that the stock did not reach."""
    lost = planned.copy()
    if arrays.may_lose.any():
        rest = arrays._replace(demand=arrays.demand - lost, least_stock=np.zeros(lost.shape))
        lost[:, :periods] += balance_of(rest, executed).lost[:, :periods]
    return lost


def restarted(model: Model, opening: Opening, stop: int) -> Model:
    """The periods from the opening to `stop`. What is held is initial stock, and what is owed is due at once."""
    start = opening.start
    window = _between(model, start, stop)
    changes: dict[str, Any] = {f"{name}.changeovers.initial": family for name, family in opening.families.items()}
    for echelon, held, owed, receipts in zip(
        window.echelons if start else (), opening.held, opening.owed, opening.receipts[:, : stop - start], strict=False
    ):
        # Demand could be given up where sales may be lost, which a debt cannot.
        changes[f"{echelon.name}.storage.initial"] = held if echelon.lost_sales is None else held - owed
        if owed and echelon.lost_sales is None:
            changes[f"{echelon.name}.demand"] = {window._labels[0]: np.ravel(echelon.demand)[0] + owed}
        if (receipts != echelon.receipts).any():
            changes[f"{echelon.name}.receipts"] = receipts
    return vary(window, changes) if changes else window


def firm_path(model: Model, route: Route) -> str:
    """The path of a route's firm releases, for `vary`."""
    return f"{model.echelons[route.echelon].name}.{route.field}.firm"


def _between(model: Model, start: int, stop: int) -> Model:
    labels = model._labels[start:stop]
    texts = set(map(label_text, labels))

    def cut(path: str, values: Any) -> Any:
        if callable(values):
            return Shifted.of(values, range(start, stop))
        if path.endswith(".firm"):
            return tuple(pair for pair in values if pair[0] in texts)
        return values[start:stop] if isinstance(values, tuple) else values

    return validated(model._rewritten(cut) | {"periods": list(labels), "beyond": {}})


def _crumbs(arrays: ModelArrays, planned: Floats, lost: Floats, start: int) -> Floats:
    """The millionths that rounding for ratios leaves the stock short by, up to each period from the last one executed.

    They are made up as receipts, since the rest of the plan would otherwise be no plan of the new model.
    """
    stock = raw_stock(arrays, planned, lost)
    short = np.array([arrays.target_stock - stock, -stock])[:, :, start - 1 :]
    is_crumb = (short > 1e-10) & (short < 2 * _MOST_FORGIVEN) & (not arrays.is_flow)
    return np.maximum.accumulate((np.minimum(short, _MOST_FORGIVEN) * is_crumb).max(axis=0), axis=1)


def _stock_after(arrays: ModelArrays, executed: Floats, lost: Floats, periods: int, crumbs: Floats) -> Floats:
    """Each echelon's net stock after the first `periods`."""
    stated = balance_of(arrays, executed, lost).stock[:, periods - 1]
    raw = raw_stock(arrays, executed, lost)[:, periods - 1] + crumbs
    # What a raw forecast is missed by must be carried along, or the misses of many rolls would add up.
    noise = 1e-14 * (np.abs(arrays.initial).sum() + arrays.demand.sum() + arrays.receipts.sum() + executed.sum())
    return np.where(np.abs(raw - stated) <= noise, stated, raw)


@dataclass(frozen=True)
class Shifted:
    """A `Concave` function that still sees the positions of the model that it was written for."""

    function: Callable[[int, float], float]
    positions: Sequence[int]

    @classmethod
    def of(cls, function: Callable[[int, float], float], positions: Sequence[int]) -> "Shifted":
        if isinstance(function, cls):
            return cls(function.function, [function.positions[position] for position in positions])
        return cls(function, positions)

    def __call__(self, position: int, quantity: float) -> float:
        return self.function(self.positions[position], quantity)
