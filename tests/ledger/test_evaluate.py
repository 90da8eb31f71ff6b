import copy
import math

import numpy as np
import pandas as pd
import pytest

import lotsizing as ls
from tests.chains import random_model
from tests.enumeration import _release_cost, optimum
from tests.plans import COST, RELEASES, one_stage, two_stages

MONTHS = ["Jan", "Feb", "Mar", "Apr"]
FRAME = pd.DataFrame(RELEASES, index=MONTHS)


@pytest.mark.parametrize(
    "releases",
    [
        RELEASES,
        FRAME,
        FRAME.iloc[::-1, ::-1],
        FRAME.reset_index(drop=True),
        pd.DataFrame(FRAME.to_numpy()),
        FRAME.to_numpy(),
        FRAME.to_numpy().tolist(),
        dict(FRAME.iloc[::-1].items()),
    ],
)
def test_every_form_of_a_schedule_gets_the_price_worked_out_by_hand(releases):
    plan = ls.evaluate(two_stages(), releases)
    assert (plan.status, plan.lower_bound, plan.total_cost) == ("feasible", 0, pytest.approx(COST))
    assert plan.stock.to_dict("list") == {"plant": [0, 30, 30, 0], "store": [0, 0, 70, 0]}


@pytest.mark.parametrize(
    ("releases", "message"),
    [
        ({"plant": 0}, "nothing for store"),
        (RELEASES | {"stor": 0}, "did you mean 'store'"),
        (RELEASES | {"store": [1, 2]}, "store has 2 values but the chain has 4"),
        (RELEASES | {"store": [0, -1, 0, 0]}, "store: -1 at position 2 is negative"),
        (RELEASES | {"store": [0, math.inf, 0, 0]}, "past the limit"),
        (RELEASES | {"store": [0, "5", 0, 0]}, "not a number"),
        (FRAME.replace(150, np.nan), "at Feb is missing"),
        (FRAME.rename(index={"Feb": "May"}), "no value for period Feb"),
        (FRAME.set_axis(["plant", "plant"], axis=1), "two columns named 'plant'"),
        (FRAME.to_numpy().T, r"shape \(2, 4\)"),
        ([[1, 2], [3]], "shape"),
        (None, "give a DataFrame"),
    ],
)
def test_a_malformed_schedule_is_bad_input(releases, message):
    with pytest.raises(ls.InputError, match=message):
        ls.evaluate(two_stages(), releases)


@pytest.mark.parametrize(
    ("fields", "releases", "period", "shortfall", "field", "words"),
    [
        ({}, [5, 3, 7], 2, 2, "demand", "In period 2 shop runs 2 short"),
        ({"production": {"capacity": 12}}, [15, 0, 0], 1, 3, "production.capacity", "capacity is 12"),
        ({"production": {"min_lot": 8}}, [10, 0, 5], 3, 3, "production.min_lot", "minimum lot is 8"),
        ({"production": {"multiple": 5}}, [10, 6, 0], 2, 4, "production.multiple", "multiples of 5"),
        ({"production": {"firm": {2: 4}}}, [15, 0, 0], 2, 4, "production.firm", "firm at 4"),
        ({"production": {"lead_time": 1}, "receipts": 5}, [0, 0, 1], 3, 1, "production.lead_time", "after the last"),
        ({"storage": {"capacity": 6}}, [15, 0, 0], 1, 4, "storage.capacity", "at most 6"),
        ({"storage": {"safety_stock": 2}}, [15, 0, 0], 3, 2, "storage.safety_stock", "safety stock of 2"),
        ({"storage": {"final": 3}}, [16, 0, 0], 3, 2, "storage.final", "final stock of 3"),
        ({"backlog": {"cost": 1}}, [0, 0, 14], 3, 1, "backlog.allow_final", "still owes 1"),
        (
            {"backlog": {"cost": 1}, "storage": {"safety_stock": [0, 1, 0]}},
            [0, 0, 15],
            *(2, 11, "storage.safety_stock", "stock of -10"),
        ),
    ],
)
def test_a_broken_rule_is_named_with_its_place_and_size(fields, releases, period, shortfall, field, words):
    with pytest.raises(ls.InfeasibleError, match=words) as caught:
        ls.evaluate(one_stage([5, 5, 5], **fields), releases)
    error = caught.value
    assert (error.echelon, error.period, error.shortfall) == ("shop", period, shortfall)
    assert error.limits == (ls.Limit("shop", field, (period,)),)


