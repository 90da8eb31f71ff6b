"""A schedule checked and priced from the model alone, and its tables. Private."""

from lotsizing.ledger._attention import (
    at_overtime,
    costliest,
    echelon_costs,
    how_supplied,
    is_full,
    load_lines,
    lost_lines,
    normal_capacity,
    resource_summary,
    without_dust,
)
from lotsizing.ledger._evaluate import checked_plan
from lotsizing.ledger._ledger import Ledger, check_plan
from lotsizing.ledger._oddities import odd_orders
from lotsizing.ledger._pricing import prices_of
from lotsizing.ledger._record import Records, routes_into
from lotsizing.ledger._releases import read_releases
from lotsizing.ledger._runs import Step, first_busy, running_order, steps_of
from lotsizing.ledger._sequence import Changes, by_period, changes_of, read_changes
from lotsizing.ledger._shortfall import IN_TURN, SHORT, in_words, is_shorter, serves_less, short_by, unpriced_of
from lotsizing.ledger._stock import FULL, Balance, arrivals_of, balance_of, drawn_by, raw_stock
from lotsizing.ledger._tables import Tables, tidy
from lotsizing.ledger._text import cell_texts, flat, is_money, percent, rounded, table_text
from lotsizing.ledger._views import as_html, as_plain_text, how_short, outline, proof, title, what_causes

__all__ = [
    "FULL",
    "IN_TURN",
    "SHORT",
    "Balance",
    "Changes",
    "Ledger",
    "Records",
    "Step",
    "Tables",
    "arrivals_of",
    "as_html",
    "as_plain_text",
    "at_overtime",
    "balance_of",
    "by_period",
    "cell_texts",
    "changes_of",
    "check_plan",
    "checked_plan",
    "costliest",
    "drawn_by",
    "echelon_costs",
    "first_busy",
    "flat",
    "how_short",
    "how_supplied",
    "in_words",
    "is_full",
    "is_money",
    "is_shorter",
    "load_lines",
    "lost_lines",
    "normal_capacity",
    "odd_orders",
    "outline",
    "percent",
    "prices_of",
    "proof",
    "raw_stock",
    "read_changes",
    "read_releases",
    "resource_summary",
    "rounded",
    "routes_into",
    "running_order",
    "serves_less",
    "short_by",
    "steps_of",
    "table_text",
    "tidy",
    "title",
    "unpriced_of",
    "what_causes",
    "without_dust",
]
