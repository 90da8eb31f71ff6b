"""Who supplies whom, with what each echelon costs and where the plan runs short."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch, Rectangle
from matplotlib.path import Path

from lotsizing._wording import money
from lotsizing.ledger import Ledger, check_plan, echelon_costs, how_supplied, routes_into
from lotsizing.plots import _style
from lotsizing.plots._diagram import Diagram, Link, diagram_of
from lotsizing.plots._fonts import families

BOX_WIDTH, BOX_HEIGHT = 0.7, 0.76
"""In columns and rows."""
FILLS = {"sourced": "#fbe9c6", "made": "#bfe6da", "shipped in": "#cfe6f7", "mixed": "#e6e6e6"}


class Caption(NamedTuple):
    """What a box says: a name, a line below it, one of `FILLS`, and whether a member owes or loses sales."""

    name: str
    note: str
    kind: str
    is_short: bool


def plot_network(plan: Ledger, *, ax: Axes | None = None) -> Axes:
    """Draw who supplies whom, with each echelon's cost. Where there are many, those alike share a box."""
    check_plan(plan)
    diagram = diagram_of(plan)
    ax = _style.axes_or_new(ax, *network_size(diagram))
    ax.set(xlim=(-0.5, diagram.columns - 0.5), ylim=(diagram.rows, 0))
    ax.set_axis_off()
    for link in diagram.links:
        points = curve_of(link)
        path = Path(points, [Path.MOVETO, *[Path.CURVE4] * (len(points) - 1)])
        style = "--" if link.is_alternative else "-"
        ax.add_patch(PathPatch(path, fill=False, color=_style.GREY, alpha=0.6, lw=thickness(link), linestyle=style))
    captions = captions_of(plan, diagram)
    inches = ax.bbox.width / ax.figure.dpi * BOX_WIDTH / diagram.columns
    for (_, x, y), (name, note, kind, is_short) in zip(diagram.boxes, captions, strict=True):
        corner, edge = (x - BOX_WIDTH / 2, y - BOX_HEIGHT / 2), _style.RED if is_short else "none"
        ax.add_patch(Rectangle(corner, BOX_WIDTH, BOX_HEIGHT, facecolor=FILLS[kind], edgecolor=edge, linewidth=1.5))
        text = f"{_style.literal(name, max(int(inches * 15), 6))}\n{note}"
        ax.text(x, y, text, ha="center", va="center", fontsize=8, color=_style.INK, family=families(text))
    keys: list[Patch | Line2D] = [
        Patch(color=fill, label=kind) for kind, fill in FILLS.items() if any(each.kind == kind for each in captions)
    ]
    if any(caption.is_short for caption in captions):
        keys.append(Patch(facecolor="none", edgecolor=_style.RED, label="runs short"))
    if any(link.is_alternative for link in diagram.links):
        keys.append(Line2D([], [], color=_style.GREY, linestyle="--", label="alternative"))
    _style.heading(ax, "Supply and cost")
    _style.legend_above(ax, keys)
    return ax


def network_size(diagram: Diagram) -> tuple[float, float]:
    return max(2.0 * diagram.columns, 7.0), 0.5 + 0.55 * diagram.rows


def captions_of(plan: Ledger, diagram: Diagram) -> list[Caption]:
    """A group is named after the resources that all its members use, if that tells it from those above and below it.

    Any other is named after its costliest member.
    """
    names, costs, routes = plan.chain._names, echelon_costs(plan), plan._tables.routes
    short = np.maximum(plan._balance.owed, plan._balance.lost).max(axis=1) > 0
    kinds, captions = how_supplied(plan), []
    uses = [{used for route in into for used in routes[route].inbound.uses} for into in routes_into(plan)]
    shared = [(" + ".join(sorted(set.intersection(*(uses[at] for at in box.members)))), box.x) for box in diagram.boxes]
    for (members, _, _), (resource, x) in zip(diagram.boxes, shared, strict=True):
        name, cost = names[members[int(costs[members].argmax())]], float(costs[members].sum())
        note = f"{cost:,.0f}" if cost >= 1000 else money(cost)
        if members[1:] and resource and shared.count((resource, x)) == 1:
            name, note = resource, f"{len(members):,} items · {note}"
        elif members[1:]:
            note = f"+{len(members) - 1:,} more · {note}"
        kind, *others = {kinds[member] for member in members}
        captions.append(Caption(name, note, "mixed" if others else kind, bool(short[members].any())))
    return captions


def curve_of(link: Link) -> list[tuple[float, float]]:
    """A link's start, and then two handles and an end for each Bézier curve of its way."""
    half = BOX_WIDTH / 2
    points = [(link.x + half, link.ys[0])]
    for x, (left, right) in enumerate(pairwise(link.ys), start=link.x):
        points += [(x + half, left)] * 3 * (x > link.x)
        points += [(x + 0.5, left), (x + 0.5, right), (x + 1 - half, right)]
    return points


def thickness(link: Link) -> float:
    return min(0.9 + 0.3 * math.log(link.size), 3.0)
