"""What a planner writes. Private: import the public names from `lotsizing`."""

from lotsizing.model._arrays import ModelArrays, arrays_of, demand_ahead
from lotsizing.model._chain import SupplyChain
from lotsizing.model._changeovers import NO_FAMILY, Changeovers, Machine
from lotsizing.model._costs import Batches, Concave, Cost, FixedCharge, Power, Tiers, lot_size, threshold
from lotsizing.model._echelon import LOST, Backlog, Echelon, Storage, inbound_field
from lotsizing.model._faults import describe_errors, field_path, validated
from lotsizing.model._inbound import Inbound, Production, Transport, Use
from lotsizing.model._lining import over_periods
from lotsizing.model._model import Model, check_model
from lotsizing.model._network import Network
from lotsizing.model._part import Part
from lotsizing.model._periods import label_text, labels_of, positions
from lotsizing.model._resource import Resource
from lotsizing.model._routes import Route, ways_of
from lotsizing.model._series import series
from lotsizing.model._vary import vary

__all__ = [
    "LOST",
    "NO_FAMILY",
    "Backlog",
    "Batches",
    "Changeovers",
    "Concave",
    "Cost",
    "Echelon",
    "FixedCharge",
    "Inbound",
    "Machine",
    "Model",
    "ModelArrays",
    "Network",
    "Part",
    "Power",
    "Production",
    "Resource",
    "Route",
    "Storage",
    "SupplyChain",
    "Tiers",
    "Transport",
    "Use",
    "arrays_of",
    "check_model",
    "demand_ahead",
    "describe_errors",
    "field_path",
    "inbound_field",
    "label_text",
    "labels_of",
    "lot_size",
    "over_periods",
    "positions",
    "series",
    "threshold",
    "validated",
    "vary",
    "ways_of",
]
