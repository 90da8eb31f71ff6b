"""A draft, the ways to start it, and its cooling."""

import math
from collections.abc import Generator

import numpy as np

from lotsizing._arrays import Bools, Floats, Ints
from lotsizing.solver._kernels import kernel
from lotsizing.solver._network._best import Best
from lotsizing.solver._network._costs import owners
from lotsizing.solver._network._needs import setups_of
from lotsizing.solver._network._plans._company import new_party
from lotsizing.solver._network._plans._dice import new_dice
from lotsizing.solver._network._plans._draft import KEEPS, RESPONDS, clear, keep, mark, new_draft
from lotsizing.solver._network._plans._fines import UNLIMITED, Fines
from lotsizing.solver._network._plans._lots import Temper, new_sheet
from lotsizing.solver._network._plans._metropolis import Scales, Schedule, anneal, decks_of
from lotsizing.solver._network._plans._orders import lay_out, note_places
from lotsizing.solver._network._plans._responses import new_labels
from lotsizing.solver._network._plans._rules import Rules, rules_of
from lotsizing.solver._network._plans._runs import new_runs
from lotsizing.solver._network._plans._settling import Desk, replan
from lotsizing.solver._network._plans._stock import reprice
from lotsizing.solver._network._plans._walk import walk
from lotsizing.solver._network._problem import arrivals, cost_of, draws, loads_of, running, summed

_FEWEST_STEPS, _MOST_STEPS, _FREEZING_STEPS = 25, 100, 5
"""A cooling has about a step for each sweep, within these limits, and then some at no temperature."""
_COOLING = 20
"""The first temperature over the last."""
_SOFTEST, _STIFFEST, _RIGID = (0.1, 1.0), 30.0, 1e8
"""The range of the first rigour, and the later ones. At 1, overloading by a usual lot costs about that lot's setup."""
_FIRM = 5.0
"""The firmness of a route's capacity, over the stiffness that a resource would have."""
_SHARED_HEAT = 0.5
"""The share of the mean heat that each route gets besides its own, since its moves change others too."""
_SHORTAGE = 1e6
"""Running short by one period's use costs as much as this many periods of the whole plan."""
_SECONDS_A_TICK, _AT_A_TIME = 13e-9, 0.04
"""The latter is the work between two looks at the clock."""
_HURRY = 6
"""A cooling that is broken off is of no use. So it shortens once it has less than this many seconds for its work."""


