"""A made-up bakery as tables, and its mistakes."""

import io
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import lotsizing as ls
from tests.commands import run

SAVED = Path(__file__).parents[1] / "saved"
TABLES = {
    "items": "item,location,source,supplier,setup cost,holding cost,lead time,initial stock\n"
    "flour,bakery,,,60,0.02,1,40\nflour,bakery,,mill,90,,,\nbread,bakery,,,113,0.2,,\nbread,north,bakery,,32,0.35,,-4\n",
    "bom": "item,component,quantity,scrap,yield\nbread,flour,0.6,5%,0.9\n",
    "routing": "item,resource,time per unit,setup time\nbread,oven,0.04,2\n",
    "resources": "resource,period,capacity,overtime,overtime cost\noven,,16,6,15\noven,W2,8,,\n",
    "demand": "item,location,week,demand\nbread,north,W1,59\nbread,north,W2,75\nbread,north,W3,66\n",
    "receipts": "item,location,week,quantity\nflour,bakery,W2,100\n",
}
BAKERY = ls.Network(
    periods=["W1", "W2", "W3"],
    resources=[ls.Resource(name="oven", capacity=[22, 14, 22], cost=ls.Tiers(breaks=[[16, 8, 16]], prices=[0, 15]))],
    echelons=[
        ls.Echelon(
            name="flour bakery",
            production=ls.Production(cost=ls.FixedCharge(setup=60), lead_time=1),
            alternatives=[ls.Production(name="mill", cost=ls.FixedCharge(setup=90))],
            storage=ls.Storage(cost=0.02, initial=40),
            receipts=[0, 100, 0],
        ),
        ls.Echelon(
            name="bread bakery",
            production=ls.Production(
                cost=ls.FixedCharge(setup=113), inputs={"flour bakery": 0.7}, uses={"oven": ls.Use(setup=2, unit=0.04)}
            ),
            storage=ls.Storage(cost=0.2),
        ),
        ls.Echelon(
            name="bread north",
            transport=ls.Transport(origin="bread bakery", cost=ls.FixedCharge(setup=32)),
            storage=ls.Storage(cost=0.35, initial=-4),
            demand=[59, 75, 66],
        ),
    ],
)


@pytest.fixture
def folder(tmp_path):
    def folder(**changes):
        for name, text in (TABLES | changes).items():
            if text is not None:
                (tmp_path / f"{name}.csv").write_text(text, "utf-8")
        return tmp_path

    return folder


def mistakes(path):
    with pytest.raises(ls.InputError) as caught:
        ls.load(path)
    return str(caught.value)


def test_a_folder_a_workbook_and_dataframes_give_the_same_network(folder, tmp_path_factory):
    frames = {name.title(): pd.read_csv(io.StringIO(text)) for name, text in TABLES.items()}
    with pd.ExcelWriter(book := tmp_path_factory.mktemp("book") / "plant.xlsx") as writer:
        for name, frame in frames.items():
            frame.iloc[:, ::-1].rename(columns=str.upper).to_excel(writer, sheet_name=name, index=False, startrow=2)
    assert ls.load(folder()) == ls.load(book) == ls.load(frames) == BAKERY


@pytest.mark.parametrize(
    "changes",
    [
        {
            "bom": None,
            "Bill of materials": "Plan 2027\n\nParent;Pos;Child;Qty per;Scrap %;Yield %\nBREAD;10;Flour;0,6;5;90\n",
        },
        {"bom": "item,component,quantity\nbread,flour,0.3\nbread,flour,0.4\n"},
        {"demand": "SKU,Site,W1,W2,W3,Total\nbread,North,59,75,66,200\n"},
        {"demand": "week,bread north\nW1,59\nW2,75\nW3,66\n"},
        {"receipts": "item,week,qty\nflour,w2,60\nflour,W2,40\n"},
        {
            "routing": "Material,Operation,Work center,Run time (h),Setup\n,,,h,h\nbread,10,oven,0.01,2\n"
            "bread,20,oven,0.03,\n"
        },
    ],
)
def test_synonyms_titles_and_other_layouts_make_no_difference(folder, changes):
    assert ls.load(folder(**changes)) == BAKERY


