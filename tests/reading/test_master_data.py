"""Made-up exports of master data: each is read as it is meant, or is told of."""

import pytest

import lotsizing as ls
from tests.reading.tables import WEEKS, echelon, load, refusal, told

BILL = "item,component,quantity"
SAW = {"routing": "item,resource,run time / desk,saw,1", "resources": "resource,capacity / saw,100"}


def bills(network):
    return {own.name: dict(own.production.inputs) for own in network.echelons if own.production.inputs}


@pytest.mark.parametrize(
    "bom",
    [
        f"{BILL} / desk,leg,4 / leg,foot,2",
        f"{BILL} / desk,, / ,leg,4 / leg,, / ,foot,2",
        "level,part number,qty / 0,desk,1 / .1,leg,4 / ..2,foot,2",
        "level,parent,component,qty / 1,desk,leg,4 / 2,leg,foot,2 / 1,leg,foot,2",
        f"{BILL},valid from,valid to / desk,leg,3,20200101,20211231 / desk,leg,4,20220101,99991231 / leg,foot,2,,",
        f"{BILL},version,active / desk,leg,3,A,no / desk,leg,4,B,yes / leg,foot,2,A,yes",
        f"{BILL},is deleted / desk,foot,3,X / desk,leg,4, / leg,foot,2,",
        f"{BILL},base quantity / desk,leg,40,10 / leg,foot,2,",
        f"pos,{BILL},description / 10,desk,leg,2,front / 20,desk,leg,2,back / 10,leg,foot,2,",
    ],
)
def test_a_bill_is_the_same_however_it_is_listed(bom):
    assert bills(load(bom=bom)) == {"desk": {"leg": 4}, "leg": {"foot": 2}}


def test_a_bill_that_changes_holds_by_the_date_of_the_release():
    network = load(
        items="item,holding cost,lead time,on hand / desk,9,1,10 / leg,1,,",
        bom=f"{BILL},valid from,valid to / desk,leg,4,,2027-01-17 / desk,leg,3,2027-01-18,",
    )
    assert ls.solve(network).releases["leg"].tolist() == [40, 40, 30, 0]


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"bom": f"{BILL},substitute for / desk,leg,2, / desk,foot,2,leg"}, "cell D3: 'substitute for' is 'leg'"),
        ({"bom": f"{BILL},line type / desk,leg,2,item / desk,foot,2,Co-Product"}, "by-product cannot be planned"),
        ({"bom": f"{BILL},version / desk,leg,4,1 / desk,leg,3,2"}, "must not be added up"),
        ({"bom": "item,component,amount / desk,leg,$4.50"}, "'amount' is in money"),
        ({"items": "item,minimum order (EUR) / desk,200"}, "on a resource for the supplier"),
        ({"items": "item,min_order_eur / desk,200"}, "on a resource for the supplier"),
        ({"items": "item,moq / desk,200 €"}, "on a resource for the supplier"),
        ({"items": "item,safety stock (days) / desk,5"}, "the column cover"),
        ({"items": "item,unit / desk,pcs / leg,kg", "bom": f"{BILL},unit / desk,leg,4,l"}, "liter cannot be converted"),
        ({"items": "item,lead time / desk,10 days"}, "A unit goes in the heading"),
        ({"bom": f"{BILL},scrap (kg) / desk,leg,4,0.5"}, "must be a share"),
        ({"items": "item,LAGKO / desk,4"}, "add the row `items,LAGKO,ignore`"),
        ({"bom": f"{BILL},plant / desk,leg,4,A"}, "give it a column location"),
        ({"orders": "po,supplier,item,due,qty / 1,V,desk,2027-01-12,50"}, "it names suppliers"),
        ({"calendar": "date,open / 2027-01-05,yes / 2027-01-06,no"}, "each row is a closed day"),
    ],
)
def test_what_changes_the_meaning_and_cannot_be_honoured_is_refused(tables, words):
    assert words in refusal(**tables)


