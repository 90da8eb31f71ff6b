"""The arrays on which the bound is worked out.

A *commodity* is one echelon's demand of one period. It is a tree of *needs*: for the echelon itself, and for each input
of each route behind it. A need picks one of its *slots*, each of which names a *source* of the goods. A slot of a route
wakes the needs for that route's inputs, which must arrive by its release.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lotsizing._arrays import Bools, Floats, Ints
from lotsizing.solver._network._costs import owners, spans

Numbers = NDArray[np.uint32]
NO_ROUTE = -1
NEVER = 1e60
"""The cost of a need that has no slot. Unlike infinity it can be subtracted."""


class Trees(NamedTuple):
    """Commodities, needs and slots, each in one list. A need comes after its parent, and slots in order of arrival.

    Attributes
    ----------
    first_need, heat, due
        For each commodity: where its needs start; its cost of one period's holding; and its `Sources.lateness`.
    parent, depth, via, quantity, first_slot
        For each need: how far before it its parent stands, 0 for none; how many stand above it; and the parent's route
        that it is an input of.
    """

    first_need: Ints
    heat: Floats
    due: Floats
    parent: Ints
    depth: Ints
    via: Ints
    quantity: Floats
    first_slot: Ints
    source: Numbers


class Sources(NamedTuple):
    """A route in one period; or, without a route, stock that is given, all earlier periods at once, or a joint setup.

    Attributes
    ----------
    origin
        Its number in the market that was first built.
    lateness
        A commodity that it serves pays, for each unit, what this exceeds the commodity's `due` by.
    is_open
        Whether its setup is paid in any case.
    softness
        For a joint setup, over what range of costs it goes from open to closed at a temperature of 1. Else 0.
    first_term
        Where its terms of the rows start.
    """

    origin: Ints
    route: Ints
    release: Ints
    arrival: Ints
    price: Floats
    setup: Floats
    lateness: Floats
    is_open: Bools
    softness: Floats
    first_term: Ints


class Terms(NamedTuple):
    """The sources' terms in the rows; and for each row what `Rows` says, and its step at a temperature of 1."""

    row: Ints
    per_unit: Floats
    per_setup: Floats
    limit: Floats
    most: Floats
    within: Ints
    step: Floats


class Duals(NamedTuple):
    """Any values of these, from 0 up, give a bound.

    Attributes
    ----------
    share
        What each slot pays towards its source's setup.
    rate
        The price of each row.
    openness
        For each source, from 0 to 1, how far it is taken to be open. The bound does not depend on it.
    """

    share: Floats
    rate: Floats
    openness: Floats

    def copy(self) -> "Duals":
        return Duals(*(values.copy() for values in self))


class Market(NamedTuple):
    """Commodities that buy from sources, and share out their setups."""

    constant: float
    trees: Trees
    sources: Sources
    terms: Terms
    duals: Duals

    @property
    def size(self) -> int:
        """Its slots and sources, which a step of the ascent goes through. Changeovers add many terms too."""
        return len(self.trees.source) + len(self.sources.price) + 4 * int(np.count_nonzero(self.sources.softness))

    @property
    def commodity_of_slot(self) -> Ints:
        return owners(self.trees.first_slot[self.trees.first_need])

    def costs(self) -> tuple[Floats, Floats]:
        """Each source's unit price and setup, with what the rows charge."""
        sources, terms = self.sources, self.terms
        if not terms.row.size:
            return sources.price, sources.setup
        owner, rate, count = owners(sources.first_term), self.duals.rate[terms.row], len(sources.price)
        extra = (np.bincount(owner, rate * each, count) for each in (terms.per_unit, terms.per_setup))
        return sources.price + next(extra), sources.setup + next(extra)

    def part(self, commodities: Ints, slots: Bools | None = None) -> "Market":
        """Some `commodities` with only some `slots`, and the sources that they or the rows still name.

        The constant stays as it is. An open source keeps its setup only if it has terms.
        """
        trees, sources, terms, duals = self.trees, self.sources, self.terms, self.duals
        first_need, needs = spans(trees.first_need, commodities)
        first_slot, kept = spans(trees.first_slot, needs)
        if slots is not None:
            first_slot, kept = np.append(0, slots[kept].cumsum())[first_slot], kept[slots[kept]]
        named = np.diff(sources.first_term) > 0
        named[trees.source[kept]] = True
        chosen, source = np.flatnonzero(named), (named.cumsum() - 1).astype(np.uint32)[trees.source[kept]]
        first_term, entries = spans(sources.first_term, chosen)
        fields: tuple[Any, ...] = sources[:-1]
        by_need = trees.parent[needs], trees.depth[needs], trees.via[needs], trees.quantity[needs]
        return Market(
            self.constant,
            Trees(first_need, trees.heat[commodities], trees.due[commodities], *by_need, first_slot, source),
            Sources(*(field[chosen] for field in fields), first_term),  # type: ignore[call-arg]
            terms._replace(
                row=terms.row[entries], per_unit=terms.per_unit[entries], per_setup=terms.per_setup[entries]
            ),
            Duals(duals.share[kept], duals.rate.copy(), duals.openness[chosen]),
        )

    def opened(self, chosen: Bools) -> "Market":
        """The market in which the `chosen` sources' setups are paid. They join the constant."""
        sources, duals = self.sources, self.duals
        paid = sources._replace(is_open=sources.is_open | chosen, setup=np.where(chosen, 0.0, sources.setup))
        free = Duals(
            np.where(chosen[self.trees.source], 0.0, duals.share),
            duals.rate.copy(),
            np.where(chosen, 1.0, duals.openness),
        )
        return self._replace(constant=self.constant + float(sources.setup[chosen].sum()), sources=paid, duals=free)

    def closed(self, chosen: Bools) -> "Market":
        """The market in which no slot of the `chosen` sources can be picked. `part` then takes them out."""
        sources = self.sources
        shut = sources._replace(
            price=np.where(chosen, NEVER, sources.price), setup=np.where(chosen, NEVER, sources.setup)
        )
        return self._replace(sources=shut)