def test_order_lines_are_added_up_as_the_settings_or_the_options_say(folder):
    path = folder(
        demand="order,item,location,due,qty\n1,bread,north,2027-03-02,5\n2,bread,north,2027-03-04,6\n"
        "3,bread,north,2027-03-19,7\n",
        receipts="item,due,qty\nflour,2027-02-01,1\nflour,2027-03-21,2\nflour,2027-03-22,4\n",
        resources="resource,capacity\noven,16\n",
    )
    network = ls.load(path, bucket="week", start="2027-03-01")
    assert (network.echelons[2].demand, network.echelons[0].receipts) == ((11, 0, 7), (1, 0, 2))
    (path / "settings.csv").write_text("setting,value\nbucket,week\nstart,2027-03-01\n")
    assert ls.load(path) == network


def test_all_mistakes_are_told_at_once_by_table_and_cell(folder):
    told = mistakes(
        folder(
            items=TABLES["items"] + "bread,bakery,,,1,1,,\nsalt,bakery,,,lots,-1,1.5,\nsalt,south,bakry,,,,,\n",
            bom=TABLES["bom"] + "bread,flor,1,,\nflour,bread,1,,\n",
            routing=TABLES["routing"] + "bread,ovn,1,\n",
            demand=TABLES["demand"] + "cake,north,W1,3\n",
            receipts="item,week,qty\nflour,W9,5\n",
        )
    )
    for words in [
        "10 mistakes",
        "items.csv, cell A6: 'bread bakery' is listed twice, first in cell A4",
        "items.csv: cell E7 holds 'lots'",
        "items.csv, cell F7: holding cost is -1",
        "items.csv, cell G7: lead time is 1.5; give whole periods",
        "items.csv, cell C8: there is no location 'bakry' in items.csv; did you mean 'bakery'?",
        "bom.csv, cell B3: there is no item 'flor' in items.csv; did you mean 'flour'?",
        "a cycle, flour bakery → bread bakery → flour bakery",
        "routing.csv, cell B3: there is no resource 'ovn' in resources.csv; did you mean 'oven'?",
        "demand.csv, cell A5: there is no item 'cake'",
        "receipts.csv: the demand's periods, W1 to W3, do not include 'W9'",
    ]:
        assert words in told


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"demand": None}, "needs a table named demand"),
        ({"bom": None, "bomm": TABLES["bom"]}, "add the row `bomm,,bom` to the table columns"),
        ({"bom": None, "Sheet3": TABLES["bom"]}, "Sheet3.csv has the columns of the table bom"),
        ({"items": TABLES["items"].replace("holding cost", "holding cost (per year)")}, "in years, but the periods"),
        ({"bom": "item,component\nbread,flour\n"}, "no column 'quantity'"),
        ({"bom": "item,component,quantity,scrap\nbread,flour,1,5\n"}, "write a share"),
        ({"bom": "item,component,quantity\nbread,flour,\n"}, "cell C2: it gives no quantity"),
        ({"items": TABLES["items"].replace("holding", "holdng")}, "did you mean 'holding cost'?"),
        ({"items": TABLES["items"].replace("source", "sorce")}, "did you mean 'source'?"),
        ({"items": TABLES["items"].replace("0.35", "20%")}, "a percentage of"),
        ({"items": TABLES["items"] + "FLOUR,bakery,,,,,,\n"}, "listed twice, first as 'flour'"),
        ({"items": TABLES["items"].replace("initial stock", "shelf life")}, "cell H2: flour bakery supplies bread"),
        ({"demand": "item,week,qty\nbread,W1,5\nbread,W2,5\n"}, "'bread' needs a location"),
        ({"demand": TABLES["bom"]}, "this is a bill of materials"),
        ({"resources": "resource,period,capacity\noven,W1,5\n"}, "rows for only 1 period of 3"),
        ({"resources": TABLES["resources"].replace("W2", "W7")}, "cell B3: 'W7' is none of the demand's periods"),
        ({"resources": None}, "there is no resource 'oven'"),
    ],
)
def test_what_could_be_misread_is_refused(folder, changes, words):
    assert words in mistakes(folder(**changes))


def test_commands_take_tables_and_say_what_they_read(folder):
    result = run("solve", folder())
    assert result.exit_code == 0
    assert "demand.csv: 3 periods (W1 to W3)" in result.stderr
    assert run("export", folder(), folder() / "m.mps").exit_code == 0


def test_the_example_workbook_explains_its_columns_and_is_solved(tmp_path):
    assert run("example", tmp_path / "plant.xlsx").exit_code == run("example", tmp_path / "plant.xlsx").exit_code == 0
    book = openpyxl.load_workbook(tmp_path / "plant.xlsx")
    assert all(cell.comment for name in ("Items", "BOM", "Routing", "Resources") for cell in book[name][1])
    assert ls.load(tmp_path / "plant.xlsx") == ls.load(Path(ls.__file__).parent / "cli" / "example-tables.toml")
    assert run("solve", tmp_path / "plant.xlsx").exit_code == 0


