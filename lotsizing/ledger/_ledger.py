"""A schedule that has been checked and priced, and its tables."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from lotsizing._arrays import Floats
from lotsizing._errors import InputError
from lotsizing.ledger._shortfall import unpriced_of
from lotsizing.ledger._stock import Balance
from lotsizing.ledger._tables import Tables
from lotsizing.model import Model, ModelArrays


@dataclass(frozen=True, eq=False, repr=False)
class Ledger:
    """A schedule that obeys every rule of its model, with its cost. `Plan` describes the fields."""

    chain: Model
    status: str
    total_cost: float
    lower_bound: float
    method: str
    seconds: float
    _balance: Balance
    _resource_prices: Floats | None
    _unavoidable: dict[str, float] | None

    @property
    def gap(self) -> float:
        """The most that another plan could save, as a share of this one's cost."""
        return max(self.total_cost - self.lower_bound, 0.0) / self.total_cost if self.total_cost else 0.0

    @property
    def releases(self) -> pd.DataFrame:
        """What is produced at, or shipped towards, each echelon: periods × echelon names, then ``ECHELON/NAME``."""
        return self._tables.by_period(self._releases, self._tables.route_names)

    @property
    def stock(self) -> pd.DataFrame:
        """The stock at the end of each period, less what is owed: periods × echelon names."""
        return self._tables.by_period(self._stock, self._tables.echelon_names)

    @property
    def lost_sales(self) -> pd.DataFrame:
        """The demand that is given up: periods × echelon names."""
        return self._tables.by_period(self._balance.lost, self._tables.echelon_names)

    @property
    def loads(self) -> pd.DataFrame:
        """What the releases and changeovers take of each resource: periods × resource names."""
        return self._tables.by_period(self._balance.loads, self._tables.resource_names)

    @property
    def changeovers(self) -> pd.DataFrame:
        """A row for each change, resource by resource and in order: resource, period, before, after, time and cost.

        The family before is missing where the resource was not set up.
        """
        return self._tables.changeovers()

    @property
    def resource_prices(self) -> pd.DataFrame:
        """What one more unit of each resource would be worth: periods × resource names.

        These are the prices of the lower bound, and so a guide: with setups, what more capacity saves comes in jumps.
        They are NaN for a plan that was not found by `solve`.
        """
        prices = np.full(self._balance.loads.shape, np.nan) if self._resource_prices is None else self._resource_prices
        return self._tables.by_period(prices, self._tables.resource_names)

    @property
    def production(self) -> pd.DataFrame:
        """A row for each production order: period, echelon, quantity, arrival and cost."""
        return self._tables.orders("production")

    @property
    def shipments(self) -> pd.DataFrame:
        """A row for each shipment: period, origin, destination, quantity, arrival and cost."""
        return self._tables.orders("transport")

    @property
    def schedule(self) -> pd.DataFrame:
        """A row for each echelon and period: what is released, how the stock moves, and what that costs.

        An alternative has rows of its own, for its releases. They count among its echelon's arrivals.
        """
        return self._tables.schedule()

    @property
    def costs(self) -> pd.DataFrame:
        """A row for each echelon and resource, and a column for each kind of cost. It sums to `total_cost`."""
        return self._tables.costs()

    @property
    def service(self) -> pd.DataFrame:
        """A row for each echelon with demand: its demand, and the shares served on_time, served late, and lost."""
        return self._tables.service()

    @property
    def shortages(self) -> pd.DataFrame:
        """A row for each echelon, period and kind of shortage, in order of time, with its quantity and its cause.

        The kind is "late", "lost", "below safety", "over capacity" or "firm cut". The cause is the limit to ease, as a
        path for `vary`; or "cheaper", where no limit keeps this plan from bringing more.
        """
        return self._tables.shortages()

    @property
    def causes(self) -> pd.DataFrame:
        """The shortages added up by cause, the gravest first, with how many echelons each hits, and when."""
        return self._tables.causes()

    @property
    def unavoidable(self) -> pd.DataFrame:
        """For each kind of shortage without a price: this plan's quantity, and what no plan could avoid.

        Both are summed over echelons and periods. A plan could have less than is unavoidable only with more of an
        earlier kind, or, of safety stock, by leaving more demand unserved than it must. That column is NaN where a plan
        was not found by `solve`.
        """
        quantity = pd.Series(self._unpriced).rename_axis("kind")
        least = pd.Series(self._unavoidable or {}, index=quantity.index, dtype=float).round(6)
        least = least.mask((quantity == 0) | (least > quantity - 1e-6 * (1 + quantity)), quantity)
        return pd.DataFrame({"quantity": quantity, "unavoidable": least})

    @property
    def advice(self) -> pd.DataFrame:
        """A row for each receipt that should move: its echelon, when it is due, its quantity, and the action.

        That is "pull in", `to` the period in which it `spares` a shortage or a new order; "push out", `to` the period
        in which it is first needed; or "cancel". The last two add no shortage, also all together, and have the
        `saving` in storage cost.
        """
        return self._tables.advice()

    @property
    def _unpriced(self) -> dict[str, float]:
        return unpriced_of(self._arrays, self._balance)

    @property
    def _releases(self) -> Floats:
        return self._balance.releases

    @property
    def _stock(self) -> Floats:
        return self._balance.stock

    @property
    def _arrays(self) -> ModelArrays:
        return self._tables.arrays

    @property
    def _fields(self) -> dict[str, Any]:
        """What makes a subclass the same ledger."""
        return {name: getattr(self, name) for name in Ledger.__dataclass_fields__}

    @cached_property
    def _tables(self) -> Tables:
        return Tables(self.chain, self._balance, is_solved=self._unavoidable is not None)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_tables"}


def check_plan(plan: object) -> None:
    """Raise InputError unless a public function was given a plan."""
    if not isinstance(plan, Ledger):
        raise InputError(f"expected a Plan, not {type(plan).__name__}; ls.solve and ls.evaluate give one")
