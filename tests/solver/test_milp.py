import math
import threading

import numpy as np
import pytest

import lotsizing as ls
from lotsizing.grid import Arcs, Grid, Piece
from lotsizing.solver import solve_grid
from tests.random_grids import cheapest, least_cost, random_grid


@pytest.mark.parametrize("rules", [False, True])
@pytest.mark.parametrize("seed", range(60))
def test_the_optimum_is_that_of_enumeration(seed, rules):
    grid = random_grid(seed, rules=rules)
    assert least_cost(grid, "milp") == pytest.approx(cheapest(grid))


def one_stage(demand, setup, holding, capacity=math.inf):
    supply = np.array([np.zeros(len(demand)), np.negative(demand)])
    supply[0, 0] = sum(demand)
    return Grid(supply, Arcs([[0], [holding]]), Arcs(Piece(setup), capacity))


def test_a_demand_below_the_tolerances_still_pays_its_setup():
    flow = solve_grid(one_stage([1e-6, 1e6, 1e6], setup=100, holding=1), method="milp")
    assert (flow.status, flow.cost) == ("optimal", 300)
    assert flow.arcs["downward"].tolist() == [[1e-6, 1e6, 1e6]]


def test_a_capacity_short_by_less_than_the_tolerances_still_binds():
    grid = one_stage([0, 0, 1e6 + 1e-6], setup=100, holding=0, capacity=1e6)
    flow = solve_grid(grid, method="milp")
    assert (flow.status, flow.cost) == ("optimal", 200)


def test_a_vast_source_does_not_blur_small_lots():
    supply = [[1e12, 0, 0, 0], [-3, -4, -5, 12 - 1e12]]
    grid = Grid(supply, Arcs([[0], [1]]), Arcs(Piece([10, 10, 10, 0], start=[7, 7, 7, 0])))
    flow = solve_grid(grid, method="milp")
    assert (flow.status, flow.cost) == ("optimal", 10 + 9 + 5)


def test_a_prohibitive_cost_does_not_blur_small_ones():
    flow = solve_grid(one_stage([1, 1, 1, 1], setup=[0.03, 1e15, 0.01, 1e15], holding=0.02), method="milp")
    assert (flow.status, flow.cost) == ("optimal", pytest.approx(0.08))


def test_a_grid_without_arcs_costs_nothing():
    assert solve_grid(Grid([[0]]), method="milp").cost == 0


@pytest.fixture
def hard_grid():
    rng = np.random.default_rng(0)
    supply = np.zeros((5, 52))
    supply[-1] = -rng.integers(50, 150, 52)
    supply[0, 0] = -supply.sum()
    return Grid(supply, Arcs(np.arange(5)[:, None] / 3), Arcs(Piece(rng.uniform(300, 900, (4, 52))), capacity=260))


def test_a_callback_sees_true_bounds_and_can_stop_the_search(hard_grid):
    seen = []

    def stop_at_third(progress):
        seen.append(progress)
        return len(seen) == 3

    with pytest.warns(ls.NotProvedWarning):
        flow = solve_grid(hard_grid, method="milp", callback=stop_at_third)
    assert len(seen) == 3
    assert all(each.lower_bound < flow.cost <= each.cost * (1 + 1e-12) for each in seen)


def test_ctrl_c_stops_highs_too(hard_grid):
    def interrupt(progress):
        if progress.lower_bound > 0 and any(thread.name == "lotsizing" for thread in threading.enumerate()):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve_grid(hard_grid, method="milp", callback=interrupt, time_limit=None)
    for thread in threading.enumerate():
        if thread.name == "lotsizing":
            thread.join(30)
            assert not thread.is_alive()
