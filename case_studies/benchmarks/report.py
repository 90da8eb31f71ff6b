"""The rows of a run as a CSV file, Markdown tables and a plot."""

import math
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from suites import Row
from trial import Measure

_TOLERANCE = 1e-5
"""HiGHS's costs are true only to within its own tolerances."""


def record(suite: str, row: Row) -> dict[str, Any]:
    """One line of results.csv. `ratio` is the peer's time over ours, given only where we finished."""
    ours, peer = row.ours, row.peer or Measure(math.nan)
    ranges = [row.known, (ours.bound, ours.cost), *([(peer.bound, peer.cost)] if row.same_job else [])]
    bounds, costs = zip(*(pair for pair in ranges if not math.isnan(pair[1])), strict=True)
    best = min(costs)
    return {
        "suite": suite,
        "case": row.case,
        **ours._asdict(),
        "gap": ours.gap,
        "above_best": ours.cost / best - 1 if 0 < best < math.inf else math.nan,
        "peer": row.peer_name,
        **{f"peer_{name}": value for name, value in peer._asdict().items()},
        "peer_gap": peer.gap,
        "peer_above_best": peer.cost / best - 1 if row.same_job and 0 < best < math.inf else math.nan,
        "ratio": peer.seconds / ours.seconds if ours.finished else math.nan,
        "at_least": not peer.finished,
        "costs_agree": max(bounds) <= best * (1 + _TOLERANCE) + _TOLERANCE,
    }


def ratio_text(ratio: float, at_least: bool) -> str:
    if math.isnan(ratio):
        return ""
    if ratio >= 1:
        return f"{'at least ' * bool(at_least)}{_figure(ratio)}× faster"
    return f"{'at most ' * bool(at_least)}{_figure(1 / ratio)}× slower"


def write(records: list[dict[str, Any]], folder: Path, heading: str) -> None:
    """Write results.csv, results.md and results.png."""
    table = pd.DataFrame(records)
    folder.mkdir(parents=True, exist_ok=True)
    table.to_csv(folder / "results.csv", index=False)
    summary = [_summary(*key, rows) for key, rows in table.groupby(["suite", "peer"], sort=False)]
    sections = ["# Benchmark", heading, _markdown(summary)]
    for suite, rows in table.groupby("suite", sort=False):
        sections += [f"## {suite}", _markdown([_details(row) for row in rows.itertuples()])]
    (folder / "results.md").write_text("\n\n".join(sections) + "\n", encoding="utf-8")
    _plot(table).savefig(folder / "results.png", dpi=130)


def _summary(suite: str, peer: str, rows: pd.DataFrame) -> dict[str, str]:
    # A case that we did not finish counts as the worst ratio, so that the median never flatters.
    ratios = rows["ratio"].fillna(0.0)
    worst = rows.loc[ratios.idxmin()]
    return {
        "suite": suite,
        "against": peer,
        "finished": f"{rows['finished'].sum()} of {len(rows)}",
        "median s": _figure(rows["seconds"].median()),
        "slowest s": _figure(rows["seconds"].max()),
        "largest gap": _share(rows["gap"].max()),
        "most above best": _share(rows["above_best"].max()),
        "peak MB": _figure(rows["megabytes"].max()),
        "median ratio": ratio_text(ratios.median() or math.nan, rows["at_least"].any()),
        "worst ratio": ratio_text(worst["ratio"], worst["at_least"]),
        "costs agree": "yes" if rows["costs_agree"].all() else "NO",
    }


def _details(row: Any) -> dict[str, str]:
    return {
        "case": row.case,
        "method": row.method,
        "warm s": _figure(row.seconds),
        "first run s": _figure(row.first_seconds),
        "MB": _figure(row.megabytes),
        "gap": _share(row.gap),
        "above best": _share(row.above_best),
        "peer": ", ".join(filter(None, (row.peer, row.peer_method))),
        "peer s": "over " * row.at_least + _figure(row.peer_seconds),
        "peer MB": _figure(row.peer_megabytes),
        "peer gap": _share(row.peer_gap),
        "peer above best": _share(row.peer_above_best),
        "ratio": ratio_text(row.ratio, row.at_least),
        "costs agree": "yes" if row.costs_agree else "NO",
    }


def _figure(value: float) -> str:
    return "" if math.isnan(value) else f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _share(value: float) -> str:
    return "" if math.isnan(value) else f"{abs(value):.2%}"


def _markdown(rows: list[dict[str, str]]) -> str:
    columns = [name for name in rows[0] if any(row[name] for row in rows)]
    lines = [columns, ["---"] * len(columns), *([row[name] for name in columns] for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _plot(table: pd.DataFrame) -> Figure:
    """A line for each case from our time to the peer's. An arrowhead is a run that was stopped."""
    figure = Figure(figsize=(10, 1.6 + 0.24 * len(table)), layout="constrained")
    ax = figure.subplots()
    ax.hlines(table.index, table["seconds"], table["peer_seconds"], color="0.8", zorder=1)
    for prefix, name, colour in (("", "lotsizing", "#0072b2"), ("peer_", "peer or baseline", "#d55e00")):
        for finished, marker, label in ((True, "o", name), (False, ">", f"{name}, stopped")):
            times = table.loc[table[f"{prefix}finished"] == finished, f"{prefix}seconds"].dropna()
            if len(times):
                ax.scatter(times, times.index, color=colour, marker=marker, label=label)
    ax.set(xscale="log", xlabel="seconds, warm", ylim=(len(table) - 0.4, -0.6))
    ax.xaxis.set_major_formatter("{x:g}")
    ax.set_yticks(table.index, table["suite"] + ": " + table["case"], fontsize=8)
    verdicts = [
        f"{ratio_text(row.ratio, row.at_least)} than {row.peer}" if row.ratio > 0 else "" for row in table.itertuples()
    ]
    ax.secondary_yaxis("right").set_ticks(table.index, verdicts, fontsize=8)
    ax.grid(axis="x", color="0.9")
    ax.set_axisbelow(True)
    figure.legend(loc="outside upper center", ncols=4, frameon=False)
    return figure
