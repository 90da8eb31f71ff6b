"""Whatever a model can hold comes back from its file."""

import datetime
import json
import math
import random
import subprocess
import sys

import pandas as pd
import pydantic
import pytest
from dateutil import tz

import lotsizing as ls
from tests.plans import AWKWARD_NAMES

TEXTS = [
    *AWKWARD_NAMES,
    'a"b\\c',
    "[\n 1,\n 2\n]",
    "a.b",
    " 1 ",
    "null",
    "\x7f\t\r",
    "\u2028🙂",
]
NUMBERS = [0, 1, 7, 2.5, 0.1, 1 / 3, 1e-9, 1e-300, 123456.789012, 1e12]
CURVE = ls.Concave(lambda _, quantity: quantity**0.5)
ZONES = [
    "UTC",
    "Europe/Berlin",
    "dateutil/America/Sao_Paulo",
    tz.gettz("Australia/Lord_Howe"),
    tz.tzutc(),
    tz.tzlocal(),
    tz.tzoffset(None, 19800),
    datetime.timezone(datetime.timedelta(hours=-3)),
    datetime.timezone(datetime.timedelta(hours=2), "CEST"),
    datetime.timezone(datetime.timedelta(hours=2), "Europe/London"),
]


class Draws(random.Random):
    """Every field, with values that are awkward to write. The models need have no plan."""

    texts, blank = TEXTS, ""

    def model(self, kind):
        """A chain of "format 1", a "chain" with any field, or a "network"."""
        self.count, self.newer, self.network = self.randint(1, 4), kind != "format 1", kind == "network"
        periods = self.calendar()
        self.labels = range(1, periods + 1) if isinstance(periods, int) else list(periods)
        *names, oven, truck = self.sample([*self.texts, "file"], self.randint(3, 6))
        self.resources = [oven, truck]
        fields = {"periods": periods, "echelons": [self.echelon(names, row) for row in range(len(names))]}
        fields |= self.some(name=self.choice(self.texts))
        fields |= (
            self.some(allow_shortages=True, hold_in_transit=True, beyond=self.beyond(names[0])) if self.newer else {}
        )
        if not self.network:
            return ls.SupplyChain(**fields)
        self.shuffle(fields["echelons"])
        resources = [
            {"name": oven} | self.some(capacity=self.series(None), cost=self.series()),
            {"name": truck} | self.some(cost=self.cost(), minimum=self.series()),
        ]
        network = ls.Network(**fields, resources=resources)
        return ls.vary(network, self.some(**{f"{oven}.changeovers": self.changeovers(network, oven)}))

    def changeovers(self, network, resource):
        users = [route for route in network._routes if resource in route.inbound.uses]
        families = sorted({route.inbound.uses[resource].family or route.name for route in users})
        if not families:
            return ls.Changeovers(**self.some(time=3))
        by_pairs = [{one: {to: self.choice([2, 2.5, 3]) for to in families if to != one} for one in families}]
        carry = self.some(carry_over=True)
        tables = [self.choice(NUMBERS), {to: self.choice(NUMBERS) for to in families}, *by_pairs * 2 * len(carry)]
        initial = self.some(initial=self.choice(families)) if carry else {}
        return ls.Changeovers(**self.some(time=self.choice(tables), cost=self.choice(tables)), **carry, **initial)

    def beyond(self, name):
        values = {"usual": self.choices([*NUMBERS, None], k=3)}
        return {f"{name}.storage.capacity": values, f"{name}.demand": {"overdue": self.choice(NUMBERS)}}

    def calendar(self):
        start = self.choice(["2027-03-27", "2027-10-30 12:30:15.000001", "1950-01-01", "2027-01-01 06:00"])
        span = self.choice(["D", "W-WED", "2W", "M", "Q-MAR", "Y", "h", "15min"])
        return self.choice(
            [
                self.count,
                self.sample([*self.texts, self.blank, 0, -3, 10**12], self.count),
                [datetime.date(2027, 1, 1 + 3 * day) for day in range(self.count)],
                pd.date_range(start, periods=self.count, freq=self.choice(["D", "8h", "MS"])),
                pd.period_range("2027-03-01", periods=self.count, freq=span),
                *[pd.date_range(start, periods=self.count, freq="2400h", tz=self.choice(ZONES))] * 3,
            ]
        )

    def some(self, **fields):
        return {name: value for name, value in fields.items() if self.random() < 0.5}

    def series(self, *also):
        values = self.choices([*NUMBERS, *also], k=self.count)
        return values if self.random() < 0.5 else values[0]

    def cost(self):
        setup, sizes = self.some(setup=self.series()), sorted(self.sample(NUMBERS, 3))
        free = self.some(free_from=self.choice([100, 0.1, [None, 1 / 3, 5, None][: self.count]]))
        return self.choice(
            [
                self.series(),
                ls.FixedCharge(**setup, unit=self.series(1e15), **(free if self.newer else {})),
                ls.Tiers(**setup, breaks=[self.series()], prices=[self.series(), self.series()]),
                ls.Tiers(**setup, breaks=sizes[1:], prices=sizes[::-1], all_units=True),
                ls.Tiers(breaks=[], prices=[self.series()]),
                ls.Power(**setup, scale=self.series(), exponent=self.choice([1.0, 1 / 3])),
                ls.Batches(**setup, unit=self.series(), size=self.choice([1, 1 / 3]), per_batch=self.series()),
            ]
        )

    def inbound(self, kind, earlier):
        fields = self.some(
            cost=self.cost(),
            capacity=self.series(None, math.inf, 1e200, 2**53),
            lead_time=self.randint(0, 5),
            min_lot=self.series(),
            multiple=self.choice([1, 2.5, 1 / 3]),
            firm={self.choice(self.labels): self.choice(NUMBERS)},
        )
        if self.network:
            use = self.some(setup=self.series(), unit=self.series(), family=self.choice(self.texts))
            fields |= self.some(uses=self.some(**dict(zip(self.resources, (use, self.series()), strict=True))))
            ratios = self.some(**dict.fromkeys(earlier, self.choice([1, 1 / 3])))
            fields |= {"origin": self.choice(earlier)} if kind == "transport" else {"inputs": ratios}
        return fields

    def alternative(self, name, earlier):
        kind = self.choice(["production", "transport"]) if earlier else "production"
        origin = self.some(origin=self.choice(earlier)) if kind == "transport" else {}
        return {"kind": kind, "name": name} | origin | self.inbound(kind, earlier)

    def echelon(self, names, row):
        storage = self.some(
            cost=self.cost(),
            capacity=self.series(None),
            initial=self.choice(NUMBERS),
            safety_stock=self.series(),
            final=self.choice(NUMBERS),
        )
        fields, last = self.some(demand=self.series(), receipts=self.series()), row == len(names) - 1
        if self.newer:
            storage |= self.some(initial=-self.choice(NUMBERS), cover=self.choice(NUMBERS))
            storage |= self.some(below_safety_cost=self.series())
            storage |= self.some(shelf_life=self.randint(1, 5)) if last else {}
            alternatives = [self.alternative(name, names[:row]) for name in self.sample(self.texts, self.randint(0, 2))]
            fields |= self.some(alternatives=alternatives, lost_sales=self.series())
        if (last or self.newer) and "lost_sales" not in fields:
            fields |= self.some(backlog={"cost": self.cost()} | self.some(allow_final=True))
        kind = "transport" if row and not (self.network and self.random() < 0.5) else "production"
        inbound = {kind: self.inbound(kind, names[:row])}
        return (
            {"name": names[row]}
            | fields
            | self.some(storage=storage)
            | (inbound if self.network else self.some(**inbound))
        )


