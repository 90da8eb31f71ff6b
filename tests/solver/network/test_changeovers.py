import math

import highspy
import numpy as np
import pytest

import lotsizing as ls
from lotsizing.solver._network._bound import _changes
from lotsizing.solver._network._campaigns import follow_paths
from lotsizing.solver._network._plans import Annealer, cool_afresh, first_plan, flip_setups, solve_windows
from lotsizing.solver._network._problem import cost_of, loads_of
from lotsizing.solver._network._programs import _sequences, solve_tightly
from tests.networks import built
from tests.solver.network.test_bound import best_for, bounded, by_highs, climbed, follow
from tests.tiny_lines import line_optimum, random_line


@pytest.mark.parametrize("seed", range(45))
def test_a_tiny_line_is_proved_at_the_optimum_of_enumeration_which_no_bound_passes(seed):
    model = random_line(seed)
    optimum = line_optimum(model)
    assert bounded(model).bound <= optimum + 1e-6
    assert bounded(model, way=solve_tightly).bound <= optimum + 1e-4
    if optimum == math.inf:
        with pytest.raises(ls.InfeasibleError):
            ls.solve(built(model))
    else:
        plan = ls.solve(built(model))
        assert (plan.status, plan.total_cost) == ("optimal", pytest.approx(optimum))


@pytest.mark.parametrize("seed", range(15))
def test_with_too_many_pairs_the_bounds_still_hold(seed, monkeypatch):
    for module in (_changes, _sequences):
        monkeypatch.setattr(module, "_MOST_PAIRS", 0)
    model = random_line(seed)
    assert max(bounded(model).bound, bounded(model, way=solve_tightly).bound) <= line_optimum(model) + 1e-4


@pytest.mark.parametrize("seed", range(10))
def test_the_exported_program_has_the_same_optimum(seed, tmp_path):
    model, highs = random_line(seed), highspy.Highs()
    ls.export_milp(built(model), tmp_path / "line.lp")
    highs.silent()
    highs.readModel(str(tmp_path / "line.lp"))
    highs.run()
    found = highs.getObjectiveValue() if highs.getModelStatus().name == "kOptimal" else math.inf
    assert found == pytest.approx(line_optimum(model), rel=1e-4)


@pytest.mark.parametrize("seed", range(20))
def test_with_shortages_allowed_there_is_always_a_plan_and_the_same_one_if_all_can_be_served(seed):
    model = random_line(seed)
    plan, optimum = ls.solve(built(model | {"allow_shortages": True})), line_optimum(model)
    assert plan.status == "optimal"
    assert not plan.shortages.empty if optimum == math.inf else plan.total_cost == pytest.approx(optimum)


@pytest.mark.parametrize("seed", range(12))
def test_a_draft_keeps_its_order_and_its_loads_true_through_all_moves(seed):
    best = best_for(random_line(seed, items=6, periods=10))
    first_plan(best)
    annealer, (machine,) = Annealer(best, np.random.default_rng(seed)), best.problem.machines
    annealer.start_from_pattern()
    for _ in annealer.cooling(0.1, 1.0, 0.1):
        plan, draft = annealer._plan(), annealer._draft
        assert machine.price(plan) == pytest.approx(draft.runs.paid.sum())
        assert loads_of(best.problem, plan) == pytest.approx(draft.load)


def test_annealing_alone_comes_to_the_optimum_of_most_tiny_lines():
    found = [
        follow(cool_afresh, best_for(model), 0.05).cost == pytest.approx(line_optimum(model))
        for model in map(random_line, range(15))
    ]
    assert sum(found) >= 13


def filler(seed, *, items=8, families=4, periods=8, carry_over=True):
    """Families from light to dark, with a wash on the way back."""
    rng, names = np.random.default_rng(seed), [f"family {number}" for number in range(families)]
    hours = {one: {other: 1 + 5 * (other < one) for other in names if other != one} for one in names}
    cost = {one: {other: 30 * time for other, time in row.items()} for one, row in hours.items()}
    rules = {"time": hours, "cost": cost, "carry_over": True, "initial": names[0]} if carry_over else {"time": 9}
    echelons = [
        {
            "name": f"item {number}",
            "production": {"uses": {"line": {"unit": 0.1, "family": names[number % families]}}},
            "storage": {"cost": 0.4, "initial": 60},
            "demand": rng.integers(10, 70, periods).tolist(),
            "backlog": {"cost": 4, "allow_final": True},
        }
        for number in range(items)
    ]
    line = {"name": "line", "capacity": 7 * items, "changeovers": rules}
    return {"kind": "network", "periods": periods, "echelons": echelons, "resources": [line]}


@pytest.mark.parametrize("seed", range(3))
def test_the_commodities_see_families_and_what_running_on_saves(seed):
    model = filler(seed)
    assert 0.85 < climbed(model).bound / by_highs(model) <= 1


@pytest.mark.parametrize(("way", "carry_over"), [(flip_setups, False), (solve_windows, True)])
def test_linear_programs_and_windows_bring_a_first_plan_near_the_optimum(way, carry_over):
    model = filler(0, carry_over=carry_over)
    best, optimum = climbed(model), by_highs(model)
    first_plan(best)
    assert best.cost > 1.1 * optimum
    assert follow(way, best, 0.5).cost < 1.03 * optimum


def whole_lots(seed, items=4, periods=9):
    """One lot a period, as in the pigment sequencing problem. Some families are short cuts, and some are shared."""
    rng, names = np.random.default_rng(seed), [f"family {min(number, 2 + seed % 2)}" for number in range(items)]
    due = np.zeros((items, periods), dtype=int)
    due[rng.integers(items, size=periods - 3), rng.integers(3, periods, size=periods - 3)] = 2
    cost = {one: {other: int(rng.integers(1, 9)) ** 2 for other in names if other != one} for one in names}
    rules = {"cost": cost, "carry_over": True} | ({"initial": names[0]} if seed % 3 else {})
    echelons = [
        {
            "name": f"item {number}",
            "production": {"cost": {"setup": number}, "multiple": 2, "uses": {"line": {"unit": 1, "family": family}}},
            "storage": {"cost": float(rng.integers(1, 9)) / 4},
            "demand": due[number].tolist(),
        }
        for number, family in enumerate(names)
    ]
    line = {"name": "line", "capacity": [3 * (period != seed % 20) for period in range(periods)], "changeovers": rules}
    return {"kind": "network", "periods": periods, "echelons": echelons, "resources": [line]}


@pytest.mark.parametrize("seed", range(16))
def test_paths_alone_prove_a_line_of_whole_lots_at_the_optimum_of_highs(seed):
    model = whole_lots(seed)
    best, optimum = follow(follow_paths, best_for(model), math.inf), by_highs(model)
    assert (best.cost, best.bound) == pytest.approx((optimum, optimum), rel=2e-6)
    assert best.plan is None or cost_of(best.problem, best.plan) == best.cost


def test_paths_leave_a_line_alone_on_which_two_lots_fit():
    model = whole_lots(1)
    model["resources"][0]["capacity"] = 4
    assert follow(follow_paths, best_for(model), math.inf).bound == 0
