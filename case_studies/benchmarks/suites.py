"""What is measured, and against whom. Each suite yields its rows as they are finished."""

import json
import math
import re
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import changeover_lines
import families
import network_families
import variants
from families import Family, Model
from mixed import mixed
from trial import Measure, measure, measure_each


class Case(NamedTuple):
    """A model, and the range that its optimum is known to lie in."""

    name: str
    model: Model
    known: tuple[float, float] = (0.0, math.inf)


class Row(NamedTuple):
    """Our solver on a case, beside a peer. Unless `same_job`, the peer is our solver on an easier case."""

    case: str
    ours: Measure
    peer_name: str = ""
    peer: Measure | None = None
    known: tuple[float, float] = (0.0, math.inf)
    same_job: bool = True


@dataclass(frozen=True)
class Bench:
    """The options of a run; see run.py."""

    cases: Path | None
    match: str
    seeds: int
    method: str
    gap: float
    threads: int
    time_limit: float
    peer_limit: float
    peer_multiple: float
    items: int
    chains: int

    def chosen(self, generated: dict[str, Family]) -> Iterator[Case]:
        """The cases of the file if there is one, and else the `generated` ones."""
        seeds = range(1, self.seeds + 1)
        made = (Case(f"{name}-{seed}", family(seed)) for name, family in generated.items() for seed in seeds)
        return (case for case in (_read(self.cases) if self.cases else made) if re.search(self.match, case.name))

    def run(self, solver: str, **job: Any) -> Measure:
        result = measure(solver, threads=self.threads, **job)
        assert result is not None
        return result

    def ours(self, model: Model, **changes: Any) -> Measure:
        options = {"time_limit": self.time_limit, "gap": self.gap, "method": self.method}
        return self.run("ours", model=model, **options | changes)

    def limit_against(self, ours: Measure) -> float:
        return min(self.peer_limit, self.peer_multiple * ours.seconds)

    def highs_on(self, formulation: str, model: Model, limit: float) -> Measure | None:
        job = {"model": model, "formulation": formulation, "time_limit": limit, "gap": self.gap}
        return measure("highs", threads=self.threads, workers=self.threads, **job)

    def highs(self, model: Model, limit: float) -> Measure | None:
        """The better of two formulations. The likelier one runs first, and the other stops once it has lost."""
        order = ["textbook", "multi-commodity"]
        results: list[Measure] = []
        for formulation in order if "capacity" in json.dumps(model) else order[::-1]:
            if result := self.highs_on(formulation, model, limit):
                results.append(result)
                limit = result.seconds if result.finished else limit
        finished = [result for result in results if result.finished]
        return min(finished) if finished else min(results, key=lambda result: result.gap, default=None)


def _read(path: Path) -> Iterator[Case]:
    for case in map(json.loads, filter(str.strip, path.read_text(encoding="utf-8").splitlines())):
        if "optimum" in case:
            known = (math.inf if case["optimum"] is None else case["optimum"],) * 2
        else:
            known = case.get("lower_bound", 0.0), case.get("best_known", math.inf)
        yield Case(case["name"], case["model"], known)


def against_highs(generated: dict[str, Family], bench: Bench) -> Iterator[Row]:
    for name, model, known in bench.chosen(generated):
        ours = bench.ours(model)
        peer = bench.highs(model, bench.limit_against(ours)) if bench.peer_limit else None
        yield Row(name, ours, "HiGHS" if peer else "", peer, known)


def in_the_same_time(generated: dict[str, Family], bench: Bench) -> Iterator[Row]:
    """For models that neither side proves: their plans and gaps at one time limit, or a given multiple for HiGHS."""
    limit = bench.time_limit * (bench.peer_multiple if bench.peer_multiple < math.inf else 1)
    for name, model, known in bench.chosen(generated):
        peer = bench.highs_on("textbook", model, limit) if bench.peer_limit else None
        yield Row(name, bench.ours(model), "HiGHS" if peer else "", peer, known)


def one_second(bench: Bench) -> Iterator[Row]:
    """The plan after one second, against the best known: the file's, or else that of a full solve."""
    for name, model, known in bench.chosen(families.PLANNER | families.BOUNDED):
        if known[1] == math.inf:
            full = bench.ours(model)
            known = full.bound, full.cost
        yield Row(name, bench.ours(model, time_limit=1.0), known=known)


def digits(bench: Bench) -> Iterator[Row]:
    for name, model, _ in bench.chosen(families.PLANNER):
        plain = bench.ours(model)
        for variant in (families.thousandfold, families.three_decimals):
            label = variant.__name__.replace("_", " ")
            yield Row(
                f"{name}, {label}", bench.ours(variant(model)), f"the plain chain ({label})", plain, same_job=False
            )


