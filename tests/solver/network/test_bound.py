"""The bound is a theorem: with HiGHS's closing switched off, it may never pass the optimum."""

import math
from contextlib import closing
from itertools import takewhile

import numpy as np
import pytest

from lotsizing.model import arrays_of
from lotsizing.solver import Budget, compiler
from lotsizing.solver._network._best import WAITING, Best
from lotsizing.solver._network._bound import _commodities, bound_by_commodities, bound_by_lines
from lotsizing.solver._network._plans import first_plan
from lotsizing.solver._network._programs import prove, solve_plainly, solve_tightly
from lotsizing.solver._network._programs._whole import solve_whole
from lotsizing.translate import costs_of, problem_of
from tests.network_enumeration import network_optimum
from tests.networks import built, random_items, random_monday, random_network, random_tree


def best_for(model):
    model = built(model)
    return Best(problem_of(arrays_of(model), costs_of(model)).problem, Budget(math.inf, 1e-6))


def follow(way, best, work, steps=math.inf):
    """Let one way work by itself, until it ends or waits."""
    compiler.expect(10**6, best.budget.clock)
    end = best.work + work
    with closing(way(best, np.random.default_rng(0))) as running:
        for taken, upcoming in enumerate(running, start=1):
            if best.done or best.work >= end or upcoming == WAITING or taken >= steps:
                break
    return best


def bounded(model, work=0.05, way=bound_by_commodities):
    """What a way to a bound finds by itself, after the first plan."""
    best = best_for(model)
    compiler.expect(10**6, best.budget.clock)
    if not best.done:
        first_plan(best)
        follow(way, best, work)
    return best


def climbed(model):
    """The commodities' bound before any branching."""
    best = best_for(model)
    compiler.expect(10**6, best.budget.clock)
    for _ in takewhile(lambda _: best.rounding is None, bound_by_commodities(best, None)):
        pass
    return best


def by_highs(model):
    best = best_for(model)
    if not best.done:
        prove(best)
    return best.cost


@pytest.mark.parametrize("options", [{}, {"sourcing": True}, {"rules": False, "sourcing": True}], ids=str)
@pytest.mark.parametrize("seed", range(25))
def test_the_bound_is_at_most_the_optimum_of_enumeration(seed, options):
    model = random_network(seed, **options)
    assert bounded(model).bound <= network_optimum(model) * (1 + 1e-9) + 1e-9


@pytest.mark.parametrize("way", [bound_by_commodities, solve_plainly, solve_tightly], ids=lambda way: way.__name__)
@pytest.mark.parametrize("seed", range(30))
def test_and_so_is_each_bound_with_stock_at_every_level_backlog_and_lost_sales(seed, way):
    model = random_monday(seed, whole=True)
    assert bounded(model, way=way).bound <= network_optimum(model) * (1 + 1e-7) + 1e-7


@pytest.mark.parametrize("seed", range(12))
def test_the_cuts_leave_the_optimum_of_the_program_without_them(seed):
    model = random_monday(seed, echelons=4, periods=6, lot=9)
    plain = follow(lambda best, _: solve_whole(best, covers=False), best_for(model), math.inf)
    assert by_highs(model) == pytest.approx(plain.cost, rel=2e-6)


@pytest.mark.parametrize("most_slots", [_commodities.MOST_SLOTS, 300], ids=["linked", "apart"])
@pytest.mark.parametrize("seed", range(15))
def test_and_at_most_that_of_highs_on_larger_networks(seed, most_slots, monkeypatch):
    monkeypatch.setattr(_commodities, "MOST_SLOTS", most_slots)
    model = random_network(seed, echelons=5, periods=6, lot=9, rules=seed % 2, sourcing=seed % 3)
    best, optimum = bounded(model), by_highs(model)
    assert best.bound <= optimum * (1 + 1e-9) + 1e-9
    assert best.cost >= optimum * (1 - 2e-6)


@pytest.mark.parametrize("seed", range(30))
def test_the_engines_bound_for_lines_on_shared_machines_is_at_most_the_optimum(seed):
    model = random_items(seed, items=3, periods=4, rules=True)
    best = climbed(model)
    follow(bound_by_lines, best, math.inf)
    assert best.bound <= by_highs(model) * (1 + 1e-9) + 1e-9


