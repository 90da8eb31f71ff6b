"""A plan at a glance, as text and for a notebook."""

from collections import Counter
from html import escape

import numpy as np

from lotsizing._limits import MAX_ECHELONS
from lotsizing._wording import counted, money, shortened
from lotsizing.ledger._causes import CHEAPER
from lotsizing.ledger._glance import Columns, glance_at
from lotsizing.ledger._ledger import Ledger
from lotsizing.ledger._shortfall import BELOW
from lotsizing.ledger._text import lines, padded_alike, rounded

_WIDTH = 100
_NOUNS = {"lead_time": "lead time", "firm": "firm order", "capacity": "release limit"}


def verdict(plan: Ledger) -> str:
    """The status and the cost."""
    return f"{plan.status.capitalize()} plan, total cost {money(plan.total_cost)}"


def title(plan: Ledger) -> str:
    """The verdict, after the chain's name if it has one."""
    return f"{shortened(plan.chain.name, 60)}: {verdict(plan).lower()}" if plan.chain.name else verdict(plan)


def proof(plan: Ledger) -> str:
    """What is known about cheaper plans."""
    if plan.status == "optimal":
        within = f" to within {100 * plan.gap:.2g}%" if plan.gap > 1e-6 else ""
        return f"Proved{within} by method {plan.method}."
    if plan._unavoidable is not None and plan.gap <= 1e-6:
        return f"No plan that is as short costs less, but one may be less short (method {plan.method})."
    if not plan.lower_bound:
        return f"Obeys every rule, but is not proved optimal (method {plan.method})."
    return (
        f"Not proved optimal: a plan could cost as little as {money(plan.lower_bound)}, "
        f"a gap of {100 * plan.gap:.3g}% (method {plan.method})."
    )


def how_short(plan: Ledger) -> list[str]:
    """A sentence for each kind of shortage without a price, with what is known about less of it."""
    sentences, may_go_unserved = [], plan._arrays.has_backlog.any() or plan._arrays.may_lose.any()
    for kind, (quantity, least) in plan.unavoidable.query("quantity > 0").iterrows():
        plans = "No plan that serves all it can" if kind == BELOW and may_go_unserved else "No plan"
        known = f" {plans} has less" + (f" than {rounded(least)}." if least < quantity else ".")
        total = f"{str(kind).capitalize()}: {rounded(quantity)}, added up over the periods."
        sentences.append(total + known * bool(least > 0))
    return sentences


def what_causes(plan: Ledger) -> str:
    """The causes of all shortages, counted by their kind."""
    resources, nouns = {f"{name}." for name in plan._tables.resource_names}, Counter[str]()
    for cause in plan.causes.index.drop(CHEAPER, errors="ignore"):
        head, _, field = cause.rpartition(".")
        nouns["resource" if f"{head}." in resources else "store" if head.endswith(".storage") else _NOUNS[field]] += 1
    found = [counted(count, noun) for noun, count in nouns.most_common()]
    is_hurried = not plan.unavoidable.query("quantity > unavoidable").empty
    choices = "choices of what is cheaper" + ", or that a longer search may mend" * is_hurried
    found += [choices] * (CHEAPER in plan.causes.index)
    causes = " and ".join(filter(None, (", ".join(found[:-1]), *found[-1:])))
    return (
        f"The shortages at {counted(plan.shortages['echelon'].nunique(), 'echelon')} come from {causes}."
        if found
        else ""
    )


def outline(plan: Ledger) -> str:
    """The echelons of a line in their order; of any other model, how many it has."""
    names, routes, resources = plan.chain._names, plan._tables.routes, len(plan.chain._resources)
    sources = [[source for source, _ in route.inputs] for route in routes[: len(names)]]
    if len(names) <= MAX_ECHELONS and sources == [[], *([row] for row in range(len(names) - 1))]:
        text = " → ".join(names)
    else:
        text = f"{counted(len(names), 'echelon')} on {counted(int(plan._arrays.level.max()) + 1, 'level')}"
    return f"{text}, with {counted(resources, 'resource')}" if resources else text


def as_plain_text(plan: Ledger) -> str:
    """The verdict, and the plan at a glance."""
    totals, periods, movements, notes = glance_at(plan)
    parts = [
        [title(plan), proof(plan)],
        _alarms(plan),
        *(lines(table, [False] + [True] * (len(table) - 1)) for table in totals),
    ]
    labels = padded_alike(["", *periods], to_right=False)
    blocks = [_block(name, columns) for name, columns in movements]
    while blocks:
        # Many echelons wrap into several tables rather than into broken lines.
        widths = np.cumsum([len(block[1]) + 2 for block in blocks])
        count = max(int((widths + len(labels[0]) <= _WIDTH).sum()), 1)
        parts.append(lines([labels, *blocks[:count]], [False] + [True] * count))
        del blocks[:count]
    return "\n\n".join("\n".join(part) for part in [*parts, notes] if part)


def as_html(plan: Ledger) -> str:
    """The same as `as_plain_text`, as tables that take the notebook's style."""
    totals, periods, movements, notes = glance_at(plan)
    names = "".join(
        f'<th colspan="{len(columns)}" style="text-align:center">{escape(name)}</th>' for name, columns in movements
    )
    by_period = [periods, *(column for _, columns in movements for column in columns)]
    tables = "".join(map(_html_table, totals)) + _html_table(by_period, above=f"<tr><th></th>{names}</tr>")
    above = "<br>".join(map(escape, [proof(plan), *_alarms(plan)]))
    below = "".join(f"<p>{note}</p>" for note in notes)
    # The classes keep a notebook from reading what lies between two dollar signs in a name as a formula.
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f"<p><strong>{escape(title(plan))}</strong><br>{above}</p>{tables}{below}</div>"
    )


def _alarms(plan: Ledger) -> list[str]:
    return [*how_short(plan), *filter(None, [what_causes(plan)])] if plan.chain.format > 2 else []


def _block(name: str, columns: Columns) -> list[str]:
    """Some columns under the name that they belong to."""
    rows = zip(*(padded_alike(column, to_right=True) for column in columns), strict=True)
    return padded_alike([name, *(f" {'  '.join(cells)}" for cells in rows)], to_right=True)


def _html_table(columns: Columns, above: str = "") -> str:
    heading, *rows = zip(*columns, strict=True)
    head = "".join(f"<th>{escape(cell)}</th>" for cell in heading)
    body = "".join(
        f"<tr><th>{escape(label)}</th>{''.join(f'<td>{escape(cell)}</td>' for cell in cells)}</tr>"
        for label, *cells in rows
    )
    return f'<table class="dataframe"><thead>{above}<tr>{head}</tr></thead><tbody>{body}</tbody></table>'