def assert_comes_back(model, path):
    ls.save(model, path)
    loaded = ls.load(path)
    assert loaded == model
    assert list(map(str, loaded.index)) == list(map(str, model.index))
    content = path.read_bytes()
    ls.save(loaded, path)
    assert path.read_bytes() == content


@pytest.mark.parametrize("suffix", [".json", ".toml"])
@pytest.mark.parametrize("kind", ["format 1", "chain", "network"])
def test_any_model_comes_back_from_its_file(tmp_path, kind, suffix):
    for seed in range(100):
        model = Draws(f"{kind} {seed}").model(kind)
        assert_comes_back(model, tmp_path / f"{seed}{suffix}")
        assert model.format == 1 or kind != "format 1"


@pytest.mark.parametrize(("kind", "name"), [("chain", "m.xlsx"), ("network", "m.xlsx"), ("network", "m")])
def test_any_model_comes_back_from_its_tables(tmp_path, kind, name):
    for seed in range(40):
        draws = Draws(f"{kind} {name} {seed}")
        draws.texts, draws.blank = ["=1+1", "0012", "a,b", 'a"b', "Köln", "NULL", "'x", "a.b", "1e3", "W1"], "t"
        ls.save(model := draws.model(kind), tmp_path / name)
        assert ls.load(tmp_path / name) == model, seed


