"""The model to plan next, once the first periods of a plan have been carried out."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from lotsizing._arrays import Bools, Floats
from lotsizing._errors import InputError
from lotsizing._wording import amount, listing
from lotsizing.ledger import arrivals_of, balance_of, check_plan, drawn_by
from lotsizing.model import Model, ModelArrays, arrays_of, label_text, vary
from lotsizing.planning._arguments import check_count
from lotsizing.planning._plan import Plan
from lotsizing.planning._rolling._longer import Longer, lengthened, remembering
from lotsizing.planning._rolling._news import News, new_labels, sorted_news
from lotsizing.planning._rolling._restart import (
    Opening,
    asked_for,
    families_after,
    firm_path,
    kept_back,
    lost_after,
    opening_of,
    restarted,
    steps_in,
)


def roll_forward(
    plan: Plan,
    periods: int = 1,
    *,
    freeze: int = 0,
    demand: pd.DataFrame | None = None,
    news: Mapping[str, Any] | None = None,
) -> Model:
    """The chain or network that is left after carrying out the first `periods` of `plan`.

    Stock becomes initial stock, goods on the way become receipts, and a backlog is added to the first demand. Lost
    sales stay lost. A resource that carries its family over begins with the one that the plan left it in.

    Parameters
    ----------
    freeze
        For this many of the coming periods, the plan's releases become firm, those of 0 too.
    demand
        Periods × echelon names, for the demand that is news. A period that was carried out holds actual demand, and
        a coming one a new forecast. New periods extend the horizon. They get what the model has for them in `beyond`,
        and its patterns go on. There is a warning for a series that varies without one.
    news
        All else, by path: ``"flour.stock": 120`` is a count after the last period that was carried out;
        ``"bread.released": {1: 80}`` an order that was made short; ``"flour.slipped": {3: 5}`` moves what was due in
        one period to another; and ``"oven.capacity": {9: 40}`` gives values of any series, also after the horizon.
    """
    check_plan(plan)
    check_count("periods", periods, 1)
    check_count("freeze", freeze, 0)
    told, planned = sorted_news(plan.chain, demand, news), plan._releases.shape[1]
    new = [] if demand is None else new_labels(plan.chain, list(demand.index))
    if periods + freeze > planned:
        raise InputError(f"the plan has {planned} periods, too few to carry out {periods} and freeze {freeze}")
    if periods == planned + len(new):
        raise InputError(f"after {periods} periods none is left; carry out fewer, or give demand for new ones")
    longer = lengthened(plan.chain, new, told.values)
    chain, opening = longer.model, _opening(plan, longer, told, periods)
    rolled = restarted(chain, opening, planned + len(new))
    if freeze:
        rolled = _frozen(rolled, plan._releases[:, periods : periods + freeze])
    owing = zip(chain.echelons, opening.owed.tolist(), strict=True)
    return remembering(rolled, longer, {each.name: owed for each, owed in owing if owed and each.lost_sales is None})


def _opening(plan: Plan, longer: Longer, news: News, periods: int) -> Opening:
    chain, arrays, planned = longer.model, arrays_of(longer.model), plan._releases.shape[1]
    releases, lost = (np.pad(rows, ((0, 0), (0, len(chain._labels) - planned))) for rows in plan._balance[:2])
    _correct(releases, chain, news, periods)
    executed = releases * (np.arange(len(chain._labels)) < periods)
    arrays = arrays._replace(receipts=_receipts(longer, arrays, executed, news))
    # Sales that the plan gave up are lost where demand was as expected. Other demand was served as far as stock went.
    lost[:, :planned] *= arrays.demand[:, :planned] == plan._arrays.demand
    lost = lost_after(arrays, executed, lost, periods)
    is_counted = np.isin(np.arange(len(lost)), list(news.counted))
    _check_enough(chain, arrays, executed, lost, ~is_counted[:, None] & (np.arange(lost.shape[1]) < periods))
    opening = opening_of(arrays, releases, lost, periods, kept_back(plan._balance, periods - 1))
    for row, count in news.counted.items():
        may_wait = arrays.has_backlog[row] or (arrays.allow_shortages and not arrays.may_lose[row])
        opening.held[row] = count
        opening.owed[row] = min(opening.owed[row], asked_for(arrays, lost)[row, periods - 1]) * may_wait
    return opening._replace(families=families_after(chain, arrays, steps_in(plan._balance.changes, periods)))


def _correct(releases: Floats, chain: Model, news: News, periods: int) -> None:
    """Put in what was really released."""
    past, routes = {label_text(label): at for at, label in enumerate(chain._labels[:periods])}, chain._routes
    for row, quantities in news.released.items():
        for text, quantity in quantities.items():
            where = f"news: {routes[row].name}.released: period {text:.60}"
            if text not in past:
                raise InputError(
                    f"{where} is not one of those carried out, {listing(past)}; give a coming release as "
                    f"{firm_path(chain, routes[row])}, and an earlier one among the receipts"
                )
            if quantity and past[text] + routes[row].inbound.lead_time >= len(chain._labels):
                raise InputError(f"{where} is too late to arrive within the horizon; give it among the receipts")
            releases[row, past[text]] = quantity


def _receipts(longer: Longer, arrays: ModelArrays, executed: Floats, news: News) -> Floats:
    """The receipts after their slips, which also move what is due `later`. One below 0 takes an arrival back."""
    receipts, arrivals = arrays.receipts.copy(), arrivals_of(arrays, executed)
    positions = {label_text(label): at for at, label in enumerate(longer.model._labels)}
    for row, slips in news.slipped.items():
        name = longer.model.echelons[row].name
        later = longer.later.setdefault(f"{name}.receipts", {})
        due = {text: float(receipts[row, at] + arrivals[row, at]) for text, at in positions.items()} | later
        for text in slips:
            if not due.get(text):
                others = listing(other for other in due if due[other])
                remedy = f"goods are due in {others}" if others else "it has nothing on order"
                raise InputError(f"news: {name}.slipped: nothing was due in period {text:.60}; {remedy}")
            if later.pop(text, None) is None:
                receipts[row, positions[text]] = -arrivals[row, positions[text]]
        for text, to in slips.items():
            if to in positions:
                receipts[row, positions[to]] += due[text]
            else:
                later[to] = later.get(to, 0.0) + due[text]
    return receipts


def _check_enough(chain: Model, arrays: ModelArrays, executed: Floats, lost: Floats, is_checked: Bools) -> None:
    """Refuse a past in which more left an echelon than it had."""
    balance = balance_of(arrays, executed, lost)
    may_wait = (arrays.has_backlog | arrays.allow_shortages)[:, None]
    lacking = -balance.stock - asked_for(arrays, lost) * may_wait * (1 + 1e-14)
    for period, row in np.argwhere(((lacking > balance.stock_slack) & is_checked).T)[:1]:
        name, when = chain.echelons[row].name, label_text(chain._labels[period])
        words = f"in period {when} is {amount(lacking[row, period])} more than it had"
        if drawn_by(arrays, executed)[row, period] and (may_wait[row] or not arrays.demand[row, period]):
            raise InputError(
                f"what the releases take of {name} {words}; give as news what was really released, or its stock"
            )
        raise InputError(
            f"the demand at {name} {words}, and it has no backlog; allow shortages, or give what was delivered and "
            "add what is still owed to the next period"
        )


def _frozen(chain: Model, releases: Floats) -> Model:
    """A release that is firm already stays as it was agreed, also where the plan had to cut it."""
    labels, changes = list(map(label_text, chain._labels)), {}
    for route, kept in zip(chain._routes, releases.tolist(), strict=True):
        changes[firm_path(chain, route)] = dict(zip(labels, kept, strict=False)) | dict(route.inbound.firm)
    return vary(chain, changes)
