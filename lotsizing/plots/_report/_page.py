"""The page, in the order of a planner's questions: what is short and why, what to do now, and what is tight."""

import base64
import hashlib
from functools import cache
from typing import Any

import jinja2
import pandas as pd

from lotsizing import __version__
from lotsizing._wording import counted, money, shortened
from lotsizing.ledger import (
    Ledger,
    first_busy,
    how_short,
    odd_orders,
    outline,
    percent,
    proof,
    rounded,
    running_order,
    what_causes,
)
from lotsizing.model import label_text
from lotsizing.plots._decisions import marked
from lotsizing.plots._figure import report_images
from lotsizing.plots._report._drawings import gantt_drawing, load_charts, network_drawing
from lotsizing.plots._report._records import records_of
from lotsizing.plots._report._tables import (
    MOST_ROWS,
    costs_table,
    due_table,
    full_table,
    savings_table,
    service_table,
    table_of,
)

_MOST_LAID_OUT = 12
"""Echelons. A larger plan's page shows one record at a time, and leaves the lists of all orders to the workbook."""


def report_bytes(plan: Ledger, comparison: pd.DataFrame) -> bytes:
    """The content of the HTML file. `comparison` is a table of `lotsizing.compare`, with `plan` in its first row."""
    environment, labels = _environment(), plan.chain._labels
    script = environment.get_template("page.js").render()
    places = {name: row for row, name in enumerate(plan.chain._names)}
    rules = marked(comparison).iloc[1:].sort_values("total_cost", kind="stable")
    first = first_busy(plan)
    is_small = len(places) <= _MOST_LAID_OUT
    orders = {"Production": plan.production, "Shipments": plan.shipments} if is_small else {}
    page = environment.get_template("page.html").render(
        plan=plan,
        proof=proof(plan),
        outline=outline(plan),
        horizon=(len(labels), label_text(labels[0]), label_text(labels[-1])),
        best_rule=rules.dropna(subset="saving").head(1).reset_index().to_dict("records"),
        first_due=label_text(labels[first]),
        due=due_table(plan, first),
        running=table_of(running_order(plan, [first]).drop(columns="period"), places, "start", "time"),
        alarms=[*filter(None, [what_causes(plan)]), *how_short(plan)],
        causes=table_of(plan.causes, places),
        shortages=table_of(plan.shortages, places),
        advice=table_of(plan.advice, places),
        odd_orders=odd_orders(plan),
        rules_are_short=bool(rules["total_cost"].notna().any()),
        full=full_table(plan),
        network=network_drawing(plan),
        loads=load_charts(plan),
        gantt=gantt_drawing(plan),
        records=records_of(plan),
        is_small=is_small,
        most_periods=MOST_ROWS,
        service=service_table(plan, places),
        costs=costs_table(plan, places),
        savings=savings_table(rules),
        orders={heading: table_of(table, places) for heading, table in orders.items()},
        images=[base64.b64encode(image).decode() for image in report_images(plan)],
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        version=__version__,
    )
    return page.encode(errors="replace")


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    words: dict[str, Any] = {
        "counted": counted,
        "money": money,
        "percent": percent,
        "rounded": rounded,
        "shortened": shortened,
    }
    environment.filters |= words
    return environment
