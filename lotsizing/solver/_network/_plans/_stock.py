"""What a draft's stock costs, with the fines for missing its limits."""

import math

from lotsizing.solver._kernels import subroutine
from lotsizing.solver._network._plans._draft import NOWHERE, Draft, note
from lotsizing.solver._network._plans._fines import price


@subroutine
def reprice(draft: Draft, echelon: int) -> bool:
    """Price an echelon's stock anew. Says whether it is short of what it must have."""
    stores, agenda, noise = draft.problem.stores, draft.agenda, draft.rules.noise[echelon]
    gained, arrived, least, most = (
        draft.gained[echelon],
        draft.arrived[echelon],
        stores.least[echelon],
        stores.most[echelon],
    )
    holding = stores.costs.slope[stores.costs.first[echelon]]
    owing, is_simple = stores.backlog_costs.slope[stores.backlog_costs.first[echelon]], draft.rules.is_simple[echelon]
    stock = cost = short = over = 0.0
    for period in range(len(gained)):
        stock += gained[period] + arrived[period]
        if is_simple:
            cost += max(holding[period] * stock, -owing[period] * stock)
        elif abs(stock) > noise:
            cost += price(stores.costs if stock > 0 else stores.backlog_costs, echelon, period, abs(stock), noise)
        over += max(stock - most[period] - 4 * noise, 0.0)
        if least[period] - stock > 4 * noise:
            agenda.first_short[echelon] = agenda.first_short[echelon] if short else period
            agenda.last_short[echelon], short = period, short + least[period] - stock
    draft.log.ticks[0] += len(gained) // (3 if is_simple else 1)
    fine = draft.fines.stock[echelon]
    if draft.rules.has_target[echelon] or stores.due[echelon, len(gained) - 1]:
        cost += _soft_costs(draft, echelon, stock)
    cost += fine * over + (pressure(draft, echelon, 0.0) if draft.fines.firmness[echelon] else fine * short)
    if note(draft.log, echelon, NOWHERE, draft.paid[echelon], False):
        draft.log.change[0] += cost - draft.paid[echelon]
        draft.paid[echelon] = cost
    return short > 0


@subroutine
def _soft_costs(draft: Draft, echelon: int, stock: float) -> float:
    """Back from the last `stock`: what is below the target, and what is kept from waiting demand for other echelons."""
    stores, cost, there = draft.problem.stores, 0.0, math.inf
    holding = stores.costs.slope[stores.costs.first[echelon]]
    owing = stores.backlog_costs.slope[stores.backlog_costs.first[echelon]]
    for period in range(len(holding) - 1, -1, -1):
        cost += stores.below_price[echelon, period] * max(stores.target[echelon, period] - stock, 0.0)
        there = min(there, stock + stores.due[echelon, period])
        kept_back = stores.due[echelon, period] - there - max(-stock, 0.0)
        if kept_back > 0 and stores.due[echelon, period]:
            over = max(stock, 0.0) + kept_back - stores.most[echelon, period] - 4 * draft.rules.noise[echelon]
            cost += (holding[period] + owing[period]) * kept_back + draft.fines.stock[echelon] * max(over, 0.0)
        stock -= draft.gained[echelon, period] + draft.arrived[echelon, period]
    draft.log.ticks[0] += len(holding) // 3
    return cost


@subroutine
def pressure(draft: Draft, echelon: int, adapting: float) -> float:
    """The fine for needing more than the open periods have room for. The urge is `adapting` towards its slope."""
    (stores, routes, _, _, _), urge, firmness = draft.problem, draft.fines.urge[echelon], draft.fines.firmness[echelon]
    stock = possible = fine = 0.0
    for period in range(len(urge)):
        stock += draft.gained[echelon, period] + draft.arrived[echelon, period]
        possible += draft.gained[echelon, period]
        for route in range(stores.first[echelon], stores.first[echelon + 1]):
            if period >= routes.lead[route] and draft.is_open[route, period - routes.lead[route]]:
                possible += draft.rules.room[route, period - routes.lead[route]]
        least = stores.least[echelon, period]
        is_short = stock < least - 4 * draft.rules.noise[echelon]
        over = max(least - (stock if is_short else possible), -urge[period] / firmness)
        fine += over * (urge[period] + firmness / 2 * over)
        urge[period] += adapting * firmness * over
    return fine
