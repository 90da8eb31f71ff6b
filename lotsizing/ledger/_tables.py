"""A balance and its prices as labelled tables."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from lotsizing._arrays import Floats, Ints
from lotsizing.ledger._advice import advice_on_receipts
from lotsizing.ledger._causes import Trace, traced
from lotsizing.ledger._pricing import Prices, prices_of
from lotsizing.ledger._shortfall import KINDS, shortfall_of
from lotsizing.ledger._stock import Balance, arrivals_of, drawn_by
from lotsizing.model import Model, ModelArrays, arrays_of

_DIGITS = 15
"""Significant digits that survive float arithmetic: what 3 × 0.1 has beyond them is noise."""


class Tables:
    """Builds each table anew, from arrays that it keeps. Columns for what the model does not have are left out."""

    def __init__(self, model: Model, balance: Balance, is_solved: bool = False) -> None:
        self._model, self._balance, self._is_solved, self.routes = model, balance, is_solved, model._routes

    @cached_property
    def arrays(self) -> ModelArrays:
        return arrays_of(self._model)

    @cached_property
    def prices(self) -> Prices:
        return prices_of(self._model, self.arrays, self._balance)

    @property
    def echelon_names(self) -> pd.Index:
        return pd.Index(self._model._names, name="echelon")

    @property
    def route_names(self) -> pd.Index:
        return pd.Index([route.name for route in self.routes], name="echelon")

    @property
    def resource_names(self) -> pd.Index:
        return pd.Index([resource.name for resource in self._model._resources], name="resource", dtype=str)

    def by_period(self, values: Floats, names: pd.Index) -> pd.DataFrame:
        """Periods × `names`."""
        return pd.DataFrame(values.T, index=self._model.index, columns=names, copy=True)

    def orders(self, kind: str) -> pd.DataFrame:
        """A row for each release over the routes of one `kind`, in order of time."""
        chosen = np.array([row for row, route in enumerate(self.routes) if route.kind == kind], dtype=int)
        periods, rows = np.nonzero(self._balance.releases[chosen].T)
        rows, names, index = chosen[rows], self.echelon_names, self._model.index
        targets = names[self.arrays.target[rows]]
        origins = np.array([route.inputs[0][0] if route.inputs else 0 for route in self.routes])
        places = (
            {"echelon": targets} if kind == "production" else {"origin": names[origins[rows]], "destination": targets}
        )
        if len(self.routes) > len(names):
            places["alternative"] = pd.Index([route.inbound.name or "" for route in self.routes])[rows]
        return pd.DataFrame(
            {
                "period": index[periods],
                **places,
                "quantity": self._balance.releases[rows, periods],
                "arrival": index[periods + np.array(self.arrays.lead_time)[rows]],
                "cost": tidy(self.prices.releases[rows, periods]),
            }
        )

    def schedule_columns(self) -> dict[str, Floats]:
        """The numbers of the schedule, each as routes × periods."""
        arrays, prices, (releases, lost, stock, *_) = self.arrays, self.prices, self._balance
        loses = bool(arrays.may_lose.any())
        columns = {
            "released": releases,
            "opening_stock": np.column_stack([arrays.initial, stock[:, :-1]]),
            "arrivals": arrivals_of(arrays, releases),
            "receipts": arrays.receipts,
            "demand": arrays.demand,
            **({"lost_sales": lost} if loses else {}),
            "shipped": drawn_by(arrays, releases),
            "closing_stock": stock,
            "backlog": self._balance.owed,
            "release_cost": prices.releases,
            "storage_cost": prices.storage,
            "backlog_cost": prices.backlog,
            **{f"{kind}_cost": costs for kind, costs in self._further_prices().items()},
        }
        if len(releases) > len(stock):
            columns = {name: np.pad(rows, ((0, len(releases) - len(rows)), (0, 0))) for name, rows in columns.items()}
        return columns | {
            "total_cost": np.sum([rows for name, rows in columns.items() if name.endswith("cost")], axis=0)
        }

    def schedule(self) -> pd.DataFrame:
        rows, periods = np.indices(self._balance.releases.shape).reshape(2, -1)
        labels = {"echelon": self.route_names[rows], "period": self._model.index[periods]}
        return pd.DataFrame(labels | {name: tidy(values).ravel() for name, values in self.schedule_columns().items()})

    def costs(self) -> pd.DataFrame:
        prices, target, echelons = self.prices, self.arrays.target, len(self._model.echelons)
        released, kinds = prices.releases.sum(axis=1), np.array([route.kind for route in self.routes])
        columns: dict[str, Any] = {
            kind: np.bincount(target, released * (kinds == kind)) for kind in ("production", "transport")
        }
        columns |= {"storage": prices.storage.sum(axis=1), "backlog": prices.backlog.sum(axis=1)}
        columns |= {
            kind: np.bincount(target[: len(costs)], costs.sum(axis=1)) for kind, costs in self._further_prices().items()
        }
        if resources := len(prices.resources):
            columns = {kind: np.pad(costs, (0, resources)) for kind, costs in columns.items()}
            columns["resource"] = np.pad(prices.resources.sum(axis=1), (echelons, 0))
        if self.arrays.machines:
            columns["changeover"] = np.pad(prices.changeovers.sum(axis=1), (echelons, 0))
        index = pd.Index([*self._model._names, *self.resource_names], name="echelon")
        return pd.DataFrame({kind: tidy(costs) for kind, costs in columns.items()}, index).rename_axis(columns="kind")

    def changeovers(self) -> pd.DataFrame:
        machine, period, before, after, time, cost = self._balance.changes
        machines = [self.arrays.machines[number] for number in machine.tolist()]

        def names(families: Ints) -> "pd.Series[Any]":
            listed = [each.names[at] if at >= 0 else None for each, at in zip(machines, families, strict=True)]
            return pd.Series(listed, dtype=object)

        resource = self.resource_names[[each.resource for each in machines]]
        labels = {
            "resource": resource,
            "period": self._model.index[period],
            "before": names(before),
            "after": names(after),
        }
        return pd.DataFrame(labels | {"time": time, "cost": cost}, copy=True)

    @cached_property
    def _shortages(self) -> tuple[pd.DataFrame, Trace]:
        short = np.array(list(shortfall_of(self.arrays, self._balance).values()))
        periods, rows, kinds = np.nonzero(short.T)
        names = np.array(KINDS)[kinds]
        trace = traced(self._model, self.arrays, self._balance, names, rows, periods, self._is_solved)
        columns = {
            "echelon": self.echelon_names[rows],
            "period": self._model.index[periods],
            "quantity": tidy(short[kinds, rows, periods]),
            "kind": pd.Index(names, dtype=str),
            "cause": pd.Index(trace.causes, dtype=str),
        }
        return pd.DataFrame(columns), trace

    def shortages(self) -> pd.DataFrame:
        return self._shortages[0].copy()

    def causes(self) -> pd.DataFrame:
        rows = self._shortages[0]
        by_cause = rows.groupby("cause", sort=False)
        totals = {kind.replace(" ", "_"): rows["quantity"].where(rows["kind"] == kind, 0.0) for kind in KINDS}
        table = pd.DataFrame(totals).groupby(rows["cause"], sort=False).sum().round(9)
        table = table.assign(
            echelons=by_cause["echelon"].nunique(), first=by_cause["period"].first(), last=by_cause["period"].last()
        )
        return table.sort_values(
            ["firm_cut", "over_capacity", "late", "lost", "below_safety"], ascending=False, kind="stable"
        )

    def advice(self) -> pd.DataFrame:
        rows, trace = self._shortages
        return advice_on_receipts(self._model, self.arrays, self._balance, rows, trace.steps)

    def _further_prices(self) -> dict[str, Floats]:
        has = {
            "lost_sales": self.arrays.may_lose.any(),
            "below_safety": (self.arrays.target_stock > self.arrays.least_stock).any(),
            "transit": self._model.hold_in_transit,
        }
        return {kind: getattr(self.prices, kind) for kind in has if has[kind]}

    def service(self) -> pd.DataFrame:
        """The oldest backlog is served first, and what is still owed at the end counts as late."""
        rows = np.flatnonzero(self.arrays.demand.any(axis=1))
        demand, lost, owed = self.arrays.demand[rows], self._balance.lost[rows], self._balance.owed[rows]
        total, late, lost = demand.sum(axis=1), np.minimum(owed, demand - lost).sum(axis=1), lost.sum(axis=1)
        shares = {"on_time": np.maximum(total - late - lost, 0.0), "late": late, "lost": lost}
        columns = {"demand": tidy(total)} | {name: (part / total).round(12) + 0.0 for name, part in shares.items()}
        return pd.DataFrame(columns, index=self.echelon_names[rows])


def tidy(values: Floats) -> Floats:
    """`values` without the noise of float arithmetic."""
    clean = np.array(values)
    noisy = clean != np.rint(clean)
    distinct, places = np.unique(clean[noisy], return_inverse=True)
    clean[noisy] = np.array([float(f"{value:.{_DIGITS}g}") for value in distinct.tolist()])[places]
    return clean
