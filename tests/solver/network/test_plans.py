"""Each way of improving a plan, by itself."""

import math

import numpy as np
import pytest

import lotsizing as ls
from lotsizing.solver import compiler
from lotsizing.solver._network._plans import cool_afresh, mend_hints, reheat, solve_windows
from lotsizing.solver._network._plans._annealing import Annealer
from lotsizing.solver._network._plans._moves import MOVES
from lotsizing.solver._network._plans._windows import settled
from lotsizing.solver._network._problem import cost_of
from tests.networks import built, random_monday, random_tree
from tests.solver.network.test_bound import best_for, by_highs, climbed, follow


@pytest.mark.filterwarnings("ignore::lotsizing.NotProvedWarning")
@pytest.mark.parametrize("seed", range(40))
def test_where_all_demand_may_wait_there_is_a_plan_without_any_time(seed):
    model = built(random_monday(seed, echelons=9, periods=8, lot=9))
    plan = ls.solve(model, time_limit=0)
    assert ls.evaluate(model, plan.releases).total_cost == pytest.approx(plan.total_cost)


@pytest.mark.parametrize("seed", range(20))
def test_any_wishes_are_cut_to_a_plan(seed):
    best, random = best_for(random_monday(seed, echelons=9, periods=8, lot=9)), np.random.default_rng(seed)
    shape = best.problem.routes.upper.shape
    wishes = random.uniform(0, 40, shape) * (random.random(shape) < 0.6)
    assert cost_of(best.problem, Annealer(best, random).cut(wishes)) < math.inf


def test_a_release_gets_the_parts_that_are_there_and_the_rest_comes_later():
    part = {"name": "part", "production": {"lead_time": 2}, "storage": {"initial": 7}}
    late = {"demand": [5, 0, 0], "backlog": {"cost": 1}}
    product = {"name": "product", "production": {"inputs": {"part": 2}, "multiple": 1}} | late
    best = best_for({"kind": "network", "periods": 3, "echelons": [part, product]})
    plan = Annealer(best, np.random.default_rng(0)).cut(np.array([[10.0, 0, 0], [5, 0, 1]]))
    assert plan.tolist() == [[10, 0, 0], [3, 0, 3]]


@pytest.mark.parametrize("seed", range(8))
def test_annealing_alone_comes_near_the_optimum_of_a_monday(seed):
    model = random_monday(seed, echelons=5, periods=6, lot=9)
    assert follow(cool_afresh, best_for(model), 0.3).cost <= 1.02 * by_highs(model)


@pytest.mark.parametrize("move", MOVES, ids=lambda move: move.__name__)
def test_no_move_loses_track_of_the_loads(move, monkeypatch):
    for other in set(MOVES) - {move}:
        monkeypatch.setitem(MOVES, other, 0)
    best = best_for(random_monday(5, echelons=9, periods=8, lot=9))
    compiler.expect(10**6, best.budget.clock)
    annealer = Annealer(best, np.random.default_rng(0))
    annealer.start_from_pattern()
    monkeypatch.setattr(annealer, "_offered", lambda: best.problem.routes.lower)
    list(annealer.cooling(0.01, 1.0, 0.1))
    kept = [each.copy() for each in (annealer._draft.load, annealer._draft.gained, annealer._draft.arrived)]
    annealer._add_up()
    assert kept[0].size
    for noted, true in zip(kept, (annealer._draft.load, annealer._draft.gained, annealer._draft.arrived), strict=True):
        assert noted == pytest.approx(true, abs=1e-6)


@pytest.mark.parametrize("way", [reheat, mend_hints, solve_windows], ids=lambda way: way.__name__)
@pytest.mark.parametrize("bill", [False, True], ids=["tree", "bill"])
def test_each_way_improves_on_lot_for_lot(way, bill):
    model = random_tree(1, echelons=12 if bill else 130, periods=12, bill=bill)
    best = best_for(model)
    best.hint = Annealer(best, np.random.default_rng(0)).start_from_pattern()
    lot_for_lot, best.openness = best.cost, np.zeros(best.plan.shape)
    assert climbed(model).bound <= follow(way, best, 0.3).cost < lot_for_lot < math.inf


@pytest.mark.parametrize("seed", range(5))
def test_a_lone_items_response_is_the_optimum_of_wagner_and_whitin(seed):
    model = random_tree(seed, echelons=1, periods=12)
    best = best_for(model)
    Annealer(best, np.random.default_rng(0)).start_from_pattern(responds=True)
    assert best.cost == pytest.approx(by_highs(model))


def test_a_pattern_of_too_few_lots_is_opened_up_to_fit_its_machine():
    items = [
        {
            "name": name,
            "production": {"cost": {"setup": 5}, "uses": {"machine": 1}},
            "storage": {"cost": 1},
            "demand": 10,
        }
        for name in "ab"
    ]
    machine = {"name": "machine", "cost": {"kind": "tiers", "breaks": [20], "prices": [0, 1000]}}
    best = best_for({"kind": "network", "periods": 4, "echelons": items, "resources": [machine]})
    best.bound = 1.0
    all_at_once = np.array([[40.0, 0, 0, 0]] * 2)
    assert settled(best, all_at_once, np.random.default_rng(0)) == pytest.approx(np.full((2, 4), 10))