def test_the_draws_hold_every_field():
    def fields_in(part):
        for name, value in part:
            if value != type(part).model_fields[name].default:
                yield type(part), name
            inner = value.values() if isinstance(value, dict) else value if isinstance(value, tuple) else [value]
            yield from (found for each in inner if isinstance(each, pydantic.BaseModel) for found in fields_in(each))

    drawn = {found for seed in range(100) for found in fields_in(Draws(f"network {seed}").model("network"))}
    kinds = [getattr(ls, name) for name in ls.__all__]
    kinds = [kind for kind in kinds if hasattr(kind, "model_fields") and kind not in (ls.Concave, ls.SupplyChain)]
    assert {name for kind in kinds for name in kind.model_fields if (kind, name) not in drawn} == {"kind"}


@pytest.mark.parametrize(
    ("change", "place"),
    [
        ({"resources": [{"name": "oven", "cost": CURVE}]}, "oven.cost"),
        ({"alternatives": [ls.Production(name="far", cost=CURVE)]}, "shop.alternatives.far.cost"),
    ],
)
def test_a_function_is_refused_wherever_it_is(tmp_path, change, place):
    shop = ls.Echelon(name="shop", production={}, alternatives=change.get("alternatives", []))
    with pytest.raises(ls.InputError, match=f"{place} is a Concave"):
        ls.save(ls.Network(periods=1, echelons=[shop], resources=change.get("resources", [])), tmp_path / "m.json")


def test_a_model_of_defaults_can_be_dumped_before_any_cost_was_made():
    """It cannot with pydantic before 2.14, which does not build a deferred class in order to write one."""
    program = "import lotsizing as ls; print(ls.SupplyChain(periods=1, echelons=[{'name': 'a'}]).model_dump())"
    assert "'setup': 0" in subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout


def in_zone(zone):
    periods = pd.date_range("2027-01-01", periods=3, freq="100D", tz=zone)
    return ls.SupplyChain(periods=periods, echelons=[{"name": "shop"}])


@pytest.mark.parametrize(
    ("zone", "name"), [("dateutil/Europe/Rome", "Europe/Rome"), (tz.tzoffset("IST", 19800), "UTC+05:30")]
)
def test_a_zone_is_saved_by_a_name_that_holds_on_any_machine(tmp_path, zone, name):
    ls.save(in_zone(zone), tmp_path / "m.json")
    assert json.loads((tmp_path / "m.json").read_text())["periods"]["time_zone"] == name


@pytest.mark.parametrize("written", ["tzfile('/usr/share/zoneinfo/Asia/Tokyo')", "tzoffset(None, 32400)"])
def test_a_zone_that_the_first_release_wrote_unreadably_opens(tmp_path, written):
    periods = {"dates": ["2027-01-01T00:00:00+09:00"], "time_zone": written}
    (tmp_path / "m.json").write_text(json.dumps({"format": 1, "periods": periods, "echelons": [{"name": "shop"}]}))
    assert str(ls.load(tmp_path / "m.json").index[0]) == "2027-01-01 00:00:00+09:00"


def test_what_would_not_come_back_is_not_saved(tmp_path):
    broken_text = ls.SupplyChain(periods=["\ud800"], echelons=[{"name": "shop"}])
    with pytest.raises(ls.InputError, match="Unicode"):
        ls.save(broken_text, tmp_path / "m.toml")
    assert not list(tmp_path.iterdir())
