"""Known networks, written with other headings, units and distracting columns, never come back as another in silence."""

import csv
import tempfile
import warnings
from decimal import Decimal
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

import lotsizing as ls

WEEKS = ["2027-01-04", "2027-01-11", "2027-01-18", "2027-01-25"]
UNITS = {"pcs": {"pcs": 1, "EA": 1}, "kg": {"KG": 1, "g": 1000, "t": Decimal("0.001")}, "l": {"L": 1, "ml": 1000}}
"""How many of each spelling make one of an item's unit."""
OTHER_NAMES = {
    "items": ["Item master", "MARA"],
    "bom": ["BillOfMaterials", "structure"],
    "routing": ["operations", "PLPO"],
    "stock": ["Inventory", "bin contents"],
    "receipts": ["purchase_orders", "EKET"],
    "orders": ["SalesOrders", "backlog"],
    "item": ["SKU", "Material No.", "MATNR"],
    "component": ["ChildItem", "IDNRK", "made of"],
    "quantity": ["Qty", "MENGE", "count"],
    "unit": ["UoM", "MEINS", "measure"],
    "setup cost": ["OrderCost", "fixed charge"],
    "holding cost": ["carrying_cost", "LAGKO"],
    "safety stock": ["SafetyStockLevel", "buffer level", "EISBE"],
    "lead time": ["LEADTIME", "weeks to make"],
    "lead time (days)": ["lead_time_days", "DaysToManufacture", "PLIFZ"],
    "valid from": ["StartDate", "since", "DATUV"],
    "valid to": ["End date", "expires", "last day"],
    "status": ["State", "remark", "flag"],
    "open quantity": ["Qty open", "balance", "rest no"],
    "ordered quantity": ["OrderQty", "original"],
    "due date": ["Delivery date", "EINDT", "wanted on"],
    "order date": ["PO date", "BEDAT", "entered"],
    "resource": ["WorkCenter", "ARBPL"],
    "run time (h)": ["hours per unit", "VGW02"],
    "run time (min)": ["RunTimeMinutes", "minutes per unit", "labour"],
}
DISTRACTIONS = {
    "Description": ["oak", "spare, old"],
    "ModifiedDate": ["2026-03-01", "2026-11-30"],
    "Weight": [2, 17.5],
    "ListPrice": [19.99, 250],
    "Reorder level": [5, 80],
    "Planner": ["Ann", "Bo"],
    "Line no": [10, 20],
    "Kind": ["A", "B"],
}