def test_that_bound_sees_a_price_break_and_a_full_store_which_the_commodities_do_not():
    cost = {"kind": "tiers", "setup": 30, "breaks": [25], "prices": [3, 1], "all_units": True}
    made, storage = {"cost": cost, "uses": {"machine": 1}}, {"cost": 1, "capacity": 12}
    items = [{"name": name, "production": made, "storage": storage, "demand": 10} for name in "ab"]
    model = {"kind": "network", "periods": 6, "echelons": items, "resources": [{"name": "machine", "capacity": 40}]}
    best, optimum = bounded(model), by_highs(model)
    assert best.bound < 0.8 * optimum
    follow(bound_by_lines, best, math.inf)
    assert best.bound == pytest.approx(optimum)


@pytest.mark.parametrize(
    ("made", "optimum"),
    [({"cost": {"setup": 100}, "capacity": 25}, 2 * 100 + 10), ({"cost": {"setup": 1}, "min_lot": 30}, 1 + 20 + 10)],
    ids=["a capacity needs whole setups", "a minimum lot is held"],
)
def test_the_bound_sees_before_any_branching_that(made, optimum):
    item = {"name": "item", "production": made, "storage": {"cost": 1}, "demand": [0, 10, 10, 10]}
    best = climbed({"periods": 4, "echelons": [item]})
    assert 0.99 * optimum <= best.bound <= optimum * (1 + 1e-9)


def test_half_a_setup_does_not_spread_a_lot_that_would_run_into_overtime():
    item = {"name": "item", "production": {"cost": {"setup": 100}, "uses": {"machine": 1}}, "demand": [0, 0, 0, 40]}
    machine = {"name": "machine", "cost": {"kind": "tiers", "breaks": [10], "prices": [0, 50]}}
    best = climbed({"kind": "network", "periods": 4, "echelons": [item], "resources": [machine]})
    assert best.bound == pytest.approx(400, rel=1e-2)


@pytest.mark.parametrize("seed", range(12))
def test_without_limits_and_lot_rules_branching_proves_the_optimum(seed):
    model = random_tree(seed, bill=seed % 2)
    best = bounded(model, work=math.inf)
    assert best.proved
    assert best.cost == pytest.approx(by_highs(model), rel=2e-6)


def test_a_full_machine_has_the_price_of_the_holding_that_one_more_hour_would_save():
    items = [
        {"name": name, "production": {"uses": {"machine": hours}}, "storage": {"cost": 1}, "demand": [0, 10]}
        for name, hours in (("quick", 1), ("slow", 4))
    ]
    best = bounded(
        {"kind": "network", "periods": 2, "echelons": items, "resources": [{"name": "machine", "capacity": 45}]}
    )
    assert best.prices == pytest.approx(np.array([[0, 0.25]]), abs=1e-3)
    assert best.bound == pytest.approx(1.25, rel=1e-3)


def test_a_demand_that_is_split_to_fit_a_capacity_is_not_ruled_out():
    made = {"setup": [0, 31, 60, 0, 15, 59, 10], "unit": [1.29, 12.8, 1.71, 11.2, 15.7, 12.8, 13.9]}
    part = {
        "name": "part",
        "production": {"cost": [6.32, 11.9, 8.38, 5.71, 13.9, 0.74, 11.6]},
        "storage": {"cost": 2.21},
    }
    product = {
        "name": "product",
        "production": {"cost": made, "capacity": 10.5, "inputs": {"part": 2}},
        "storage": {"cost": 2.49, "initial": 0.25},
        "demand": [4, 3.75, 4.5, 0.25, 3, 0, 0.25],
    }
    model = {"kind": "network", "periods": 7, "echelons": [part, product]}
    assert bounded(model, work=1).bound <= by_highs(model) * (1 + 1e-9)


def test_a_backlog_may_wait_for_a_receipt():
    shop = {
        "name": "shop",
        "production": {"cost": {"setup": 50}},
        "demand": [2, 5, 0],
        "receipts": [0, 0, 7],
        "backlog": {"cost": 1},
    }
    assert bounded({"periods": 3, "echelons": [shop]}).bound == pytest.approx(9, rel=1e-3)
