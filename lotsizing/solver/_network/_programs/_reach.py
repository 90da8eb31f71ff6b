"""The most that some optimal plan releases and stores: the big-M of a program.

A plan may make more than is needed, so these limits rest on how much can be *left over* at each echelon. Take an
optimal plan that releases least in all. Count a rise in the stock to be kept as demand, and a fall as supply.

At a *calm* echelon, making less and leaving the inputs where they are never costs more. Its last release could then be
cut unless less than one smallest lot and one multiple is left over.

Elsewhere a surplus may pay, as where stock is cheaper to hold further on, or a family is a short cut. Split it into
bundles: some units, with all that went into them. Taking a bundle out costs nothing, unless it holds stock that was
given, or takes a quantity below its minimum or price break. Under multiples only whole *common lots* can be taken out,
and there are fewer bundles than releases, stocks and supplies. So what is left over is at most all that is given
upstream, all those thresholds, and a common lot for each bundle.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from lotsizing._arrays import Bools, Floats
from lotsizing.counting import EXACT_DECIMALS
from lotsizing.solver._network._costs import owners
from lotsizing.solver._network._needs import attainable
from lotsizing.solver._network._problem import Problem, levels, shifted, summed

_VAST = 1e100
"""Stands for no limit, since infinity cannot be subtracted or multiplied by 0."""


class Reach(NamedTuple):
    """Upper limits in each period: on each route's release, and on each echelon's stock."""

    released: Floats
    stored: Floats


def reach_of(problem: Problem, cost_to_beat: float = math.inf, *, proved: bool = True) -> Reach:
    """Limits that hold some optimal plan, if that costs at most `cost_to_beat`. Unless `proved`, they likely do."""
    stores, routes, inputs, *_ = problem
    kept, firm = stores.kept, np.maximum(routes.lower, np.minimum(routes.promised, routes.upper))
    rises = np.diff(kept, axis=1, prepend=0.0)
    owes = (kept - stores.least).max(axis=1) > 0
    left = _left_over(problem, np.maximum(-rises, 0.0) + summed(firm, routes.target, len(kept)), proved)
    with np.errstate(divide="ignore", invalid="ignore"):
        left = np.fmin(left, cost_to_beat / stores.costs.least_slope[:, -1])
        affordable = np.fmin(cost_to_beat / routes.costs.least_slope, _VAST)

    # From the customers up: what is still to be used from each period on, and within that period.
    later, now = _from_now(stores.demand + np.maximum(rises, 0.0)), stores.demand.copy()
    later[owes] = later[owes, :1]
    released, user = np.minimum(np.minimum(routes.upper, affordable), _VAST), owners(inputs.first)
    for _, ways, taken in reversed(list(levels(problem))):
        target, lead = routes.target[ways], routes.lead[ways]
        in_all = shifted(later[target], -lead) + left[target, None] + _from_now(firm[ways])
        at_once = np.where(owes[target, None], later[target], now[target]) + stores.most[target]
        released[ways] = np.minimum(released[ways], np.minimum(in_all, shifted(at_once, -lead)))
        in_all = np.minimum(in_all, _from_now(released[ways]))
        for total, rows in ((later, in_all), (now, released[ways])):
            np.add.at(
                total,
                inputs.echelon[taken],
                np.minimum(inputs.ratio[taken, None] * rows[user[taken] - ways.start], _VAST),
            )

    released, _, come = attainable(problem, released)
    given = (stores.supply + np.maximum(-rises, 0.0) + summed(firm, routes.target, len(kept))).sum(axis=1)
    useful = kept + shifted(later, np.full(len(kept), -1)) + (left + given)[:, None]
    stored = np.minimum(np.minimum(useful, come), stores.most)
    return Reach(_outwards(released, routes.upper, routes.lower), _outwards(stored, stores.most, stores.least.clip(0)))


def _left_over(problem: Problem, freed: Floats, proved: bool) -> Floats:
    stores, routes, inputs, uses, resources = problem
    count, user = len(stores.level), owners(inputs.first)
    threshold = np.where(routes.upper > routes.lower, np.maximum(routes.min_lot, routes.costs.drop), 0.0)
    one_lot = np.zeros(count)
    np.maximum.at(one_lot, routes.target, threshold.max(axis=1) + routes.multiple)

    to_break = np.divide(
        resources.costs.drop[uses.resource], uses.unit, out=np.zeros(uses.unit.shape), where=uses.unit > 0
    )
    shared = summed(summed(to_break, owners(uses.first), len(threshold)), routes.target, count)
    breaks = shared + stores.costs.drop + stores.backlog_costs.drop
    thresholds = breaks + summed(threshold, routes.target, count)
    left = (stores.supply + freed).sum(axis=1)
    left += thresholds.sum(axis=1) if proved else 2 * (breaks.max(axis=1) + one_lot)
    for _, _, taken in levels(problem):
        upstream = np.minimum(left[inputs.echelon[taken]] / inputs.ratio[taken], _VAST)
        np.add.at(left, routes.target[user[taken]], upstream)
    if proved and routes.multiple.any():
        left += _common_lots(problem)
    left = np.where(_is_calm(problem) & ~breaks.any(axis=1), np.minimum(left, one_lot), left)
    return np.asarray(np.minimum(left, np.minimum(stores.most[:, -1], _VAST)))


def _is_calm(problem: Problem) -> Bools:
    stores, routes, inputs, *_ = problem
    own = shifted(_from_now(stores.costs.least_slope)[routes.target], -routes.lead) + routes.costs.least_slope
    most = np.minimum(stores.most, stores.leeway.roof if stores.leeway else np.inf)
    kept = _from_now(np.where(most < np.inf, np.inf, stores.costs.most_slope))
    saved = own * (1 + 1e-12) - summed(inputs.ratio[:, None] * kept[inputs.echelon], owners(inputs.first), len(own))
    restless = np.array(((saved < 0) & (routes.upper > routes.lower)).any(axis=1))
    for machine in problem.machines:
        restless[machine.route] |= machine.is_short_cut[machine.family]
    return np.asarray(np.bincount(routes.target, restless, len(stores.level)) == 0)


def _common_lots(problem: Problem) -> Floats:
    """For each echelon: the least quantity whose bundle keeps every multiple, times the most bundles there can be."""
    stores, routes, inputs, *_ = problem
    lots, nodes = [Fraction(0)] * len(stores.level), [1] * len(stores.level)
    for route, echelon in enumerate(routes.target.tolist()):
        needed = [Fraction(round(routes.multiple[route] * 10**EXACT_DECIMALS), 10**EXACT_DECIMALS)]
        nodes[echelon] += 1
        for at in range(inputs.first[route], inputs.first[route + 1]):
            source = inputs.echelon[at]
            needed.append(lots[source] and lots[source] / _as_fraction(inputs.ratio[at]))
            nodes[echelon] = min(nodes[echelon] + nodes[source], len(nodes) + len(routes.target))
        for lot in filter(None, needed):
            so_far = lots[echelon] or lot
            lot = Fraction(math.lcm(so_far.numerator, lot.numerator), math.gcd(so_far.denominator, lot.denominator))
            lots[echelon] = lot if max(lot.numerator, lot.denominator) < _VAST else Fraction(_VAST) ** 2
    sizes = np.array([float(min(lot, Fraction(_VAST))) for lot in lots])
    return np.asarray(sizes * np.array(nodes) * 3 * problem.periods)


def _as_fraction(ratio: float) -> Fraction:
    simple = Fraction(ratio).limit_denominator(10**9)
    return simple if float(simple) == ratio else Fraction(ratio)


def _from_now(rows: Floats) -> Floats:
    """Each entry, and all that follow it."""
    return rows[:, ::-1].cumsum(axis=1)[:, ::-1].copy()


def _outwards(limits: Floats, most: Floats, least: Floats) -> Floats:
    """The noise of float sums must not leave a limit just under a minimum that equals it."""
    rounded = np.where(limits < 1e9, np.ceil(limits * 1e6 - 1e-4) / 1e6, limits * (1 + 1e-12))
    return np.minimum(np.maximum(rounded, least), most)
