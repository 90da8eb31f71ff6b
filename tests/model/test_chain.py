import copy
import pickle

import pandas as pd
import pytest
from pydantic import ValidationError

import lotsizing as ls
from lotsizing._limits import MAX_ECHELONS, MAX_PERIODS
from lotsizing.model._faults import validated

SHOP = {"name": "shop"}


def chain():
    cost = ls.Tiers(breaks=[5], prices=[2, [1, 1.5]])
    plant = ls.Echelon(name="plant", production=ls.Production(cost=cost, firm={"2027-01": 3}))
    return ls.SupplyChain(periods=pd.period_range("2027-01", periods=2, freq="M"), echelons=[plant, SHOP])


def test_chains_of_the_same_data_are_equal_and_hash_alike():
    assert len({chain(), chain(), copy.deepcopy(chain()), pickle.loads(pickle.dumps(chain()))}) == 1
    assert ls.SupplyChain.model_validate(chain().model_dump()) == chain()
    assert chain().model_copy(update={"name": "other"}) != chain()


def test_a_chain_cannot_be_changed_through_its_fields_or_its_inputs():
    demand = [1, 2]
    made = ls.SupplyChain(periods=2, echelons=[SHOP | {"demand": demand}])
    demand[0] = 9
    assert made.echelons[0].demand == (1, 2)
    with pytest.raises(ValidationError, match="frozen"):
        made.echelons[0].demand = 3


@pytest.mark.parametrize(
    ("echelons", "message"),
    [
        ([], "echelons: .*at least 1"),
        ([SHOP, SHOP], "2 echelons are named 'shop'"),
        ([{"name": ""}], r"echelon 1\.name"),
        ([SHOP | {"transport": {}}], r"shop\.transport: the first echelon"),
        ([{"name": "plant"}, SHOP | {"production": {}}], r"shop\.production: only the first"),
        ([SHOP | {"backlog": {}}], r"shop\.backlog\.cost: this field is required"),
        ([SHOP | {"demnad": 1}], "shop: Echelon has no field 'demnad'; did you mean 'demand'"),
        ([SHOP | {"demand": [1, 2, 3]}], r"shop\.demand has 3 values but the chain has 2 periods"),
        ([SHOP | {"storage": {"cost": [1]}}], r"shop\.storage\.cost\.unit has 1 value"),
        ([SHOP | {"storage": {"initial": [1, 2]}}], r"shop\.storage\.initial: .*not a number"),
        ([SHOP | {"storage": 5}], r"shop\.storage: this must be a table"),
        ([SHOP | {"production": {"lead_time": 1.5}}], r"shop\.production\.lead_time"),
        ([SHOP | {"production": {"lead_time": True}}], r"shop\.production\.lead_time"),
        ([SHOP | {"production": {"lead_time": -1}}], r"shop\.production\.lead_time"),
        ([SHOP | {"production": {"multiple": 0}}], "multiple is 0"),
        ([SHOP | {"production": {"firm": {3: 1}}}], "firm release in '3', which is not a period"),
        ([SHOP | {"production": {"firm": {1: 1, "1": 2}}}], "two firm releases"),
        ([SHOP | {"production": {"firm": [1, 2]}}], "firm releases are a mapping"),
    ],
)
def test_a_bad_echelon_is_refused_by_name_and_field(echelons, message):
    with pytest.raises(ls.InputError, match=message):
        validated({"periods": 2, "echelons": echelons})


def test_data_that_no_plan_can_meet_is_well_formed():
    storage = ls.Storage(capacity=1, initial=5, safety_stock=2)
    assert ls.SupplyChain(periods=1, echelons=[SHOP | {"storage": storage}]).echelons[0].storage == storage


@pytest.mark.parametrize(
    ("periods", "echelons"),
    [
        (1, [SHOP] * (MAX_ECHELONS + 1)),
        (MAX_PERIODS, [SHOP] * 3),
        (MAX_PERIODS, [{"name": "plant", "production": {"lead_time": 60_000}}, SHOP]),
        (MAX_PERIODS, [SHOP | {"storage": {"cost": {"kind": "tiers", "breaks": [*range(30)], "prices": [1] * 31}}}]),
        (1, [SHOP | {"demand": 1e13}]),
        (1, [SHOP | {"demand": range(10**12)}]),
        (1, [SHOP | {"storage": {"cost": 1e16}}]),
    ],
)
def test_a_chain_past_a_limit_is_refused(periods, echelons):
    with pytest.raises(ls.InputError, match="past the limit"):
        validated({"periods": periods, "echelons": echelons})


def test_only_the_first_few_faults_are_listed():
    with pytest.raises(ls.InputError, match=r"and 4 more$"):
        validated({"periods": 1, "echelons": [{"name": f"e{n}", "demand": -1} for n in range(9)]})
