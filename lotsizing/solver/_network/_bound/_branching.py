"""Branch and bound on the setups, lowest bound first.

Each node's bound rules out slots and settles setups. Without rows, what is left falls apart into groups of commodities
that share no undecided setup. Each group is searched by itself, so their gaps add up where a single tree would
multiply.
"""

import math
from dataclasses import dataclass, field
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from lotsizing._arrays import Bools, Floats, Ints
from lotsizing.solver._network._bound._ascent import SECONDS_A_SLOT, Ascent, stages
from lotsizing.solver._network._bound._catalogue import Catalogue
from lotsizing.solver._network._bound._choices import cheapest
from lotsizing.solver._network._bound._market import NEVER, Market
from lotsizing.solver._network._bound._verdict import doubt_of, narrowed, rounded, verdict_of
from lotsizing.solver._network._parts import components
from lotsizing.solver._task import Budget

_MOST_WAITING_SLOTS = 30_000_000
_REHEATING, _COOLING = (0.1, 0.0005, 80), (0.005, 0.0001, 40)
"""The first and last temperature, and the steps, of a node's first round and of its later ones."""
_WITH_ROWS = (0.07, 0.0007, 70)
"""The same for every round, where rates must move too."""
_NEAR = 3
"""Rounding is tried where the doubts add up to less than so many times what is left under the cutoff."""
_MOST_ROUNDS = 8
_SHRINKING = 0.7
"""A node gets further rounds for as long as each leaves no more than this share of its slots."""
_AIM = 0.5
"""A choice is first looked for this far above a node's bound, as a share of its largest doubt."""
_PROBING = 0.5
"""The work that such a search gets at a time."""
_NONE = np.zeros(0, dtype=np.int64)


class Choice(NamedTuple):
    """Setups to open, by their origins, and what the commodities then pay with them."""

    cost: float
    opened: Ints


_NO_CHOICE = Choice(math.inf, _NONE)


@dataclass(order=True)
class _Node:
    """The choices that open the setups `opened`, and others within `market`. None costs less than `bound`.

    `aim` is how far above its bound the node was last searched by itself. While that search goes on, `probe` holds it
    and its first cutoff.
    """

    bound: float
    market: Market = field(compare=False)
    opened: Ints = field(compare=False)
    aim: float = field(compare=False, default=0.0)
    probe: "tuple[Branching, float] | None" = field(compare=False, default=None)


@dataclass
class _Found:
    """What came of tightening one node: itself if it is still open, a `choice`, and a bound on what was `settled`."""

    cutoff: float
    node: _Node | None = None
    choice: Choice = _NO_CHOICE
    settled: float = math.inf
    work: float = 0.0