def every_column():
    changes = {
        "name": "Made up",
        "periods": pd.period_range("2027-01", periods=3, freq="M"),
        "flour bakery.production.cost": ls.FixedCharge(setup=60, unit=[1, 1.125, 1], free_from=500),
        "flour bakery.production.min_lot": 50,
        "flour bakery.production.multiple": 25,
        "bread bakery.production.capacity": [200, None, 0],
        "bread bakery.storage": ls.Storage(cost=0.1 + 0.2, capacity=90, safety_stock=5, final=8),
        "bread bakery.demand": 3,
        "bread bakery.receipts": 1,
        "bread bakery.lost_sales": 9,
        "bread north.storage": ls.Storage(cover=0.5, shelf_life=2),
        "bread north.backlog": ls.Backlog(cost=4),
        "bread north.transport.uses": {"truck": 0.5},
    }
    truck = ls.Resource(name="truck", cost=ls.Batches(setup=5, unit=0.1, size=30, per_batch=80))
    order = ls.Resource(name="=order", cost=ls.FixedCharge(setup=20, free_from=100))
    return ls.vary(ls.Network(**dict(BAKERY) | {"resources": [*BAKERY.resources, truck, order]}), changes)


@pytest.mark.parametrize("name", ["tables", "tables.xlsx"])
def test_saved_tables_open_whole_in_every_release(name):
    assert ls.load(SAVED / name) == every_column()


def test_tables_are_written_as_they_are_pinned(tmp_path):
    ls.save(every_column(), tmp_path)
    written, pinned = (
        {path.name: path.read_bytes().split() for path in own.iterdir()} for own in (tmp_path, SAVED / "tables")
    )
    assert written == pinned


def test_saving_leaves_nothing_of_an_earlier_network(tmp_path):
    lone = ls.Network(periods=2, echelons=[ls.Echelon(name="a", production={}, demand=[1, 2])])
    for network in every_column(), lone:
        ls.save(network, tmp_path)
    assert ls.load(tmp_path) == lone


def test_a_name_that_a_cell_would_not_keep_is_refused(tmp_path):
    with pytest.raises(ls.InputError, match="'two  spaces'"):
        ls.save(ls.vary(BAKERY, {"name": "two  spaces"}), tmp_path / "plant.xlsx")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["schedule.csv", "plan.xlsx"])
def test_an_exported_schedule_reproduces_its_plan(tmp_path, name):
    network = ls.vary(BAKERY, {"bread north.lost_sales": 9})
    releases = {
        "flour bakery": [9, 0, 0],
        "flour bakery/mill": [9, 0, 0],
        "bread bakery": [70, 70, 0],
        "bread north": [70, 70, 0],
    }
    # More is given up than stock requires, which only the column of lost sales can tell.
    plan = ls.evaluate(network, releases, lost_sales={"bread north": [10, 0, 66]})
    plan.to_csv(tmp_path)
    plan.to_excel(tmp_path / "plan.xlsx")
    again = ls.evaluate(network, ls.read_schedule(tmp_path / name, network))
    pd.testing.assert_frame_equal(again.schedule, plan.schedule)


def test_series_of_a_network_file_may_come_from_tables(tmp_path):
    (tmp_path / "t.csv").write_text("week,a\n1,5\n2,6\n")
    series = '{ file = "t.csv" }'
    (tmp_path / "m.toml").write_text(
        f'kind = "network"\nperiods = 2\nresources = [{{ name = "file", capacity = {series} }}]\n'
        f'[[echelons]]\nname = "a"\nlost_sales = {series}\nproduction.uses.file = {series}\n'
        f'[[echelons.alternatives]]\nkind = "production"\nname = "b"\n'
        f"cost.free_from = {series}\nuses.file.setup = {series}\n"
    )
    network = ls.load(tmp_path / "m.toml")
    (own,), (other,) = network.echelons, network.echelons[0].alternatives
    found = own.lost_sales, own.production.uses["file"].unit, other.cost.free_from, other.uses["file"].setup
    assert {*found, network.resources[0].capacity} == {(5, 6)}


def test_the_fences_around_a_pasted_table_are_no_items(tmp_path):
    (tmp_path / "items.csv").write_text("```csv\nitem,holding cost\nbolt,1\n```\n")
    (tmp_path / "demand.csv").write_text("item,1,2,3\nbolt,4,5,6\n")
    assert [echelon.name for echelon in ls.load(tmp_path).echelons] == ["bolt"]
