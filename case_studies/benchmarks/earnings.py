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
import pandas as pd
from changeover_lines import LINES
from solvers import once
from trial import Measure

from lotsizing.solver import compile_all
from lotsizing.solver._network import _search
from lotsizing.solver._network._bound._rows import RowList
from lotsizing.solver._network._plans import _coolings
from lotsizing.solver._network._plans._moves import MOVES
from lotsizing.solver._network._plans._order_moves import ORDER_MOVES

FAMILIES = made_up.NETWORKS | made_up.LIVE | made_up.TIGHT | LINES
_DRAW = np.random.default_rng


def _only(keeps: Callable[[str], bool]) -> Any:
    return mock.patch.object(_search, "WAYS", [way for way in _search.WAYS if keeps(way.start.__name__)])


def _other_dice() -> Any:
    return mock.patch.object(np.random, "default_rng", lambda seed: _DRAW([7, *np.ravel(seed)]))


def _without_row(name: str) -> Any:
    return mock.patch.object(RowList, name, lambda rows, *_: np.full(rows._shared.shape, -1))


KINDS: dict[str, tuple[Callable[[str], bool], dict[str, Callable[[], Any]]]] = {
    "ways": (
        bool,
        {way.start.__name__: partial(_only, way.start.__name__.__ne__) for way in _search.WAYS}
        | {"settled": partial(mock.patch.object, _coolings, "settled", lambda _, plan, __: plan)},
    ),
    "rows": (
        {"bound_by_commodities"}.__contains__,
        {name: partial(_without_row, name) for name in vars(RowList) if name.startswith("add_")},
    ),
    "moves": (
        {"cool_afresh", "reheat"}.__contains__,
        {move.__name__: partial(mock.patch.dict, moves, {move: 0}) for moves in (MOVES, ORDER_MOVES) for move in moves},
    ),
}
"""The ways that run, and the switches. A row or a move is judged where no other way makes up for it."""


def run(family: str, seed: int, *, kind: str, switch: str, seconds: float) -> Measure:
    """`switch` names what is off. Several names are joined by +."""
    warnings.simplefilter("ignore")
    model, (keeps, switches) = FAMILIES[family](seed), KINDS[kind]
    with ExitStack() as patches:
        patches.enter_context(_only(keeps))
        for name in filter(None, switch.split("+")):
            patches.enter_context((switches | {"noise": _other_dice})[name]())
        return once(model, time_limit=seconds, workers=1)


def worst(losses: "pd.Series[float]") -> str:
    """The three families that lose most, on average over their seeds."""
    return ", ".join(f"{loss:.2%} {family}" for family, loss in losses.groupby(level=0).mean().nlargest(3).items())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", choices=KINDS)
    parser.add_argument("switches", nargs="*", help="by default each, after 'noise', which only throws other dice")
    parser.add_argument("--match", default="", help="only the families that match this regular expression")
    parser.add_argument("--seeds", type=int, default=2, help="models in each family")
    parser.add_argument("--seconds", type=float, default=5, help="for each run")
    options = parser.parse_args()
    cases = [(name, seed + 1) for name in FAMILIES if re.search(options.match, name) for seed in range(options.seeds)]
    with ProcessPoolExecutor(initializer=compile_all) as pool:

        def results(switch: str) -> pd.DataFrame:
            job = partial(run, kind=options.kind, switch=switch, seconds=options.seconds)
            return pd.DataFrame(pool.map(job, *zip(*cases, strict=True)), pd.MultiIndex.from_tuples(cases))

        on = results("")
        print("| Without | Dearer plans | Lower bounds |\n| --- | --- | --- |")
        for switch in options.switches or ["noise", *KINDS[options.kind][1]]:
            off = results(switch)
            print(f"| `{switch}` | {worst(off.cost / on.cost - 1)} | {worst(1 - off.bound / on.bound)} |", flush=True)


if __name__ == "__main__":
    main()
