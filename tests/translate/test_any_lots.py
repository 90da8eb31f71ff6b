"""Any feasible plan of floats becomes releases that the ledger accepts."""

import numpy as np
import pytest

from lotsizing.ledger import checked_plan
from lotsizing.model import arrays_of
from lotsizing.solver import Budget
from lotsizing.solver._network._best import Best
from lotsizing.solver._network._plans import Annealer
from lotsizing.translate import costs_of, problem_of, rounded
from tests.networks import built, random_monday, random_tree, routes_into


def moving_only(seed):
    model = random_monday(seed, echelons=7, periods=7, lot=9) | {"resources": []}
    for way in (routes_into(echelon)[0] for echelon in model["echelons"]):
        way.pop("uses", None)
        if "inputs" in way:
            way["inputs"] = dict.fromkeys(list(way["inputs"])[:1], 1)
    return model


def check(model, plan_for):
    arrays = arrays_of(model := built(model))
    whole = problem_of(arrays, costs_of(model))
    assert arrays.is_flow
    plan = rounded(
        whole.problem, arrays, plan_for(Annealer(Best(whole.problem, Budget(1, 0)), np.random.default_rng(0)))
    )
    assert checked_plan(model, arrays, *whole.releases(arrays, plan)).total_cost >= 0
    return plan


@pytest.mark.parametrize("seed", range(10))
def test_a_tree_with_lots_of_any_size_is_rounded_to_whole_units(seed):
    def plan_for(annealer):
        lot_for_lot = annealer.start_from_pattern()
        early = np.random.default_rng(seed).random(lot_for_lot.shape) * lot_for_lot
        early[:, 0] = 0.0
        return annealer.start_from_hint(lot_for_lot - early + np.roll(early, -1, axis=1))

    plan = check(random_tree(seed, echelons=12), plan_for)
    assert (plan == plan.round()).all()


@pytest.mark.parametrize("seed", range(60))
def test_and_so_are_limits_lot_rules_and_lost_sales_kept(seed):
    def plan_for(annealer):
        shape = annealer.start_from_pattern().shape
        return annealer.cut(np.random.default_rng(seed).uniform(0, 12, shape))

    check(moving_only(seed), plan_for)
