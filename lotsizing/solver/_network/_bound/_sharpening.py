"""From a market's fractional setups to a pattern of open periods that suit each other."""

import numpy as np

from lotsizing._arrays import Bools
from lotsizing.solver._network._best import Best
from lotsizing.solver._network._bound._ascent import SECONDS_A_SLOT, Ascent, timed_stages
from lotsizing.solver._network._bound._catalogue import Catalogue
from lotsizing.solver._network._bound._market import Market
from lotsizing.solver._network._bound._verdict import doubt_of, rounded

_COOLING, _RATE = (0.05, 0.005, 50), 0.06
_DIVING = np.full(20, 0.03)
"""The temperatures of the steps after each opening."""
_DEPTH = 0.05
"""A dive ends at this share of its first doubt."""


def sharpened(catalogue: Catalogue, market: Market, best: Best, random: np.random.Generator) -> Bools:
    """Shake the setups, and climb on while those that are mostly open get cheaper and the others dearer."""
    with catalogue.lock:
        return _sharpened(catalogue, market, best, random)


def _sharpened(catalogue: Catalogue, market: Market, best: Best, random: np.random.Generator) -> Bools:
    shaken = market.sources.setup * random.uniform(0.97, 1.03, len(market.sources.setup))
    sources = market.sources._replace(setup=shaken, is_open=market.sources.is_open.copy())
    market = market._replace(duals=market.duals.copy(), sources=sources)
    ascent = Ascent(market)
    # With rows, a dive opens more than the limits have room for.
    if not market.terms.row.size:
        _dive(market, ascent, best, random)
    for temperatures in timed_stages(best, market, _COOLING):
        if not best.done:
            ascent.climb(market, temperatures, _RATE)
            best.work += SECONDS_A_SLOT * market.size * len(temperatures)
    return catalogue.by_route(market, rounded(market)) > 0


def _dive(market: Market, ascent: Ascent, best: Best, random: np.random.Generator) -> None:
    """Open the large setups, one at a time for each route and the likeliest first. That changes `market`."""
    sources, openness = market.sources, market.duals.openness
    least = _DEPTH * doubt_of(market).max(initial=0.0) + 1e-6 * sources.setup.max(initial=0.0)
    work = SECONDS_A_SLOT * market.size * (len(_DIVING) + 3)
    # The last of the time is kept for the plan.
    while best.budget.remaining > 20 * work and (doubt := doubt_of(market)).max(initial=0.0) > least:
        large = np.flatnonzero(doubt > max(least, 0.2 * doubt.max()))
        large = large[np.argsort(-openness[large] - 0.1 * random.random(len(large)))]
        chosen = large[np.unique(sources.route[large], return_index=True)[1]]
        sources.setup[chosen], sources.is_open[chosen] = 0.0, True
        ascent.climb(market, _DIVING)
        best.work += work
        best.report()
