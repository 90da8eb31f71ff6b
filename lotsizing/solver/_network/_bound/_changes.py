"""A machine's changeovers as sources without goods, each of which is paid for or not, and the rows that tie them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lotsizing._arrays import Floats, Ints
from lotsizing.solver._network._bound._market import Market
from lotsizing.solver._network._bound._rows import RowList
from lotsizing.solver._network._costs import owners
from lotsizing.solver._network._machines import Machine

_LEVELLINGS = 6
"""Steps of Newton's method, each of which stays under the level that makes up a rate."""
_MOST_PAIRS = 2_000_000
"""Over all periods. Beyond these each change counts as the least into its family."""


class Changes(NamedTuple):
    """Rows × periods of sources: their cost, and the time that they take. The families' own come first.

    Attributes
    ----------
    release, row, state
        For each release that its family's state may serve: its source, the row that says so, and the state's source.
    """

    cost: Floats
    time: Floats
    release: Ints
    row: Ints
    state: Ints


def add_changes(rows: RowList, machine: Machine, loads: Sequence[Ints], first: int) -> Changes:
    """The changes to each family are its own rows' sources. The states and the pairs are numbered from `first` on.

    A release needs its family's change or state. The state goes on from the last one, or follows a change. With pairs,
    a change comes from another family, which is left no more often than it was come to. The changes' times
    join the rows on the `loads`.
    """
    (count, periods), families = machine.runs.shape, np.arange(len(machine.rows))
    has_pairs = machine.is_by_pairs and count**2 * periods <= _MOST_PAIRS
    before, after = np.nonzero((1 - np.eye(count + 1, count)) * has_pairs)
    states = (count + 1) * machine.carry_over
    changed, further = rows.own[machine.rows], first + np.arange((states + len(after)) * periods).reshape(-1, periods)
    source, (state, pairs) = np.vstack([changed, further]), np.split(further, [states])
    initial = (np.arange(count + 1) == machine.initial % (count + 1))[:, None] & (np.arange(periods) == 0)
    is_later, is_start = np.arange(periods) > 0, initial[:-1] & machine.carry_over

    def needs_family(row: Ints, family: Ints) -> None:
        rows.term(changed[family], row, 0.0, -1.0)
        if machine.carry_over:
            rows.term(state[family], np.where(is_later, row, -1), 0.0, -1.0)

    own = rows.new(rows.usable[machine.route] & ~(is_start | machine.runs)[machine.family], 0.0, np.inf)
    rows.term(rows.own[machine.route], own, 0.0, 1.0)
    needs_family(own, machine.family)
    needs_family(rows.new(machine.runs & ~is_start, -1.0, np.inf), families)
    if machine.carry_over:
        flow = rows.new(np.ones(state.shape, dtype=bool), 1.0 * initial, np.inf)
        rows.term(state[:, 1:], flow[:, :-1], 0.0, 1.0)
        rows.term(state[:, 1:], flow[:, 1:], 0.0, -1.0)
        rows.term(changed, flow[:-1], 0.0, -1.0)
        rows.term(pairs, flow[before], 0.0, 1.0)
        rows.term(state, np.broadcast_to(rows.new(is_later, 1.0, np.inf), state.shape), 0.0, 1.0)
    if has_pairs:
        into = rows.new(np.ones(changed.shape, dtype=bool), 0.0, np.inf)
        rows.term(changed, into, 0.0, 1.0)
        rows.term(pairs, into[after], 0.0, -1.0)
    cost, time = (
        np.concatenate([machine.least(table) * (not has_pairs), np.zeros(states), table[before, after]])[:, None]
        + 0.0 * source
        for table in (machine.cost, machine.time)
    )
    for load in loads:
        rows.term(source, np.where(time > 0, load[machine.resource], -1), 0.0, time)
    is_served = (own >= 0) & is_later & machine.carry_over
    served = rows.own[machine.route], own, first + machine.family[:, None] * periods + np.arange(periods)
    return Changes(cost, time, *(each[is_served] for each in served))


def discounted(market: Market, changes: Sequence[Changes]) -> Market:
    """The market in which a state earns less than a change does, as far as the present shares allow.

    A row's rate is made up of some of its release's shares. Whichever period a need picks, its family is changed to
    then, or was there the period before too. So a change is paid each need's share, but a state only what that has
    risen by since the period before. The rate takes the lowest part of each share, which rises least.
    """
    release, row, state = (np.concatenate(each) for each in zip(*(each[2:] for each in changes), strict=True))
    release, once = np.unique(release, return_index=True)
    (trees, terms, duals), count = (market.trees, market.terms, market.duals), len(market.sources.price)
    rate, state_of, at = np.zeros(count), np.zeros(count, dtype=int), np.zeros(len(terms.limit), dtype=int)
    rate[release], state_of[release], at[row[once]] = duals.rate[row[once]], state[once], release
    slots = np.flatnonzero((rate[trees.source] > 0) & (duals.share > 0))
    need, source = owners(trees.first_slot)[slots], trees.source[slots].astype(int)
    order = np.lexsort((source, need))
    need, source, share = need[order], source[order], duals.share[slots[order]]
    size, level = trees.quantity[need], np.zeros(count)
    for _ in range(_LEVELLINGS):
        part = np.minimum(share, level[source] * size)
        level += (rate - np.bincount(source, part, count)) / np.bincount(source, size * (part < share), count).clip(
            1e-9
        )
    part = np.minimum(share, level[source] * size)
    goes_on = (np.diff(need) == 0) & (np.diff(source) == 1) & (np.diff(state_of[source]) == 1)
    spared = np.bincount(source[1:], np.minimum(part[1:], part[:-1]) * goes_on, count)
    is_own = (at[terms.row] > 0) & np.isin(owners(market.sources.first_term), state)
    own = at[terms.row[is_own]]
    per_setup = terms.per_setup.copy()
    per_setup[is_own] = np.where(rate[own] > 0, spared[own] / rate[own].clip(1e-300) - 1, per_setup[is_own])
    return market._replace(terms=terms._replace(per_setup=per_setup))
