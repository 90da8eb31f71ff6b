"""A firm release is a fact: it need not keep its minimum lot or its multiple."""

import math
import random

import pytest

import lotsizing as ls
from tests.chains import random_model
from tests.enumeration import optimum
from tests.networks import as_network, built, random_network, random_tree, routes_into
from tests.planning.test_solve_networks import check_against_enumeration
from tests.planning.test_solve_properties import near, proved
from tests.plans import one_stage
from tests.solver.network.test_bound import bounded, by_highs


def with_odd_orders(model, seed):
    draw = random.Random(seed)
    for way in (routes_into(echelon)[0] for echelon in model["echelons"]):
        if draw.random() < 0.7:
            way |= {"multiple": draw.choice([2, 3]), "min_lot": draw.choice([0, 3]), "firm": {1: draw.choice([1, 4])}}
            way.pop("capacity", None)
    for echelon in model["echelons"]:
        echelon.setdefault("storage", {})["initial"] = 4
    return model


@pytest.mark.parametrize("rule", [{"min_lot": 30}, {"multiple": 30}], ids=str)
def test_what_is_left_of_a_lot_is_made_and_later_lots_keep_the_rule(rule):
    made = {"cost": {"setup": 10, "unit": 2}, "firm": {1: 18}} | rule
    chain, seen = one_stage([10, 8, 25], production=made, storage={"cost": 1}), []
    plans = [ls.solve(chain, method=method, callback=seen.append) for method in ("auto", "engine", "milp", "columns")]
    for plan in [*plans, ls.apply_rule(chain, "lot-for-lot"), ls.evaluate(chain, [18, 0, 30])]:
        assert (plan.releases["shop"].tolist(), plan.total_cost) == ([18, 0, 30], 2 * 10 + 2 * 48 + 8 + 5)
    assert all(step.cost >= 129 for step in seen)
    plans[0].plot()
    with pytest.raises(ls.InfeasibleError, match="In period 3"):
        ls.evaluate(chain, [18, 0, 25])


@pytest.mark.parametrize("seed", range(30))
def test_chains_with_such_orders_have_the_optimum_of_enumeration(seed):
    model = with_odd_orders(random_model(seed, rules=True), seed)
    best = optimum(model)
    assert [proved(model, "engine"), proved(model, "milp")] == [near(best)] * 2
    if best < math.inf:
        assert ls.solve(built(as_network(model))).total_cost == near(best)


@pytest.mark.parametrize("seed", range(20))
def test_and_so_have_networks(seed):
    model = with_odd_orders(random_network(seed), seed)
    check_against_enumeration(model)
    assert bounded(model).bound <= by_highs(model) * (1 + 1e-9)


def test_the_whole_search_keeps_them_too():
    model = random_tree(2, echelons=14, periods=10)
    routes_into(model["echelons"][0])[0].update(multiple=50, firm={1: 1234, 3: 7})
    plan, by_milp = (ls.solve(built(model), gap=0.02, method=method) for method in ("auto", "milp"))
    assert plan.releases.iloc[[0, 2], 0].tolist() == [1234, 7]
    assert plan.lower_bound <= by_milp.total_cost
    assert by_milp.lower_bound <= plan.total_cost