def one_stage(bench: Bench) -> Iterator[Row]:
    for periods in (52, 365):
        ours = bench.ours(families.one_stage(periods, 1))
        peer = bench.run("stockpyl", items=1, periods=periods, time_limit=bench.peer_limit)
        yield Row(f"one-stage-{periods}", ours, f"stockpyl, {periods} periods", peer)
    short, long = (bench.ours(families.one_stage(periods, 1)) for periods in (10_000, 100_000))
    yield Row("one-stage-100000", long, "a tenth of the periods", short, same_job=False)


def alone(generated: dict[str, Family], bench: Bench) -> Iterator[Row]:
    for name, model, known in bench.chosen(generated):
        yield Row(name, bench.ours(model), known=known)


def mixed_chains(bench: Bench) -> Iterator[Row]:
    """Many chains, each solved once and all in one process."""
    cases = list(replace(bench, seeds=bench.chains).chosen({"mixed": mixed}))
    options = {"time_limit": bench.time_limit, "gap": bench.gap, "method": bench.method}
    results = measure_each("ours_each", threads=bench.threads, models=[case.model for case in cases], **options)
    return (Row(case.name, result, known=case.known) for case, result in zip(cases, results, strict=True))


def sourcing(bench: Bench) -> Iterator[Row]:
    plain = cache(lambda seed: bench.ours(variants.plain(seed)))
    for name, model, _ in replace(bench, cases=None).chosen(variants.SOURCING):
        yield Row(name, bench.ours(model), "the chain without", plain(int(name.rpartition("-")[2])), same_job=False)


def many_items(bench: Bench) -> Iterator[Row]:
    name = f"{bench.items}-items-1x52"
    ours, tenth = (bench.run("ours_many", items=items, periods=52) for items in (bench.items, bench.items // 10))
    yield Row(name, ours, "a tenth of the items", tenth, same_job=False)
    peer = bench.run("stockpyl", items=bench.items, periods=52, time_limit=bench.limit_against(ours))
    yield Row(name, ours, "stockpyl", peer)


def trees(bench: Bench) -> Iterator[Row]:
    for name, model, known in bench.chosen(network_families.TREES):
        ours = bench.ours(model)
        for formulation in ("textbook", "multi-commodity"):
            peer = bench.highs_on(formulation, model, bench.limit_against(ours))
            yield Row(name, ours, f"HiGHS on the {formulation} program" if peer else "", peer, known)


def large_networks(bench: Bench) -> Iterator[Row]:
    for name, sizes in network_families.LARGE.items():
        if re.search(bench.match, name):
            gap = 0.2 if name.startswith("live") else 0.01
            whole, tenth = (bench.ours(family(1), gap=gap, time_limit=300.0) for family in sizes)
            yield Row(name, whole, "a tenth of the echelons", tenth, same_job=False)


def start_up(bench: Bench) -> Iterator[Row]:
    """Importing, and the very first solves after an install, when no kernel has been compiled yet."""
    baseline = bench.run("command", code="import pandas; from pydantic import BaseModel")
    commands = {
        "import lotsizing": "from lotsizing import SupplyChain, solve",
        "lotsizing --help": "import sys; from lotsizing.cli import main; sys.argv[1:] = ['--help']; main()",
    }
    for name, code in commands.items():
        yield Row(name, bench.run("command", code=code), "importing pandas and pydantic", baseline, same_job=False)
    for name, model in {"1x12": families.one_stage(12, 1), "everything-3x52": families.everything(3, 52, 1)}.items():
        with tempfile.TemporaryDirectory() as folder:
            yield Row(f"{name}, nothing compiled", bench.ours(model, environment={"NUMBA_CACHE_DIR": folder}))
    for flags in ([], ["--network"]):
        with tempfile.TemporaryDirectory() as folder:
            first, later = (
                bench.run("example", flags=flags, out=f"{folder}/{run}", environment={"NUMBA_CACHE_DIR": folder})
                for run in ("first", "later")
            )
        yield Row(" ".join(["the first lotsizing example", *flags]), first, "a later one", later, same_job=False)


SUITES: dict[str, Callable[[Bench], Iterator[Row]]] = {
    "planner": partial(against_highs, families.PLANNER),
    "bounded": partial(against_highs, families.BOUNDED),
    "ties": partial(against_highs, families.TIES),
    "rules": partial(against_highs, families.RULES),
    "one-second": one_second,
    "digits": digits,
    "one-stage": one_stage,
    "mixed": mixed_chains,
    "sourcing": sourcing,
    "awkward": partial(alone, variants.AWKWARD),
    "long": partial(alone, families.LONG),
    "trees": trees,
    "networks": partial(against_highs, network_families.NETWORKS | network_families.TIGHT),
    "live": partial(in_the_same_time, network_families.LIVE),
    "changeovers": partial(in_the_same_time, changeover_lines.LINES),
    "large": large_networks,
    "many": many_items,
    "start-up": start_up,
}
