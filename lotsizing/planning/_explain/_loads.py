"""The least loads that netted requirements put on the resources, from the first period on or within a few."""

from collections.abc import Iterator

import numpy as np

from lotsizing._arrays import Bools, Floats
from lotsizing.model import NO_FAMILY, ModelArrays

_LONGEST_SPAN = 8


def least_loads(arrays: ModelArrays, released: Floats) -> Iterator[tuple[int, Floats, Floats]]:
    """For spans of so many periods that end in each: the least load of each resource, and its capacity.

    The first span reaches back to the start. Shorter ones follow where storage limits what can be built ahead. What is
    not firm is taken to be one lot, at the best rates, and each family to need the quickest change, once.
    """
    (route, resource, setup, unit), periods = arrays.uses, released.shape[1]
    firm = np.fmax(arrays.firm[route], 0.0)
    fixed, so_far = (setup * (firm > 0) + unit * firm).cumsum(axis=1), firm.cumsum(axis=1)
    best_setup, best_unit = (np.minimum.accumulate(rates, axis=1) for rates in (setup, unit))
    least, most = released[route] - so_far, most_released(arrays)[route] - so_far
    capacity = np.minimum(arrays.resource_capacity, 1e100)
    room = capacity.cumsum(axis=1)
    for span in (periods, *range(1, min(_LONGEST_SPAN + 1, periods) if np.isfinite(most).any() else 1)):
        free, loads = np.maximum(least - _earlier(most, span), 0.0), np.zeros(capacity.shape)
        np.add.at(loads, resource, fixed - _earlier(fixed, span) + best_setup * (free > 1e-6) + best_unit * free)
        if arrays.machines:
            loads += least_changes(arrays, (free > 1e-6) | (so_far > _earlier(so_far, span)), span)
        if span < periods:
            room = capacity + _earlier(room, 1) * (span > 1)
        yield span, loads, room


def least_changes(arrays: ModelArrays, is_released: Bools, span: int) -> Floats:
    """Resources × periods: the time for one change to each family that a use `is_released` of within the `span`."""
    times = np.zeros(arrays.resource_capacity.shape)
    for machine in arrays.machines:
        runs = np.zeros((len(machine.names), is_released.shape[1]), dtype=bool)
        np.logical_or.at(runs, machine.family, is_released[arrays.uses.resource == machine.resource])
        least = runs * np.nanmin(machine.into(machine.time), axis=0)[:, None]
        # One family may be there already, or be reached from none at no time.
        spared = least.max(axis=0) * machine.carry_over
        if machine.initial != NO_FAMILY or not machine.is_by_pairs:
            spared[:span] = least[machine.initial, :span] * (machine.initial != NO_FAMILY)
        times[machine.resource] = least.sum(axis=0) - spared
    return times


def most_released(arrays: ModelArrays) -> Floats:
    """Routes × periods: the most that can have been released by then, into an echelon that supplies no other."""
    space = arrays.storage_capacity + (arrays.demand - arrays.receipts).cumsum(axis=1) - arrays.initial[:, None]
    space[arrays.inputs.echelon] = np.inf
    arrival = np.arange(space.shape[1]) + np.array(arrays.lead_time)[:, None]
    return np.take_along_axis(space[arrays.target], np.minimum(arrival, space.shape[1] - 1), axis=1)


def _earlier(values: Floats, periods: int) -> Floats:
    return np.pad(values, ((0, 0), (periods, 0)))[:, : values.shape[1]]