def test_shipping_goods_that_are_not_there_blames_the_sender():
    with pytest.raises(ls.InfeasibleError, match=r"In Jan plant runs 10 short.*ship less.*more breach"):
        ls.evaluate(two_stages(), RELEASES | {"store": [130, 150, 0, 0]})


def test_a_final_backlog_is_priced_where_it_is_allowed():
    plan = ls.evaluate(one_stage([5, 5], backlog={"cost": 2, "allow_final": True}), [0, 7])
    assert plan.total_cost == 2 * 5 + 2 * 3


def test_decimals_are_exact():
    chain = one_stage([0.1, 0.2, 0.3], production={"capacity": 0.3, "multiple": 0.1}, storage={"capacity": 0.2})
    plan = ls.evaluate(chain, [0.1 + 0.2, 0, 0.3])
    assert plan.releases["shop"].tolist() == [0.3, 0, 0.3]
    assert plan.stock["shop"].tolist() == [0.2, 0, 0]


@pytest.mark.parametrize("demand", [1, 1_000_000, 100_000_000])
def test_a_millionth_short_is_short(demand):
    with pytest.raises(ls.InfeasibleError) as caught:
        ls.evaluate(one_stage([demand]), [demand - 0.000001])
    assert caught.value.shortfall == 0.000001


def test_raw_data_is_met_to_within_a_millionth():
    chain = one_stage([1 / 3, 1 / 3], storage={"cost": ls.FixedCharge(setup=100)})
    assert ls.evaluate(chain, [0.3333334, 0.3333330]).total_cost == 0
    with pytest.raises(ls.InfeasibleError):
        ls.evaluate(chain, [0.33333, 0.33333])


@pytest.mark.parametrize("scale", [1e-3, 1, 1e10])
def test_raw_data_of_any_size_is_priced_as_the_solver_bounds_it(scale):
    demand = np.random.default_rng(0).uniform(1, 8, 6) * scale
    chain = one_stage(demand, production={"cost": {"setup": 20}}, storage={"cost": 1 / scale})
    plan = ls.solve(chain)
    assert plan.status == "optimal"
    assert ls.evaluate(chain, plan.releases).total_cost == plan.total_cost


def test_another_solvers_noise_is_no_order():
    chain = one_stage([5, 0, 0], production={"cost": {"setup": 10}, "min_lot": 5})
    assert ls.evaluate(chain, np.array([5 - 1e-9, 1e-9, -1e-9])).total_cost == 10


def test_random_schedules_get_the_verdict_and_price_of_enumeration():
    feasible = 0
    for seed in range(400):
        model, rng = random_model(seed, echelons=2, periods=3, rules=True), np.random.default_rng(seed)
        releases = rng.choice([0, 0, 2, 3, 4, 6], (model["periods"], len(model["echelons"])))
        releases[-1] *= rng.random() < 0.3
        expected = _price_by_enumeration(model, releases)
        try:
            cost = ls.evaluate(ls.SupplyChain.model_validate(model), releases).total_cost
        except ls.InfeasibleError:
            cost = math.inf
        assert cost == pytest.approx(expected), seed
        feasible += cost < math.inf
    assert feasible > 30


def _price_by_enumeration(model, releases):
    """With every release firm, the optimum is the schedule's price."""
    model = copy.deepcopy(model)
    for echelon, column in zip(model["echelons"], releases.T.tolist(), strict=True):
        inbound = echelon.get("production") or echelon["transport"]
        firm = dict(enumerate(column, start=1))
        if not inbound.get("firm", {}).items() <= firm.items():
            return math.inf
        # A firm release is free of the lot rules, so those are checked first.
        if any(_release_cost(inbound, at, len(column), size) == math.inf for at, size in enumerate(column)):
            return math.inf
        inbound["firm"] = firm
    return optimum(model)
