"""Plots. Each draws on the matplotlib axes that it is given, or else in a new figure.

The names in `__all__` are public. The others are for the rest of the library alone.
"""

from lotsizing.plots._costs import plot_costs
from lotsizing.plots._decisions import plot_bottlenecks, plot_comparison, plot_sweep, table_image
from lotsizing.plots._figure import plan_image, plot_plan
from lotsizing.plots._gantt import plot_changeovers
from lotsizing.plots._grids import plot_flow
from lotsizing.plots._network import plot_network
from lotsizing.plots._overview import plot_orders, plot_service
from lotsizing.plots._panels import plot_load, plot_releases, plot_stock
from lotsizing.plots._plan_flows import plot_plan_flow
from lotsizing.plots._replay import plot_replay
from lotsizing.plots._report import report_bytes

__all__ = [
    "plot_bottlenecks",
    "plot_changeovers",
    "plot_comparison",
    "plot_costs",
    "plot_flow",
    "plot_load",
    "plot_network",
    "plot_orders",
    "plot_plan",
    "plot_plan_flow",
    "plot_releases",
    "plot_replay",
    "plot_service",
    "plot_stock",
    "plot_sweep",
]