class Branching:
    """The search of one market for a `choice` under `cutoff`.

    Parameters
    ----------
    slack
        For each unit of the commodities' heat, by how much a choice may miss the best.

    Attributes
    ----------
    work
        About the seconds spent, counted in steps.
    """

    def __init__(self, catalogue: Catalogue, market: Market, bound: float, cutoff: float, slack: float) -> None:
        self._catalogue, self._slack, self._tolerance = catalogue, slack, slack * float(market.trees.heat.sum())
        self._waiting, self._settled, self._is_root = [_Node(bound, market, _NONE)], math.inf, True
        self.cutoff, self.choice, self.work = cutoff, _NO_CHOICE, 0.0

    @property
    def bound(self) -> float:
        return min(self.cutoff, self._settled, *(node.bound for node in self._waiting[:1]))

    @property
    def most_promising(self) -> Market | None:
        return self._waiting[0].market if self._waiting else None

    @property
    def done(self) -> bool:
        """Whether more work can raise the bound no further."""
        waiting = sum(len(node.market.trees.source) for node in self._waiting)
        return (
            not waiting
            or self._waiting[0].bound >= min(self.cutoff, self._settled + self._tolerance)
            or waiting > _MOST_WAITING_SLOTS
        )

    def run(self, budget: Budget, work: float = math.inf) -> None:
        """Search until that is done, time is up, or so much more `work` is in."""
        stop = self.work + work
        while not self.done and self.work < stop and budget.remaining > 0:
            # The node stays until its children have taken its place, so that the bound is true at any interrupt.
            node = self._waiting[0]
            if self._is_root:
                found = [self._tighten(node, budget)]
            elif aim := node.aim if node.probe else self._aim(node):
                found = [self._aspire(node, aim, budget)]
            else:
                found = [self._tighten(child, budget) for child in self._branches(node)]
            for child in found:
                self.choice = min(self.choice, child.choice, key=lambda choice: choice.cost)
                self.cutoff, self._settled = min(self.cutoff, child.cutoff), min(self._settled, child.settled)
                self.work += child.work
            nodes = self._waiting[1:] + [child.node for child in found if child.node]
            self._waiting, self._is_root = sorted(node for node in nodes if node.bound < self.cutoff), False
            budget.report(self.cutoff, self.bound)

    def _aim(self, node: _Node) -> float:
        """A node whose setups are nearly whole likely holds a choice just above its bound. How far above, or 0."""
        aim = max(_AIM * float(doubt_of(node.market).max()), 3 * node.aim, 10 * self._tolerance)
        return aim if aim < (self.cutoff - node.bound) / 3 and not node.market.terms.row.size else 0.0

    def _aspire(self, node: _Node, aim: float, budget: Budget) -> _Found:
        """Search the node under a low cutoff, which settles nearly all its setups. That finds a choice or lifts it."""
        market, goal = node.market._replace(duals=node.market.duals.copy()), node.bound + aim
        search, goal = node.probe or (Branching(self._catalogue, market, node.bound, goal, self._slack), goal)
        found, before, search.cutoff = _Found(self.cutoff), search.work, min(search.cutoff, self.cutoff)
        search.run(budget, _PROBING)
        self._offer(found, Choice(search.choice.cost, np.append(node.opened, search.choice.opened)))
        found.work, probe = search.work - before, None if search.done else (search, goal)
        found.node = _Node(max(node.bound, search.bound), node.market, node.opened, aim, probe)
        if search.done and search.choice.cost <= goal:
            found.node, found.settled = None, search.bound
        return found

    def _branches(self, node: _Node) -> list[_Node]:
        market = node.market
        sources, openness, doubt = market.sources, market.duals.openness, doubt_of(market)
        if doubt.max() <= (1e-6 * sources.setup[doubt.argmax()] if market.terms.row.size else 0):
            self._settled = min(self._settled, node.bound)
            return []
        # Without rows, closing a setup that is hardly open gains next to nothing.
        chosen = np.arange(len(doubt)) == (doubt * (1 if market.terms.row.size else openness + 1e-9)).argmax()
        opened = _Node(node.bound, market.opened(chosen), np.append(node.opened, sources.origin[chosen]))
        closed = node.market.closed(chosen).part(np.arange(len(market.trees.heat)), ~chosen[market.trees.source])
        children = [opened, _Node(node.bound, closed, node.opened)]
        return children if openness[chosen] >= 0.5 else children[::-1]

    def _tighten(self, node: _Node, budget: Budget) -> _Found:
        """Raise the node's bound and narrow its market, in rounds."""
        bound, market, opened = node.bound, node.market, node.opened
        found = _Found(self.cutoff)
        for turn in range(_MOST_ROUNDS):
            if budget.remaining <= 0 or bound >= found.cutoff:
                break
            temperatures = np.geomspace(
                *(_WITH_ROWS if market.terms.row.size else _COOLING if turn or self._is_root else _REHEATING)
            )
            ascent, slots = Ascent(market), len(market.trees.source)
            for run in takewhile(lambda _: budget.remaining > 0, stages(market, temperatures)):
                ascent.climb(market, run)
            if budget.remaining <= 0:
                break
            found.work += SECONDS_A_SLOT * (market.size + 8000) * (len(temperatures) + 30)
            market = self._catalogue.repriced(market) if market.terms.row.size else market
            verdict = verdict_of(market)
            bound = max(bound, verdict.bound)
            if not market.terms.row.size and doubt_of(market).sum() < _NEAR * (found.cutoff - bound):
                self._offer(found, _choice(market, opened))
            if bound >= found.cutoff:
                break
            before, (market, needed) = market, narrowed(market, verdict, found.cutoff)
            opened = np.append(opened, before.sources.origin[needed])
            if not market.terms.row.size and len(np.unique(group := _groups(market))) != 1:
                found.settled = max(bound, self._search_groups(market, group, opened, found, budget))
                return found
            if len(market.trees.source) > _SHRINKING * slots:
                break
        found.node = _Node(bound, market, opened)
        return found

    def _search_groups(self, market: Market, group: Ints, opened: Ints, found: _Found, budget: Budget) -> float:
        """Search each group within what the others' bounds leave of the cutoff. Give the bound of all together."""
        count, verdict = group.max(initial=-1) + 1, verdict_of(market)
        of_source = np.zeros(len(market.sources.price), dtype=int)
        of_source[market.trees.source] = group[market.commodity_of_slot]

        def by_group(paid: Floats, setups: Floats) -> Floats:
            unpaid = np.bincount(of_source, setups * ~market.sources.is_open, count)[:count]
            return (np.bincount(group, paid, count) + unpaid).astype(float)

        used, paid = _used(market)
        bounds, costs = by_group(verdict.paid, verdict.unpaid), by_group(paid, market.sources.setup * used)
        goals = costs - self._slack * np.bincount(group, market.trees.heat, count)
        chosen = [market.sources.origin[used & (bounds >= goals)[of_source]]] if count else []
        for at in np.argsort(bounds - goals, kind="stable")[: (bounds < goals).sum()].tolist():
            room = found.cutoff - market.constant - bounds.sum()
            if room <= 0:
                return found.cutoff
            part = market.part(np.flatnonzero(group == at))._replace(constant=0.0)
            search = Branching(self._catalogue, part, bounds[at], min(goals[at], bounds[at] + room), self._slack)
            search.run(budget)
            found.work, bounds[at] = found.work + search.work, max(bounds[at], search.bound)
            better = search.choice.cost < costs[at]
            costs[at] = min(costs[at], search.choice.cost)
            chosen.append(search.choice.opened if better else market.sources.origin[used & (of_source == at)])
        self._offer(found, Choice(market.constant + costs.sum(), np.concatenate([opened, *chosen])))
        return float(market.constant + bounds.sum())

    def _offer(self, found: _Found, choice: Choice) -> None:
        if choice.cost < min(found.choice.cost, NEVER / 4):
            found.choice, found.cutoff = choice, min(found.cutoff, choice.cost - self._tolerance)


def _used(market: Market) -> tuple[Bools, Floats]:
    """The sources that rounding opens, and what each commodity pays if those are all there is."""
    used = rounded(market) > 0
    return used, cheapest(market, np.where(used | market.sources.is_open, 0.0, NEVER)[market.trees.source])[0]


def _choice(market: Market, opened: Ints) -> Choice:
    used, paid = _used(market)
    return Choice(
        market.constant + paid.sum() + market.sources.setup[used].sum(), np.append(opened, market.sources.origin[used])
    )


def _groups(market: Market) -> Ints:
    """For each commodity, from 0, the group that undecided setups tie it into."""
    count, source = len(market.trees.heat), market.trees.source
    free = ~market.sources.is_open[source]
    label = components(
        count + len(market.sources.price), market.commodity_of_slot[free], count + source[free].astype(int)
    )
    return np.unique(label[:count], return_inverse=True)[1]