def test_only_what_is_near_is_suggested():
    assert "did you mean" not in refusal(items="item,StandardCost,MakeFlag / desk,4,1")


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"bom": f"{BILL},plant note / desk,leg,3,export / desk,leg,4,home"}, "they differ in 'plant note'"),
        ({"bom": f"{BILL},note / desk,leg,4, / desk,foot,4,instead of the leg"}, "left out 'note'"),
        ({"bom": "level,item,quantity / 0,desk,10 / 1,leg,40"}, "for one unit of it, though cell C2 is 10"),
        ({"items": "item,Level 1 / desk,3"}, "left out 'Level 1'"),
        ({"counts": "item,counted / desk,25"}, "add the row `counts,,ignore`"),
        ({"calendar": "week,start date / 1,2027-01-04 / 2,2027-01-11"}, "calendar.csv: left out"),
        ({"stock": "item,warehouse,qty / desk,main,5 / desk,quarantine,9"}, "'warehouse' is 'quarantine'"),
        ({"orders": "item,qty,due,remark / desk,30,2027-01-05,cancelled"}, "`orders,remark,status`"),
        ({"receipts": "item,due,qty,status / desk,2027-01-11,5,4"}, "'status' is '4' in some rows"),
        ({"receipts": "item,qty,ship date,arrival date / desk,30,2027-01-05,2027-01-19"}, "left out 'arrival date'"),
        ({"columns": "table,heading,means / items,LABST,initial stock"}, "it has no column 'LABST'"),
        (
            {
                "routing": "item,operation,resource,run time / desk,10,saw,1 / desk,10,mill,2",
                "resources": "resource,capacity / saw,100 / mill,100",
            },
            "the same 'operation' each load their resource",
        ),
    ],
)
def test_what_might_change_the_plan_is_warned_of(tables, words):
    assert words in told(**tables)[1]


def test_a_planners_own_headings_and_tables_are_said_once():
    network = load(
        items=None,
        MARA="MATNR;LAGKO;PLIFZ;MEINS;BRGEW / desk;1,5;10;ST;17 / leg;0,2;3;KG;1",
        STPO="MATNR;IDNRK;MENGE;MEINS / desk;leg;250;G",
        log="item,count / desk,3",
        columns="table,heading,means / MARA,,items / STPO,,bom / log,,ignore / ,MATNR,item / ,MEINS,unit / "
        "MARA,LAGKO,holding cost / MARA,PLIFZ,lead time (days) / MARA,BRGEW,ignore / STPO,IDNRK,component",
    )
    assert echelon(network).production == ls.Production(lead_time=2, multiple=1, inputs={"leg": 0.25})
    assert echelon(network).storage == ls.Storage(cost=1.5)


def test_capitals_within_a_heading_or_a_tables_name_make_no_difference():
    network = load(items="item,UoM,SAFETYSTOCK,StockLevel / desk,ea,5,25 / leg,kg,,", BoM=f"{BILL},UoM / desk,leg,50,g")
    assert echelon(network).storage == ls.Storage(initial=25, safety_stock=5)
    assert bills(network) == {"desk": {"leg": 0.05}}


@pytest.mark.parametrize(
    ("columns", "periods"),
    [("lead time (days) / desk,7", 1), ("LeadTimeDays / desk,8", 2), ("lead time (working days) / desk,6", 2)],
)
def test_a_lead_time_is_rounded_up_to_periods(columns, periods):
    assert echelon(load(items=f"item,{columns}")).production.lead_time == periods


@pytest.mark.parametrize(
    "routing",
    [
        "item,resource,run time (s),setup time (min) / desk,saw,360,30",
        "item,resource,run time,setup time,time unit / desk,saw,6,30,MIN",
    ],
)
def test_a_routing_is_brought_to_the_unit_of_its_resource(routing):
    network = load(routing=routing, resources="resource,available hours / saw,40")
    assert echelon(network).production.uses["saw"] == ls.Use(unit=0.1, setup=0.5)


def test_stock_adds_up_over_bins_and_units_without_what_is_blocked():
    network = load(
        items="item,unit / desk,kg",
        stock="item,bin,qty,uom,status / desk,A,500,g,ok / desk,B,2,kg,ok / desk,C,9,kg,blocked",
    )
    assert echelon(network).storage.initial == 2.5


