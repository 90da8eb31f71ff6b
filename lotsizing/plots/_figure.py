"""A plan's pictures put together as one figure."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from lotsizing._errors import InputError
from lotsizing.ledger import Ledger, check_plan, in_words, resource_summary, title
from lotsizing.plots import _style
from lotsizing.plots._costs import plot_costs
from lotsizing.plots._diagram import diagram_of
from lotsizing.plots._fonts import bold
from lotsizing.plots._gantt import gantt_height, plot_changeovers
from lotsizing.plots._network import network_size, plot_network
from lotsizing.plots._overview import plot_orders, plot_service
from lotsizing.plots._panels import plot_load, plot_releases, plot_stock

_MOST_SIDE_BY_SIDE = 110
"""Periods. A longer plan gives each panel the figure's whole width."""
_MOST_IN_FULL = 12
"""Echelons. A larger network is drawn as an overview."""
_MOST_LOADS = _MOST_SHORT = 6


class _Block(NamedTuple):
    """Plots that line up in so many `columns`, and the height of each row in inches."""

    plots: Sequence[Callable[..., object]]
    columns: int
    row_height: float

    @property
    def rows(self) -> int:
        return -(-len(self.plots) // self.columns)


def plot_plan(plan: Ledger, *, axes: Any = None) -> Figure:
    """Draw `plot_releases` and `plot_stock` for every echelon, and `plot_load` for the tightest resources.

    Past 12 echelons, `plot_network`, `plot_orders`, `plot_costs` and `plot_service` stand for a network's echelons.
    Above them is the stock of those that are shortest. Any model with changeovers also gets `plot_changeovers`.

    Parameters
    ----------
    axes
        Two for each echelon, in the model's order, as ``plt.subplots(echelons, 2)`` gives them. Only the echelons are
        then drawn.
    """
    check_plan(plan)
    if axes is None:
        blocks = _blocks(plan)
        return _fill(_style.new_figure(*_size(plan, blocks)), plan, blocks)
    panels = np.ravel(axes)
    if panels.size != 2 * len(plan.chain.echelons):
        raise InputError(f"there are {panels.size} axes; give {2 * len(plan.chain.echelons)}, two for each echelon")
    for plot, ax in zip(_echelon_plots(plan), panels, strict=True):
        plot(plan, ax=ax)
    figure: Figure = panels[0].figure.figure
    return figure


def plan_image(plan: Ledger) -> bytes:
    """`plot_plan` as a PNG file."""
    blocks = _blocks(plan)
    return _style.image_bytes(_size(plan, blocks), lambda figure: _fill(figure, plan, blocks))


def report_images(plan: Ledger) -> tuple[bytes, bytes]:
    """The plan over time and its costs, as PNG files. The report draws the network and the loads itself."""
    rows = min(len(plan.chain.echelons), _style.MOST_ROWS)
    in_full = len(plan.chain.echelons) <= _MOST_IN_FULL
    over_time = _in_full(plan) if in_full else _Block([plot_orders], 1, _style.height_of(rows))
    costs = _Block([plot_costs], 1, _style.height_of(min(len(plan.costs), _style.MOST_ROWS)))
    first, second = (
        _style.image_bytes((12, block.rows * block.row_height), partial(_draw, plan, block))
        for block in (over_time, costs)
    )
    return first, second


def _echelon_plots(plan: Ledger) -> list[Callable[..., object]]:
    return [partial(plot, echelon=name) for name in plan.chain._names for plot in (plot_releases, plot_stock)]


def _columns(plan: Ledger) -> int:
    return 2 if len(plan.chain._labels) <= _MOST_SIDE_BY_SIDE and len(plan.chain.echelons) > 1 else 1


def _in_full(plan: Ledger) -> _Block:
    plots, columns = _echelon_plots(plan), _columns(plan)
    return _Block(plots, columns, 2.4 if len(plots) <= 4 * columns else 1.8)


def _shortest(plan: Ledger) -> list[_Block]:
    """The stock of the echelons that are latest, and of those furthest from their stock limits."""
    rows = plan.shortages.query("kind in ('late', 'below safety', 'over capacity')")
    totals = rows.groupby(["kind", "echelon"])["quantity"].sum()
    ranks = totals.groupby("kind").rank(method="first", ascending=False).sort_values(kind="stable")
    plots = [partial(plot_stock, echelon=name) for name in ranks.index.unique("echelon")[:_MOST_SHORT]]
    return [_Block(plots, min(_columns(plan), len(plots)), 2.0)] if plots else []


def _blocks(plan: Ledger) -> list[_Block]:
    # Programs rely on two axes for each echelon of a chain of the first format.
    if len(plan.chain.echelons) <= _MOST_IN_FULL or plan.chain.format == 1:
        blocks = [_in_full(plan)]
    else:
        height, service = _style.height_of(min(len(plan.chain.echelons), _style.MOST_ROWS)), plan.service
        blocks = [*_shortest(plan), _Block([plot_network], 1, network_size(diagram_of(plan))[1])]
        blocks += [_Block([plot], 1, height) for plot in (plot_orders, plot_costs)]
        if (service["on_time"] < 1).any():
            blocks.append(_Block([plot_service], 1, _style.height_of(min(len(service), _style.MOST_ROWS))))
    if plan._arrays.machines:
        blocks.append(_Block([plot_changeovers], 1, gantt_height(plan)))
    if loads := [partial(plot_load, resource=name) for name in resource_summary(plan).index[:_MOST_LOADS]]:
        blocks.append(_Block(loads, min(_columns(plan), len(loads)), 2.0))
    return blocks


def _size(plan: Ledger, blocks: list[_Block]) -> tuple[float, float]:
    narrow = len(plan.chain.echelons) == 1 and len(plan.chain._labels) <= _MOST_SIDE_BY_SIDE
    return 9 if narrow else 13, 0.5 + sum(block.rows * block.row_height for block in blocks)


def _fill(figure: Figure, plan: Ledger, blocks: list[_Block]) -> Figure:
    text = _style.literal("; ".join(filter(None, [title(plan), in_words(plan._unpriced)])), 140)
    figure.suptitle(text, x=0.005, ha="left", fontsize=13, **bold(text))
    heights = [block.rows * block.row_height for block in blocks]
    parts: Any = figure.subfigures(len(blocks), height_ratios=heights, hspace=0) if blocks[1:] else [figure]
    for block, part in zip(blocks, parts, strict=True):
        _draw(plan, block, part)
    return figure


def _draw(plan: Ledger, block: _Block, figure: Any) -> None:
    grid = figure.add_gridspec(block.rows, block.columns)
    for position, plot in enumerate(block.plots):
        plot(plan, ax=figure.add_subplot(grid[position]))
