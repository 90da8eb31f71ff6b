"""The rules that a schedule must obey, and what to say when it does not."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lotsizing._arrays import Floats
from lotsizing._errors import InfeasibleError, Limit
from lotsizing._wording import amount, counted, listing
from lotsizing.counting import count_down
from lotsizing.ledger._sequence import misorders
from lotsizing.ledger._stock import Balance, drawn_by
from lotsizing.model import Model, ModelArrays, label_text

_ON_RELEASES = ("lead_time", "firm", "capacity", "min_lot", "multiple")
_ON_LOADS = ("load", "minimum")
_Place = tuple[int, int]


def check_rules(model: Model, arrays: ModelArrays, balance: Balance) -> None:
    """Raise InfeasibleError for the earliest breach: of an echelon, the furthest upstream first, or of a resource."""
    firsts, count = [], 0
    for number, (rule, misses, slack) in enumerate(_misses(arrays, balance)):
        if breaches := int(np.count_nonzero(broken := misses > slack)):
            count += breaches
            period = int(broken.any(axis=0).argmax())
            rows = np.flatnonzero(broken[:, period])
            levels = np.full(rows.size, np.inf) if rule in _ON_LOADS else arrays.level[arrays.target[rows]]
            row = int(rows[levels.argmin()])
            firsts.append((period, levels.min(), row, number, rule, float(misses[row, period])))
    breaches_of_order = sorted(misorders(model, arrays, balance.releases, balance.changes), key=lambda each: each[:2])
    count += len(breaches_of_order)
    more = f" The schedule has {count - 1:,} more {'breach' if count == 2 else 'breaches'}." if count > 1 else ""
    if breaches_of_order and not (firsts and min(firsts)[:2] < (breaches_of_order[0][0], np.inf)):
        period, row, words = breaches_of_order[0]
        name = model._resources[row].name
        raise _breach(model, period, words + f".{more}", name, "changeovers", resource=name)
    if not firsts:
        return
    period, _, row, _, rule, miss = min(firsts)
    shortfall = round(miss, balance.decimals)
    describe = _of_release if rule in _ON_RELEASES else _of_load if rule in _ON_LOADS else _of_stock
    name, field, words = describe(rule, model, arrays, balance, (row, period), amount(shortfall))
    whose = {"resource" if rule in _ON_LOADS else "echelon": name}
    raise _breach(model, period, f"{words}.{more}", name, field, shortfall=shortfall, **whose)


def _breach(model: Model, period: int, words: str, name: str, field: str, **details: Any) -> InfeasibleError:
    label = model._labels[period]
    message = f"In {'period ' * isinstance(label, int)}{label_text(label)} {words}"
    return InfeasibleError(message, period=label, limits=(Limit(name, field, (label,)),), **details)


def _misses(arrays: ModelArrays, balance: Balance) -> Iterator[tuple[str, Floats, Any]]:
    """For each rule, by how much every row misses it in every period, and the slack. 0 or less, or NaN, is no miss."""
    releases, stock, slack = balance.releases, balance.stock, balance.slack
    if any(arrays.lead_time):
        periods = releases.shape[1]
        yield "lead_time", releases * (np.arange(periods) + np.array(arrays.lead_time)[:, None] >= periods), 0.0
    yield "firm", releases - arrays.firm if arrays.allow_shortages else np.abs(releases - arrays.firm), slack
    yield "capacity", releases - arrays.release_capacity, slack
    if np.count_nonzero(arrays.min_lot):
        is_free = (releases > slack * arrays.is_flow) & np.isnan(arrays.firm)
        yield "min_lot", (arrays.min_lot - releases) * is_free, slack
    if np.count_nonzero(arrays.multiple):
        yield "multiple", _short_of_multiple(balance, arrays.multiple[:, None] * np.isnan(arrays.firm)), slack
    if np.count_nonzero(balance.lost):
        yield "lost_sales", balance.lost - arrays.demand * arrays.may_lose[:, None], slack
    if arrays.inputs.route.size and (arrays.allow_shortages or arrays.has_backlog[arrays.inputs.echelon].any()):
        may_wait = (arrays.has_backlog | arrays.allow_shortages)[:, None]
        due = (arrays.demand - balance.lost).cumsum(axis=1) + np.maximum(-arrays.initial, 0.0)[:, None]
        yield "taken", (-stock - due * (1 + 1e-14)) * may_wait, balance.stock_slack
    if not arrays.allow_shortages:
        yield "least_stock", (arrays.least_stock - stock) * ~arrays.may_owe, balance.stock_slack
        held = stock + balance.owed * arrays.has_backlog[:, None]
        yield "storage_capacity", held - arrays.storage_capacity, balance.stock_slack
    if balance.loads.size:
        yield "load", balance.loads - arrays.resource_capacity, balance.load_slack
        yield "minimum", (arrays.resource_minimum - balance.loads) * (balance.loads > 0), balance.load_slack


def _short_of_multiple(balance: Balance, multiples: Floats) -> Floats:
    """What each release lacks to the next whole multiple."""
    lots = np.ceil((balance.releases - balance.slack) / np.where(multiples > 0, multiples, 1.0))
    # At huge quantities a multiple has more decimals than can be counted, and each lot may lack those.
    whole = count_down(multiples, balance.decimals) / 10.0**balance.decimals
    return lots * whole - balance.releases


def _of_release(
    rule: str, model: Model, arrays: ModelArrays, balance: Balance, at: _Place, miss: str
) -> tuple[str, str, str]:
    """Whose rule it is, the field of the model that it stands for, and the breach and its remedy in words."""
    route = model._routes[at[0]]
    match rule:
        case "lead_time":
            words = f"with a lead time of {route.inbound.lead_time} that arrives after the last period; "
            words += "release it earlier or not at all"
        case "firm":
            words = f"that release is firm at {amount(arrays.firm[at])}; keep it, or free it in the model"
        case "capacity":
            words = f"the capacity is {amount(arrays.release_capacity[at])}; move {miss} to another period"
        case "min_lot":
            words = f"the minimum lot is {amount(arrays.min_lot[at])}; add {miss}, or release nothing"
        case _:
            words = f"releases come in multiples of {amount(arrays.multiple[at[0]])}; add {miss} to reach the next"
    does = ("ships {} to" if route.kind == "transport" else "produces {} at").format(amount(balance.releases[at]))
    return model.echelons[route.echelon].name, f"{route.field}.{rule}", f"the schedule {does} {route.name}, but {words}"


def _of_stock(
    rule: str, model: Model, arrays: ModelArrays, balance: Balance, at: _Place, miss: str
) -> tuple[str, str, str]:
    row, period = at
    echelon, least, stock = model.echelons[row], arrays.least_stock[at], amount(balance.stock[at])
    name, storage, remedy = echelon.name, echelon.storage, f"have {miss} more arrive by then"
    if rule == "lost_sales":
        limit = f"its demand is {amount(arrays.demand[at])}" if arrays.may_lose[row] else "it has no lost_sales cost"
        return name, rule, f"{name} loses sales of {amount(balance.lost[at])}, but {limit}; lose {miss} less"
    if rule == "storage_capacity":
        field = storage._ceiling(period, arrays.storage_capacity[at])
        can = "can store" if field == "capacity" else f"with a shelf life of {storage.shelf_life} can use"
        most = amount(arrays.storage_capacity[at])
        held = amount(balance.held[at])
        words = f"{name} ends with {held} in stock, but {can} at most {most}; bring in {miss} less by then"
        return name, f"storage.{field}", words
    if least > 0 and rule != "taken":
        field = storage._floor(period, least, is_last=period == arrays.demand.shape[1] - 1)
        kept = {"final": "a final stock", "safety_stock": "a safety stock"}.get(field)
        kept = kept or f"a cover of {counted(storage.cover, 'period')}, a stock"
        words = f"{name} ends with a stock of {stock}, but must keep {kept} of {amount(least)}; {remedy}"
        return name, f"storage.{field}", words
    if echelon.backlog and rule != "taken":
        return name, "backlog.allow_final", f"{name} still owes {miss}, but must clear its backlog; {remedy}"
    if drawn_by(arrays, balance.releases)[at] > 0:
        users = arrays.inputs.route[arrays.inputs.echelon == row]
        routes = [model._routes[user] for user in users[balance.releases[users, period] > 0][:1]]
        remedy += ", or ship less from it" if routes[0].kind == "transport" else f", or make less {routes[0].name}"
    return name, "demand", f"{name} runs {miss} short; {remedy}"


def _of_load(
    rule: str, model: Model, arrays: ModelArrays, balance: Balance, at: _Place, miss: str
) -> tuple[str, str, str]:
    name, routes = model._resources[at[0]].name, model._routes
    users = arrays.uses.route[arrays.uses.resource == at[0]]
    names = listing(routes[user].name for user in users if balance.releases[user, at[1]] > 0)
    changes = balance.changes
    families = [
        machine.names[family]
        for number, machine in enumerate(arrays.machines)
        for family in changes.after[(changes.machine == number) & (changes.period == at[1])]
        if machine.resource == at[0]
    ]
    loading = [f"the releases of {names}"] * bool(names) + [f"the changeovers to {listing(families)}"] * bool(families)
    words = f"{' and '.join(loading)} load {name} with {amount(balance.loads[at])}, but its"
    if rule == "minimum":
        return name, rule, f"{words} minimum is {amount(arrays.resource_minimum[at])}; add {miss}, or release nothing"
    capacity = amount(arrays.resource_capacity[at])
    return name, "capacity", f"{words} capacity is {capacity}; move {miss} to another period"