@pytest.mark.parametrize(
    "receipts",
    [
        "po,item,order_qty,open_qty,order_date,expected_receipt_date / 1,desk,30,20,2027-01-04,2027-01-12",
        "po,item,ordered,received,due / 1.0,desk,30.0,10.0,2027-01-12 / 2.0,desk,7.0,7.0,2027-01-19",
        "item,ordered,received,open,due / desk,30,10,20,2027-01-12",
        "item,ordered,received,due,status / desk,30,10,2027-01-12,open / desk,9,0,2026-12-01,cancelled",
        "item,qty,due date,confirmed date / desk,15,2027-01-05,2027-01-12 / desk,5,2027-01-13,",
        "item,qty,due,order status,line status / desk,20,2027-01-12,open,open / desk,5,2027-01-19,open,closed",
        f"item,order date,{WEEKS} / desk,2026-12-01,0,20,0,0",
    ],
)
def test_what_is_still_open_arrives_when_it_is_expected(receipts):
    assert echelon(load(receipts=receipts)).receipts == (0, 20, 0, 0)


@pytest.mark.parametrize(
    "tables",
    [
        {"orders": f"item,{WEEKS} / desk,5,20,,"},
        {"open_orders": "customer,item,due,qty / A,desk,2027-01-12,12 / B,desk,2027-01-14,8"},
        {"demand": f"item,type,{WEEKS} / desk,forecast,10,10,10,10 / desk,customer orders,5,20,0,0"},
        {"demand": "item,week,forecast qty,order qty / desk,1,10,5 / desk,2,10,20 / desk,3,10,0 / desk,4,10,0"},
    ],
)
def test_orders_use_up_the_forecast(tables):
    assert echelon(load(**tables)).demand == (10, 20, 10, 10)


@pytest.mark.parametrize(
    "calendar",
    [
        "date,name / 2027-01-20,Feast / 2027-01-23,A Saturday",
        "date / 20 Jan 2027",
        "date,resource / 20 Jan 2027,saw / 23 Jan 2027,",
    ],
)
def test_a_closed_day_takes_its_share_of_a_week_and_no_limit_stays_none(calendar):
    network = load(calendar=calendar, **SAW)
    assert network.resources[0].capacity == (100, 100, 80, 100)
    assert echelon(network).production == echelon(load(**SAW)).production


def test_the_working_days_say_what_share_a_closed_day_has():
    network = load(calendar="date / 2027-01-05", settings="setting,value / working days,Mon-Thu", **SAW)
    assert network.resources[0].capacity == (75, 100, 100, 100)


def test_nothing_is_ordered_on_other_days_than_the_order_days_nor_on_a_holiday():
    days = ",".join(f"2027-01-{day:02}" for day in range(4, 9))
    network = load(
        items="item,order days,capacity / desk,Tue Fri,50",
        demand=f"item,{days} / desk,0,1,1,1,1",
        calendar="date / 2027-01-08",
    )
    assert echelon(network).production.capacity == (0, 50, 0, 0, 0)


def test_the_horizon_begins_at_start_or_else_at_the_first_receipt():
    demand = "item,week,quantity / desk,5,10 / desk,6,10"
    assert echelon(load(demand=demand, settings="setting,value / start,4")).demand == (0, 10, 10)
    network, warned = told(demand=demand, receipts="item,week,quantity / desk,3,4")
    assert echelon(network).demand == (0, 0, 10, 10)
    assert "the plan begins with its first line" in warned


def test_an_option_may_be_for_one_table():
    network = load(
        receipts="item,sent,lands,qty / desk,2027-01-04,2027-01-18,5",
        settings="setting,value,table / period column,lands,receipts",
        columns="table,heading,means / receipts,sent,ignore",
    )
    assert (echelon(network).receipts, echelon(network).demand) == ((0, 0, 5, 0), (10,) * 4)


def test_one_dated_row_with_weeks_across_is_one_item():
    assert echelon(load(demand="item,date,W1,W2,W3 / desk,2027-01-04,5,6,7")).demand == (5, 6, 7)


@pytest.mark.parametrize(
    ("name", "header", "most"), [("columns", "table,heading,means", 10_000), ("calendar", "date,item,note", 100_000)]
)
def test_a_table_past_its_limit_is_refused(name, header, most):
    assert f"past the limit of {most:,}" in refusal(**{name: header + " / a,b,ignore" * (most + 1)})