class Annealer:
    """Offers its plans to `best`.

    Attributes
    ----------
    sweep
        The work of a move or two for each release.
    """

    def __init__(self, best: Best, random: np.random.Generator) -> None:
        self._best, self._random, rules = best, random, rules_of(best.guide, best.needs)
        self._firm = best.guide.routes.lower
        self._machines, runs = running(best.guide, self._firm), new_runs(best.guide)
        self._is_real = np.arange(len(self._firm)) < len(self._firm) - best.guide.families
        self._scales, fines = _scales_and_fines(rules, setups_of(best.guide), best.needs.typical)
        self._decks = decks_of(np.sqrt(self._scales.heat) * (rules.has_setup | ~rules.is_dear) * self._is_real, runs)
        self._draft, self._party = new_draft(rules, fines, runs, new_dice(random)), new_party(rules.problem)
        self._desk = Desk(self._draft, new_sheet(rules.problem), new_labels(rules.problem))
        self._can_wait = bool(
            (rules.problem.stores.least < 0).any() or rules.is_dear.any() or rules.problem.resources.costs.minimum.any()
        )
        self.sweep = 25 * _SECONDS_A_TICK * (best.problem.periods + 10) * best.problem.size

    def start_from_pattern(self, pattern: Bools | None = None, *, responds: bool = False) -> Floats:
        """Size the lots of a pattern as MRP would. By default that is lot for lot, unless each echelon `responds`."""
        draft, rules = self._draft, self._draft.rules
        self.start_from_plan(self._firm)
        draft.is_open[:] |= (rules.room > 0) & (~rules.is_dear[:, None] if pattern is None else pattern)
        return self._exploded(RESPONDS if responds else KEEPS, everywhere=True)

    def start_from_hint(self, plan: Floats) -> Floats:
        """Round any releases up to their lot rules, and have their suppliers bring what that takes."""
        self._walk(plan, cut=False)
        return self._exploded(KEEPS, everywhere=False)

    def start_from_plan(self, plan: Floats) -> None:
        self._start(plan, plan, makes_ready=True)
        self._draft.runs.wish[:] = 0.0

    def cut(self, plan: Floats) -> Floats:
        """Go on from as much of `plan` as can be had."""
        self._walk(plan, cut=True)
        # Where a resource cannot be brought up to its minimum, its releases wait.
        (first, resource, *_), load = self._draft.problem.uses, self._draft.load
        while (is_under := (load > 0) & (load * (1 + 1e-9) < self._draft.problem.resources.costs.minimum)).any():
            waits = summed(is_under[resource].astype(float), owners(first), len(plan)) * (plan > self._firm) > 0
            if not waits.any():
                break
            self._walk(plan := np.where(waits, self._firm, plan), cut=True)
        return self._offered()

    def mended(self, plan: Floats, routes: Ints) -> Floats:
        """A hint that is good but for the lot rules of some `routes`: rounded, and those swept once."""
        self._kept_within_limits(self.start_from_hint(plan))
        work = self.sweep * len(routes) / len(plan)
        schedule = Schedule(np.zeros(1), np.full(1, _RIGID), np.zeros(1), math.ceil(work / _SECONDS_A_TICK))
        anneal(self._desk, self._party, self._decks._replace(route=routes), self._scales, schedule)
        self._best.work += work
        return self._offered()

    def cooling(self, work: float, temperature: float, adapting: float) -> Generator[float, None, Floats]:
        """Make moves that get choosier, while resources get stiffer. Their prices start as the bound's."""
        best, draft = self._best, self._draft
        if self._can_wait and ((draft.gained + draft.arrived).cumsum(axis=1) < draft.problem.stores.least - 1e-6).any():
            self.cut(self._plan())
        draft.fines.price[:], steps = (
            np.nan_to_num(best.prices),
            int(np.clip(work / self.sweep, _FEWEST_STEPS, _MOST_STEPS)),
        )
        rigours = np.geomspace(np.geomspace(*_SOFTEST)[self._random.integers(50)], _STIFFEST, steps)
        rigours = np.append(rigours, np.geomspace(_STIFFEST, _RIGID, _FREEZING_STEPS + 1)[1:])
        temperatures = np.pad(temperature * np.geomspace(1, 1 / _COOLING, steps), (0, _FREEZING_STEPS))
        # A long step is taken in pieces, and short ones together.
        pieces = math.ceil(work / len(rigours) / max(_AT_A_TIME, self.sweep / 20))
        rows = np.repeat([temperatures, rigours, adapting * (temperatures > 0) / pieces], pieces, axis=1)
        each, left, since = work / rows.shape[1], rows.shape[1], 0.0
        for some in np.array_split(rows, min(math.ceil(work / _AT_A_TIME), left), axis=1):
            given = min(each, best.budget.remaining / _HURRY / left)
            schedule = Schedule(some[0].copy(), some[1].copy(), some[2].copy(), math.ceil(given / _SECONDS_A_TICK))
            anneal(self._desk, self._party, self._decks, self._scales, schedule)
            best.work, since, left = (
                best.work + given * some.shape[1],
                since + given * some.shape[1],
                left - some.shape[1],
            )
            if not left or best.done:
                break
            if since > self.sweep / 2:
                self._offered()
                since = 0.0
            yield 0.0
        return self._kept_within_limits(self._offered())

    def _kept_within_limits(self, plan: Floats) -> Floats:
        return self.cut(plan) if self._can_wait and cost_of(self._best.problem, plan) == math.inf else plan

    def _walk(self, plan: Floats, *, cut: bool) -> None:
        # A walk cannot go back to a period that it has filled.
        self._start(self._firm, plan, makes_ready=not cut)
        walk(self._draft, plan - self._firm, cut=cut)
        self._draft.runs.wish[:] = 0.0
        self._add_up()

    def _start(self, plan: Floats, order: Floats, *, makes_ready: bool) -> None:
        draft, rules = self._draft, self._draft.rules
        draft.released[:] = (plan - self._firm) * (self._firm < self._best.guide.routes.upper) * self._is_real[:, None]
        draft.is_open[:] = (rules.room > 0) & (rules.is_dear & ~rules.has_setup)[:, None]
        self._add_up()
        if self._machines:
            lay_out(draft, self._machines, order, makes_ready=makes_ready)

    def _plan(self) -> Floats:
        plan = self._draft.released + self._firm
        if self._machines:
            note_places(self._draft, plan[-len(self._draft.runs.members) :])
        return plan

    def _exploded(self, answer: int, *, everywhere: bool) -> Floats:
        self._draft.fines.firmness[:], self._draft.fines.price[:] = 0.0, 0.0
        self._draft.fines.stiffness[:] = self._scales.stiffness
        _explode(self._desk, answer, everywhere)
        return self._offered()

    def _add_up(self) -> None:
        """Work out afresh what follows from the releases, which clears the noise of many changes."""
        draft, problem = self._draft, self._draft.problem
        draft.gained[:] = problem.stores.supply - problem.stores.demand - draws(problem, draft.released)
        draft.arrived[:] = arrivals(problem, draft.released)
        draft.load[:] = loads_of(problem, draft.released) + draft.runs.spent
        draft.is_open[:] |= draft.released > 0

    def _offered(self) -> Floats:
        self._add_up()
        self._best.offer(plan := self._plan())
        self._best.work += 1e-3 + 2e-7 * plan.size
        return plan


