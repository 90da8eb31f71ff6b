"""What each way, row and move of the network search earns: switch it off, and list the families that then lose most.

This reaches into private modules, and changes with them. Each run has one core, and as many run at once as there are.
"""

import argparse
import re
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import partial
from typing import Any
from unittest import mock

import network_families as made_up
import numpy as np
from solvers import once
from trial import Measure

from lotsizing.solver._network import _search
from lotsizing.solver._network._bound._rows import RowList
from lotsizing.solver._network._plans import _coolings
from lotsizing.solver._network._plans._moves import MOVES

FAMILIES = made_up.NETWORKS | made_up.LIVE | made_up.TIGHT
_DRAW = np.random.default_rng


def _only(keeps: Callable[[str], bool]) -> Any:
    return mock.patch.object(_search, "WAYS", [way for way in _search.WAYS if keeps(way.start.__name__)])


def _other_dice() -> Any:
    return mock.patch.object(np.random, "default_rng", lambda seed: _DRAW([7, *np.ravel(seed)]))


SEARCH = {
    "other dice": _other_dice,
    **{way.start.__name__: partial(_only, way.start.__name__.__ne__) for way in _search.WAYS},
    "settled": partial(mock.patch.object, _coolings, "settled", lambda _, plan, __: plan),
    **{name: partial(mock.patch.object, RowList, name) for name in vars(RowList) if name.startswith("add_")},
}
ANNEALING = {"other dice": _other_dice} | {move.__name__: partial(mock.patch.dict, MOVES, {move: 0}) for move in MOVES}
"""Moves are judged by annealing alone, where no other way makes up for them."""


def run(family: str, switch: str, *, moves: bool, seconds: float) -> Measure:
    warnings.simplefilter("ignore")
    model = FAMILIES[family](1)
    with ExitStack() as patches:
        if moves:
            patches.enter_context(_only({"cool_afresh", "reheat"}.__contains__))
        if switch:
            patches.enter_context((ANNEALING if moves else SEARCH)[switch]())
        return once(model, time_limit=seconds, workers=1)


def losses(off: dict[str, Measure], on: dict[str, Measure]) -> list[str]:
    """The two largest rises in cost, and the two largest falls in the bound."""
    costs = {family: off[family].cost / on[family].cost - 1 for family in on}
    bounds = {family: (on[family].bound - off[family].bound) / on[family].cost for family in on}
    return [
        ", ".join(f"{loss[family]:.2%} {family}" for family in sorted(loss, key=loss.__getitem__, reverse=True)[:2])
        for loss in (costs, bounds)
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--moves", action="store_true", help="the moves, in place of the ways and rows")
    parser.add_argument("--switches", default="", help="only those that match this regular expression")
    parser.add_argument("--match", default="", help="only the families that match this one")
    parser.add_argument("--seconds", type=float, default=5, help="for each run")
    options = parser.parse_args()
    families = [family for family in FAMILIES if re.search(options.match, family)]
    switches = ["", *filter(re.compile(options.switches).search, ANNEALING if options.moves else SEARCH)]
    job = partial(run, moves=options.moves, seconds=options.seconds)
    print("| Without | Dearer plans | Lower bounds |\n| --- | --- | --- |")
    with ProcessPoolExecutor() as pool:
        runs = {switch: pool.map(partial(job, switch=switch), families) for switch in switches}
        on = dict(zip(families, runs.pop(""), strict=True))
        for switch, results in runs.items():
            print(f"| `{switch}` |", " | ".join(losses(dict(zip(families, results, strict=True)), on)), "|", flush=True)


if __name__ == "__main__":
    main()
