"""Where a plan's cost arises."""

import numpy as np
from matplotlib.axes import Axes

from lotsizing._wording import money
from lotsizing.ledger import Ledger, check_plan, costliest, without_dust
from lotsizing.plots import _style


def plot_costs(plan: Ledger, *, ax: Axes | None = None) -> Axes:
    """Draw a bar for each echelon and each resource that costs something, split by kind; of many, the 20 costliest."""
    check_plan(plan)
    every = plan.costs.apply(without_dust, raw=True, args=(plan,))
    every = every[(np.arange(len(every)) < len(plan.chain.echelons)) | every.any(axis=1)]
    costs = every.iloc[costliest(every.sum(axis=1).to_numpy(), _style.MOST_ROWS)]
    ax = _style.axes_or_new(ax, 10, _style.height_of(len(costs)))
    rows, totals = np.arange(len(costs)), np.zeros(len(costs))
    for kind, colour in _style.COST_COLOURS.items():
        if kind in every and every[kind].any():
            label = f"{kind.replace('_', ' ')} {every[kind].sum() / plan.total_cost:.1%}"
            ax.barh(rows, costs[kind], _style.BAR, totals, color=colour, label=label)
            totals = totals + costs[kind].to_numpy()
    for row, total in enumerate(totals):
        ax.annotate(money(total), (total, row), (4, 0), textcoords="offset points", va="center", fontsize=9)
    _style.tidy(ax, values="x")
    _style.label_rows(ax, costs.index, 26)
    ax.set(xlim=(0, 1.18 * totals.max() or 1.0), ylim=(len(costs) - 0.5, -0.5))
    _style.heading(ax, f"Total cost {money(plan.total_cost)}")
    if len(costs) < len(every):
        ax.set_xlabel(f"The other {len(every) - len(costs):,} cost {money(plan.total_cost - totals.sum())}", fontsize=9)
    _style.legend_above(ax)
    return ax