def _scales_and_fines(rules: Rules, setups: Floats, typical: Floats) -> tuple[Scales, Fines]:
    stores, routes, _, uses, (capacity, _, costs, _) = rules.problem
    user, usual = owners(uses.first), typical[routes.target]
    heat = setups + stores.costs.least_slope.mean(axis=1)[routes.target] * usual / 2
    heat = heat + _SHARED_HEAT * heat.mean() if heat.any() else np.ones(len(heat))
    lot = (uses.setup + 2 * uses.unit * usual[user, None]).mean(axis=1)
    heats, squares = (np.bincount(uses.resource, each, len(capacity)) for each in (heat[user], lot**2))
    stiffness = np.divide(heats, squares, out=np.ones(len(capacity)), where=squares > 0)
    limited = np.bincount(routes.target, heat * (routes.upper < np.inf).all(axis=1), len(typical)) * ~rules.can_wait
    one_period = (routes.costs.least_slope.mean(axis=1) * usual + heat).sum()
    regular = np.minimum(np.minimum(capacity, costs.end[costs.first[:-1]]), costs.batch)
    full, price, urge = np.array([regular, capacity, capacity + np.inf]), np.zeros(capacity.shape), 0 * stores.demand
    fines = Fines(_SHORTAGE * one_period / typical, price, stiffness.copy(), costs.is_convex, full, urge, 0 * typical)
    return Scales(heat, stiffness, _FIRM * limited / (2 * typical) ** 2), fines


@kernel
def _explode(desk: Desk, answer: int, everywhere: bool) -> None:
    """Size each echelon's lots, customers first: `everywhere`, or only where it is short."""
    draft, agenda, temper = desk.draft, desk.draft.agenda, Temper(UNLIMITED, UNLIMITED, 1.0, False, False, False)
    for echelon in range(len(draft.paid) - 1, -1, -1):
        if everywhere or reprice(draft, echelon):
            mark(draft, echelon, 0 if everywhere else agenda.first_short[echelon], 0.0)
            mark(draft, echelon, draft.released.shape[1] - 1 if everywhere else agenda.last_short[echelon], 0.0)
            agenda.answer[echelon] = answer
            replan(desk, temper, echelon, False)
        keep(draft)
        clear(agenda.stale)
        clear(agenda.short)
