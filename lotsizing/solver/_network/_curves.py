"""Concave costs, as chords that lie under them. Each round puts a knot at every quantity that was priced too low."""

from collections.abc import Callable, Mapping
from itertools import pairwise

import numpy as np

from lotsizing._arrays import Floats
from lotsizing.grid import Piece
from lotsizing.solver._network._costs import Costs
from lotsizing.solver._network._needs import needs_of
from lotsizing.solver._network._problem import Problem, loads_of, owed_of, release_loads, slack_of, stock_of

Curve = Callable[[int, float], float]
Curves = Mapping[tuple[str, int], Curve]
"""What a quantity pays in a period beyond its one piece, by "release", "stock", "backlog" or "load", and row."""

_SMALLEST = 1e-6
"""No plan holds a smaller quantity, so a knot there prices a jump at 0 exactly."""
_FIRST_KNOTS = (1, 4)
"""In typical quantities."""


class Chords:
    """The knots of every curve in every period. Past the last, the cost is taken to stay level."""

    def __init__(self, problem: Problem, curves: Curves) -> None:
        self._problem, self._curves = problem, curves
        typical = np.repeat(needs_of(problem).typical[:, None], problem.periods, axis=1)
        releases = typical[problem.routes.target]
        usual = {"release": releases, "stock": typical, "backlog": typical, "load": release_loads(problem, releases)}
        self._knots: dict[tuple[str, int], list[dict[float, float]]] = {}
        for (kind, row), curve in curves.items():
            sizes = np.outer(usual[kind][row], [*_FIRST_KNOTS, 4 * problem.periods]).clip(_SMALLEST).tolist()
            self._knots[kind, row] = [{at: curve(t, at) for at in (_SMALLEST, *knots)} for t, knots in enumerate(sizes)]

    def problem(self) -> Problem:
        """The problem with chords for curves. Its optimum is a lower bound."""
        stores, routes, _, _, resources = self._problem
        return self._problem._replace(
            stores=stores._replace(
                costs=self._costs("stock", stores.costs), backlog_costs=self._costs("backlog", stores.backlog_costs)
            ),
            routes=routes._replace(costs=self._costs("release", routes.costs)),
            resources=resources._replace(costs=self._costs("load", resources.costs)),
        )

    def refine(self, plan: Floats) -> float:
        """Make the quantities of `plan` knots. Give what the chords had left out of its cost."""
        stock = stock_of(self._problem, plan)
        stock[np.abs(stock) <= slack_of(self._problem, plan)] = 0.0
        owed = owed_of(self._problem.stores, stock)
        quantities = {"release": plan, "stock": stock + owed, "backlog": owed, "load": loads_of(self._problem, plan)}
        missed = 0.0
        for (kind, row), curve in self._curves.items():
            for period in np.flatnonzero(quantities[kind][row] > _SMALLEST).tolist():
                knots, quantity = self._knots[kind, row][period], float(quantities[kind][row, period])
                cost, known = curve(period, quantity), sorted(knots)
                if (under := cost - float(np.interp(quantity, known, [knots[at] for at in known]))) > 1e-11 * cost:
                    knots[quantity], missed = cost, missed + under
        return missed

    def _costs(self, kind: str, costs: Costs) -> Costs:
        if not costs.curved.any():
            return costs
        rows = [costs.terms(row) for row in range(len(costs.size))]
        for row in np.flatnonzero(costs.curved).tolist():
            lines = [_lines(knots) for knots in self._knots[kind, row]]
            most, (own,) = max(map(len, lines)), rows[row].pieces
            fixed, slope = np.array([each + [(np.inf, 0.0)] * (most - len(each)) for each in lines]).T
            rows[row] = rows[row]._replace(pieces=list(map(Piece, own.fixed + fixed, own.slope + slope)))
        return Costs.of(rows, self._problem.periods).with_minimum(costs.minimum)


def _lines(knots: dict[float, float]) -> list[tuple[float, float]]:
    """The fixed charge and the slope of each chord. Their least is the interpolation."""
    slopes = [(low, max(knots[high] - knots[low], 0.0) / (high - low)) for low, high in pairwise(sorted(knots))]
    return [(max(knots[low] - slope * low, 0.0), slope) for low, slope in slopes] + [(knots[max(knots)], 0.0)]
