"""The shapes of the report's own pictures. As SVG they are small and sharp, and can be clicked on."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from lotsizing._arrays import Floats
from lotsizing._wording import money
from lotsizing.ledger import Ledger, is_full, normal_capacity, resource_summary, rounded
from lotsizing.model import label_text
from lotsizing.plots._diagram import diagram_of
from lotsizing.plots._gantt import Bar, bars_of
from lotsizing.plots._network import BOX_HEIGHT, BOX_WIDTH, FILLS, Caption, captions_of, curve_of, thickness
from lotsizing.plots._panels import scale_for
from lotsizing.plots._series import thinned

_COLUMN, _ROW = 210, 50
"""Of the network's picture, in pixels."""
_MOST_LOADS = 200
_MOST_BARS = 400
_MOST_GANTT_PERIODS = 60
_WIDTH, _HEIGHT = 1000, 100
"""Of a chart, in its own units. The page stretches it."""


class NetworkDrawing(NamedTuple):
    """A box is its members, left, top and caption; a link its path, its thickness and whether it is an alternative."""

    size: tuple[float, float]
    box_size: tuple[float, float]
    boxes: list[tuple[list[int], float, float, Caption]]
    links: list[tuple[str, float, bool]]
    fills: dict[str, str]


class Chart(NamedTuple):
    """SVG paths by their class, and the value at the top."""

    paths: dict[str, str]
    top: str


class LoadChart(NamedTuple):
    """A resource's row of `resource_summary`, its load, and what one more unit is worth if that is ever anything."""

    name: str
    summary: dict[str, float]
    load: Chart
    worth: Chart | None
    dearest: str


class Gantt(NamedTuple):
    """The periods' labels, the least width of one in pixels, and each resource's bars."""

    labels: list[str]
    pixels: int
    lines: dict[str, list[Bar]]


def network_drawing(plan: Ledger) -> NetworkDrawing:
    """The picture of `plot_network`."""
    diagram = diagram_of(plan)
    captions = captions_of(plan, diagram)
    boxes = [
        (members, round((x + 0.5 - BOX_WIDTH / 2) * _COLUMN, 1), round((y - BOX_HEIGHT / 2) * _ROW, 1), caption)
        for (members, x, y), caption in zip(diagram.boxes, captions, strict=True)
    ]
    links = []
    for link in diagram.links:
        start, *curves = (f"{(x + 0.5) * _COLUMN:.0f},{y * _ROW:.0f}" for x, y in curve_of(link))
        links.append((f"M{start}C{' '.join(curves)}", round(thickness(link), 1), link.is_alternative))
    fills = {kind: fill for kind, fill in FILLS.items() if any(caption.kind == kind for caption in captions)}
    size = (diagram.columns * _COLUMN, diagram.rows * _ROW)
    return NetworkDrawing(size, (BOX_WIDTH * _COLUMN, BOX_HEIGHT * _ROW), boxes, links, fills)


def load_charts(plan: Ledger) -> list[LoadChart]:
    """The picture of `plot_load` for each resource, the tightest first."""
    rows = {name: row for row, name in enumerate(plan._tables.resource_names)}
    full, prices, charts = is_full(plan), plan.resource_prices.fillna(0.0).to_numpy().T, []
    changing = plan._balance.changes.by_resource(plan._arrays, plan._balance.changes.time)
    for name, summary in resource_summary(plan).head(_MOST_LOADS).iterrows():
        row = rows[name]
        load, capacity, price = plan._balance.loads[row], plan._arrays.resource_capacity[row], prices[row]
        top = scale_for(capacity, float(load.max())) or 1.0
        paths = {
            "load": _bars(load * ~full[row] / top),
            "full": _bars(load * full[row] / top),
            "changing": _bars(changing[row] / top),
            "normal": _steps(normal_capacity(plan, row) / top),
            "capacity": _steps(capacity / top),
        }
        worth = Chart({"worth": _bars(price / price.max())}, money(price.max())) if price.max() > 0 else None
        dearest = label_text(plan.chain._labels[int(price.argmax())])
        charts.append(LoadChart(str(name), dict(summary), Chart(paths, rounded(top)), worth, dearest))
    return charts


def gantt_drawing(plan: Ledger) -> Gantt:
    """The picture of `plot_changeovers`, for the first periods."""
    labels = list(map(label_text, plan.chain._labels[:_MOST_GANTT_PERIODS]))
    lines = bars_of(plan, range(len(labels)))
    steps = Counter(bar.step[:2] for bars in lines.values() for bar in bars)
    return Gantt(labels, int(np.clip(22 * max(steps.values(), default=0), 90, 480)), lines)


def _bars(shares: Floats) -> str:
    lefts, widths, heights = _placed(shares)
    bars = zip(lefts + 0.12 * widths, 0.76 * widths, heights, strict=True)
    return "".join(
        f"M{left:.1f},{_HEIGHT}v-{height:.0f}h{width:.1f}V{_HEIGHT}" for left, width, height in bars if height > 0
    )


def _steps(shares: Floats) -> str:
    """A limit, which is left out where it is off the scale."""
    lefts, _, heights = _placed(np.where(shares <= 1, shares, np.nan))
    starts = np.flatnonzero(np.diff(heights, prepend=np.nan) != 0)
    runs = zip(lefts[starts], np.append(lefts[starts[1:]], _WIDTH), heights[starts], strict=True)
    return "".join(f"M{left:.1f},{_HEIGHT - height:.0f}H{right:.1f}" for left, right, height in runs if height >= 0)


def _placed(shares: Floats) -> tuple[Floats, Floats, Floats]:
    edges, values = thinned(shares, _MOST_BARS)
    edges = (edges + 0.5) * _WIDTH / len(shares)
    return edges[:-1], np.diff(edges), values * _HEIGHT
