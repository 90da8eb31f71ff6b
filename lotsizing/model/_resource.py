"""What several releases share: a machine, a truck, a supplier's terms."""

import math

from lotsizing.model._changeovers import Changeovers
from lotsizing.model._costs import FREE, CostField
from lotsizing.model._part import Name, Part
from lotsizing.model._series import Capacities, Quantities


class Resource(Part):
    """Something that releases load, each as its `uses` say.

    Attributes
    ----------
    capacity
        The most load in a period. None is no limit.
    cost
        Of a period's load: `Tiers` for overtime or a discount on the whole order, `FixedCharge` for a joint order
        fee, `Batches` for shared trucks.
    minimum
        A period's load is 0 or at least this, as with a supplier's minimum order value.
    changeovers
        What it takes to change from one family to another.
    """

    name: Name
    capacity: Capacities = math.inf
    cost: CostField = FREE
    minimum: Quantities = 0.0
    changeovers: Changeovers | None = None
