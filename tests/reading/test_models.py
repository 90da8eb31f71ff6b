import json
import math

import pandas as pd
import pytest

import lotsizing as ls
from lotsizing.reading._models import read_model

CALENDARS = [
    3,
    ["Jan", 'a "b"\n[\n1,\n]', "März"],
    [7, 8, "nine"],
    pd.period_range("2027-01", periods=3, freq="M"),
    pd.period_range("2027-01-04", periods=3, freq="W-SAT"),
    pd.period_range("2027Q1", periods=3, freq="Q-MAR"),
    pd.date_range("2027-01-04", periods=3, freq="8h"),
    pd.date_range("2027-03-27", periods=3, tz="Europe/Berlin"),
    pd.date_range("2027-03-27T00:00+05:30", periods=3),
]


def everything(periods):
    first = ls.SupplyChain(periods=periods, echelons=[{"name": "a"}]).index[0]
    tiers = ls.Tiers(setup=[1, 2, 3], breaks=[10, [20, 30, 40]], prices=[3, 2, [1, 0.5, 1e-9]], all_units=True)
    plant = ls.Production(cost=tiers, capacity=[5, None, 0], min_lot=2, multiple=0.5, firm={first: 4})
    return ls.SupplyChain(
        name="Süd",
        periods=periods,
        echelons=[
            ls.Echelon(name="plant", production=plant, storage=ls.Storage(cost=ls.Power(exponent=0.5), final=1)),
            ls.Echelon(name="depot", transport=ls.Transport(), receipts=[0.1 + 0.2, 0, 1 / 3]),
            ls.Echelon(
                name="store",
                transport=ls.Transport(cost=ls.Batches(size=4, per_batch=9), lead_time=1),
                storage=ls.Storage(cost=[1, 2, 3], capacity=1e20, initial=2, safety_stock=1),
                backlog=ls.Backlog(cost=0, allow_final=True),
                demand=[1, 2, 3],
            ),
        ],
    )


@pytest.mark.parametrize("suffix", [".json", ".TOML"])
@pytest.mark.parametrize("periods", CALENDARS)
def test_a_saved_chain_loads_without_loss(tmp_path, periods, suffix):
    chain, path = everything(periods), tmp_path / f"model{suffix}"
    ls.save(chain, path)
    loaded = ls.load(path)
    assert loaded == chain
    pd.testing.assert_index_equal(loaded.index, chain.index)


def test_a_saved_file_states_its_format_and_no_defaults(tmp_path):
    chain = ls.SupplyChain(periods=2, echelons=[{"name": "a", "production": {"capacity": [1, math.inf]}}])
    ls.save(chain, tmp_path / "m.json")
    ls.save(chain, tmp_path / "m.toml")
    expected = {"format": 1, "periods": 2, "echelons": [{"name": "a", "production": {"capacity": [1, None]}}]}
    assert json.loads((tmp_path / "m.json").read_text()) == expected
    assert "capacity = [1, inf]" in (tmp_path / "m.toml").read_text()


@pytest.mark.parametrize("suffix", [".json", ".toml", ".model"])
@pytest.mark.parametrize(("encoding", "end"), [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-le", "\r")])
def test_a_model_loads_however_an_editor_saved_it(tmp_path, suffix, encoding, end):
    original = tmp_path / f"a{suffix.replace('.model', '.json')}"
    ls.save(everything(3), original)
    (tmp_path / f"b{suffix}").write_text(original.read_text("utf-8"), encoding, newline=end)
    assert ls.load(tmp_path / f"b{suffix}") == everything(3)


def test_what_cannot_be_saved_leaves_no_file(tmp_path):
    chain = ls.SupplyChain(periods=1, echelons=[{"name": "a", "storage": {"cost": ls.Concave(lambda _, q: q)}}])
    with pytest.raises(ls.InputError, match=r"a\.storage\.cost is a Concave function"):
        ls.save(chain, tmp_path / "m.json")
    with pytest.raises(ls.InputError, match=r"\.json or \.toml"):
        ls.save(everything(3), tmp_path / "m.yaml")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"periods": 2, "periods": 3}', "'periods' appears twice"),
        ('{"periods": 2,\n}', "not valid JSON.*line"),
        ("[]", "an object"),
        ('{"format": 4, "horizon": 1}', "format is 4.*upgrade"),
        ('{"format": "1"}', "write a whole number from 1"),
        ('{"periods": 2}', "echelons: this field is required"),
        ('{"periods": 2, "echelons": [{"demand": 1}]}', r"echelon 1\.name: this field is required"),
        ('{"periods": 2, "echelons": [{"name": "shop", "demand": [1, NaN]}]}', r"shop\.demand: .*position 2.*NaN"),
        ('{"periods": 1, "echelons": [{"name": "shop", "storage": {"intial": 1}}]}', r"shop\.storage: .*'initial'\?"),
        ('{"periods": 1, "echelons": [{"name": "a", "storage": {"cost": {"function": "exit()"}}}]}', "no field"),
        ('{"name": "Süd"}', "line 1 is not utf-8"),
    ],
)
def test_a_bad_model_is_refused_with_its_file_and_field(tmp_path, text, message):
    (tmp_path / "m.json").write_text(text, "cp1252")
    with pytest.raises(ls.InputError, match=rf"m\.json: .*{message}"):
        ls.load(tmp_path / "m.json")


def test_a_missing_file_or_a_folder_is_refused(tmp_path):
    with pytest.raises(ls.InputError, match="no such file"):
        ls.load(tmp_path / "m.json")
    with pytest.raises(ls.InputError, match="folder"):
        ls.load(tmp_path)


def test_a_template_may_leave_its_periods_out(tmp_path):
    (tmp_path / "m.toml").write_text('[[echelons]]\nname = "a"')
    assert read_model(tmp_path / "m.toml", periods=["x", "y"]).chain.periods == ("x", "y")
