"""The contestants. Each imports what it needs itself, since that is part of its first run."""

import json
import math
import os
import subprocess
import sys
import time
import warnings
from functools import partial
from pathlib import Path
from typing import Any

from trial import Measure, repeated

Model = dict[str, Any]


def ours(model: Model, **options: Any) -> Measure:
    return repeated(lambda: once(model, **options), time.perf_counter())


def ours_each(models: list[Model], **options: Any) -> list[Measure]:
    """One run of each, after a chain that loads the kernels."""
    from families import trucks

    once(trucks(3, 52, 1), **options)
    return [once(model, **options) for model in models]


def once(model: Model, **options: Any) -> Measure:
    """From the model's dictionary to the checked plan."""
    from lotsizing import InfeasibleError, NoPlanError, solve

    start = time.perf_counter()
    try:
        plan = solve(built(model), progress=False, **options)
    except InfeasibleError:
        return Measure(time.perf_counter() - start, True, math.inf, math.inf)
    except NoPlanError:
        return Measure(time.perf_counter() - start, False, math.inf, 0.0)
    seconds = time.perf_counter() - start
    return Measure(seconds, plan.status == "optimal", plan.total_cost, plan.lower_bound, method=plan.method)


def built(model: Model) -> Any:
    """The chain or the network that a dictionary stands for."""
    import lotsizing as ls

    if model.get("kind") == "network":
        return ls.Network.model_validate(model)
    # A job travels as JSON, which holds no function.
    echelons = [dict(echelon) for echelon in model["echelons"]]
    for echelon in echelons:
        field = "transport" if "transport" in echelon else "production"
        if isinstance(cost := echelon.get(field, {}).get("cost"), dict) and cost.get("kind") == "logarithm":
            echelon[field] = echelon[field] | {"cost": ls.Concave(partial(_logarithm, cost))}
    return ls.SupplyChain.model_validate(model | {"echelons": echelons})


def _logarithm(cost: Model, period: int, quantity: float) -> float:
    return float(quantity and cost["setup"][period] + cost["scale"] * math.log1p(quantity / cost["quantity"]))


def ours_many(items: int, periods: int) -> Measure:
    """From one dictionary an item to the summary of `solve_many`."""
    models = _items(items, periods)
    started = time.perf_counter()
    import lotsizing as ls

    def run() -> Measure:
        start = time.perf_counter()
        chains = {f"item {n}": ls.SupplyChain.model_validate(model) for n, model in enumerate(models)}
        summary = ls.solve_many(chains).summary
        cost = float(summary["total_cost"].sum())
        return Measure(time.perf_counter() - start, bool((summary["status"] == "optimal").all()), cost, cost)

    return repeated(run, started)


def highs(model: Model, formulation: str, time_limit: float, gap: float, workers: int) -> Measure | None:
    """HiGHS's own run, without the time to build its program."""
    import highspy
    from formulations import FORMULATIONS

    solver = FORMULATIONS[formulation](built(model))
    if solver is None:
        return None
    for name, value in {"time_limit": float(time_limit), "mip_rel_gap": gap, "threads": workers}.items():
        solver.setOptionValue(name, value)
    start = time.perf_counter()
    solver.run()
    seconds, status, info = time.perf_counter() - start, solver.getModelStatus(), solver.getInfo()
    if status == highspy.HighsModelStatus.kInfeasible:
        return Measure(seconds, True, math.inf, math.inf, method=formulation)
    finished = status == highspy.HighsModelStatus.kOptimal
    cost = info.objective_function_value if info.primal_solution_status == 2 else math.inf
    bound = cost if finished and info.mip_node_count < 0 else max(info.mip_dual_bound, 0.0)
    return Measure(seconds if finished else min(seconds, time_limit), finished, cost, bound, method=formulation)


def stockpyl(items: int, periods: int, time_limit: float) -> Measure:
    """A loop over `wagner_whitin`."""
    models = _items(items, periods)
    started = time.perf_counter()
    from stockpyl.wagner_whitin import wagner_whitin

    def run() -> Measure:
        start, cost = time.perf_counter(), 0.0
        for model in models:
            if time.perf_counter() - start > time_limit:
                return Measure(time.perf_counter() - start, False, math.inf, cost)
            (stage,) = model["echelons"]
            holding, setup = stage["storage"]["cost"], stage["production"]["cost"]["setup"]
            cost += float(wagner_whitin(periods, holding, setup, stage["demand"])[1])
        return Measure(time.perf_counter() - start, True, cost, cost)

    return repeated(run, started)


def command(code: str) -> Measure:
    """A new interpreter that runs `code`."""

    def run() -> Measure:
        start = time.perf_counter()
        subprocess.run([sys.executable, "-c", code], check=True, stdout=subprocess.DEVNULL)
        return Measure(time.perf_counter() - start)

    return repeated(run, time.perf_counter())


def example(flags: list[str], out: str) -> Measure:
    """One run of ``lotsizing example`` in a new interpreter."""
    start, code = time.perf_counter(), "from lotsizing.cli import main; main()"
    subprocess.run([sys.executable, "-c", code, "example", "--out", out, *flags], check=True, capture_output=True)
    return Measure(time.perf_counter() - start)


def _items(items: int, periods: int) -> list[Model]:
    from families import one_stage

    return [one_stage(periods, seed) for seed in range(1, items + 1)]


def _peak_megabytes() -> float:
    import resource

    own, worker = (resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    if sys.platform != "linux":
        return (own + worker) / 2**20
    # On Linux a process inherits ru_maxrss from its parent, but not this figure.
    own = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
    return (own + worker) / 2**10


def _main() -> None:
    request = json.load(sys.stdin)
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[: request["threads"]])
    warnings.simplefilter("ignore")
    result = globals()[request["solver"]](**request["job"])
    results = result if isinstance(result, list) else [result] * (result is not None)
    print(json.dumps([each._replace(megabytes=_peak_megabytes()) for each in results]))


if __name__ == "__main__":
    _main()