@st.composite
def plants(draw):
    """A network, and its tables under our headings, with rows that do not count and in other units."""

    def pick(*choices):
        return draw(st.sampled_from(choices))

    def stated(amount, unit):
        spelling = pick(*UNITS[unit])
        return {"quantity": Decimal(amount) * UNITS[unit][spelling], "unit": spelling}

    units = {f"P{at}": pick(*UNITS) for at in range(draw(st.integers(2, 4)))}
    tables = {name: [] for name in ("items", "bom", "routing", "stock", "receipts", "orders", "demand")}
    echelons, (lead, days), (run, minutes) = (
        [],
        pick(("lead time", 1), ("lead time (days)", 7)),
        pick(("h", 1), ("min", 60)),
    )
    for at, (name, unit) in enumerate(units.items()):
        item, setup, holding, safety, weeks = {"item": name}, pick(20, 300), pick(0.5, 2), pick(0, 15), pick(0, 1, 2)
        costs = {"setup cost": setup, "holding cost": holding, "safety stock": safety}
        tables["items"].append(item | costs | {"unit": unit, lead: max(weeks * days - pick(0, days - 1), 0)})
        inputs = {part: pick(1, 2, 12) for part in list(units)[at + 1 :] if pick(True, False)}
        for part, amount in inputs.items():
            line = item | {"component": part, "valid from": "2024-01-01", "valid to": pick("", "9999-12-31")}
            expired = line | {"valid from": "2020-01-01", "valid to": "2023-12-31"} | stated(7, units[part])
            tables["bom"] += [expired] * pick(0, 1) + [line | stated(amount, units[part])]
        bins = [pick(4, 30) for _ in range(pick(0, 1, 2))]
        tables["stock"] += [item | {"bin": f"B{own}"} | stated(amount, unit) for own, amount in enumerate(bins)]
        hours, arriving, week = pick(0, 0.25, 2), pick(0, 25), pick(0, 1, 2, 3)
        tables["routing"] += [item | {"resource": "saw", f"run time ({run})": hours * minutes}] * bool(hours)
        line = item | {"order date": "2026-12-01", "due date": WEEKS[week], "status": "open"}
        tables["receipts"] += [line | {"ordered quantity": 40, "open quantity": arriving}] * bool(arriving)
        demand, ordered = [pick(5, 60) for _ in WEEKS], pick(0, 33)
        tables["demand"].append(item | dict(zip(WEEKS, demand, strict=True)))
        tables["orders"] += [line | {"quantity": ordered}] * bool(ordered)
        tables["orders"] += [line | {"quantity": 99, "status": pick("Cancelled", "closed")}] * pick(0, 1)
        demand[week] = max(demand[week], ordered)
        production = ls.Production(
            cost=ls.FixedCharge(setup=setup),
            lead_time=weeks,
            inputs=inputs,
            uses={"saw": ls.Use(unit=hours)} if hours else {},
            **({"multiple": 1} if unit == "pcs" else {}),
        )
        echelons.append(
            ls.Echelon(
                name=name,
                production=production,
                storage=ls.Storage(cost=holding, initial=sum(bins), safety_stock=safety),
                demand=demand,
                receipts=[arriving * (own == week) for own in range(4)] if arriving else 0,
            )
        )
    tables["resources"] = [{"resource": "saw", "available hours": 40}]
    network = ls.Network(periods={"dates": WEEKS}, echelons=echelons, resources=[ls.Resource(name="saw", capacity=40)])
    return network, {name: rows for name, rows in tables.items() if rows}


@st.composite
def exports(draw, *, declared):
    """A network, and the cells of each file. If all is `declared`, the table columns names every heading."""
    (network, tables), files, columns = draw(plants()), {}, []

    def disguised(name):
        # With many names changed and none declared, nearly every export would be refused.
        changed = name in OTHER_NAMES and draw(st.integers(0, 1 if declared else 7)) == 1
        return draw(st.sampled_from(OTHER_NAMES[name])) if changed else name

    for name, rows in tables.items():
        title, own = disguised(name), {disguised(field): field for field in rows[0]}
        cells = {heading: [row[field] for row in rows] for heading, field in own.items()}
        for heading in draw(
            st.lists(st.sampled_from(list(DISTRACTIONS)), max_size=2 if declared else draw(st.integers(0, 1)))
        ):
            cells[heading] = [DISTRACTIONS[heading][at % 2] for at in range(len(rows))]
        order = list(cells) if name == "demand" else draw(st.permutations(list(cells)))
        files[title] = [order, *zip(*(cells[heading] for heading in order), strict=True)]
        columns += [(title, "", name)]
        columns += [(title, heading, own.get(heading, "ignore")) for heading in order if heading not in [*WEEKS, "bin"]]
    return network, files | ({"columns": [("table", "heading", "means"), *columns]} if declared else {})


def loaded(files):
    """The network, or None if it is refused; and the warnings."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        for title, rows in files.items():
            with Path(folder, f"{title}.csv").open("w", newline="") as file:
                csv.writer(file).writerows(rows)
        try:
            return ls.load(folder), [str(own.message) for own in caught if own.category is UserWarning]
        except ls.InputError as error:
            return None, [str(error)]


@settings(max_examples=70, derandomize=True, database=None, deadline=None)
@given(exports(declared=False))
def test_an_export_gives_its_network_or_a_warning_or_an_error(export):
    network, told = loaded(export[1])
    assert told or network == export[0]


@settings(max_examples=25, derandomize=True, database=None, deadline=None)
@given(exports(declared=True))
def test_with_its_headings_declared_it_gives_its_network_and_nothing_to_tell(export):
    assert loaded(export[1]) == (export[0], [])
