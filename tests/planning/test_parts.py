"""Networks of parts that share nothing, on threads and executors."""

import os
from concurrent.futures import ThreadPoolExecutor

import pytest

import lotsizing as ls
from tests.networks import random_tree, routes_into


def renamed(model, prefix):
    """The echelons of `model`, under names that start with `prefix`."""
    for echelon in model["echelons"]:
        echelon["name"], way = prefix + echelon["name"], routes_into(echelon)[0]
        if "origin" in way:
            way["origin"] = prefix + way["origin"]
    return model["echelons"]


def network(*parts):
    echelons = [echelon for part in parts for echelon in part]
    return ls.Network.model_validate({"kind": "network", "periods": 8, "echelons": echelons})


PARTS = [renamed(random_tree(seed, echelons=size), f"{seed} ") for seed, size in enumerate([1, 2, 4, 4, 5])]
WHOLE = network(*PARTS)


@pytest.fixture(scope="module")
def alone():
    return ls.solve(WHOLE, workers=1)


def test_the_whole_costs_what_its_parts_do(alone):
    assert alone.status == "optimal"
    assert alone.total_cost == pytest.approx(sum(ls.solve(network(part), method="milp").total_cost for part in PARTS))


def test_more_workers_give_the_same_plan(alone):
    assert ls.solve(WHOLE, workers=3).releases.equals(alone.releases)


def test_an_executor_gets_every_part_and_gives_the_same_plan(alone):
    class Counting(ThreadPoolExecutor):
        count = 0

        def submit(self, *args):
            self.count += 1
            return super().submit(*args)

    with Counting(2) as executor:
        assert ls.solve(WHOLE, executor=executor).releases.equals(alone.releases)
    assert executor.count == len(PARTS) + 1


def test_an_executor_that_is_shut_down_loses_nothing(alone):
    with ThreadPoolExecutor(1) as executor:
        pass
    assert ls.solve(WHOLE, executor=executor).releases.equals(alone.releases)


def test_nor_does_a_dask_worker_that_dies(alone, tmp_path):
    distributed = pytest.importorskip("distributed")

    class Fatal(distributed.WorkerPlugin):
        def transition(self, key, start, finish, **_):
            if finish == "executing" and not (tmp_path / "died").exists():
                (tmp_path / "died").touch()
                os._exit(1)

    loopback = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=1, threads_per_worker=1, **loopback) as cluster,
        distributed.Client(cluster) as client,
    ):
        client.register_plugin(Fatal())
        plan = ls.solve(WHOLE, executor=client.get_executor(), time_limit=None)
    assert (tmp_path / "died").exists()
    assert plan.releases.equals(alone.releases)


def test_one_part_without_a_plan_leaves_the_whole_without_one():
    short = {"name": "short", "production": {"capacity": 1}, "demand": 2}
    with pytest.raises(ls.InfeasibleError, match="short"):
        ls.solve(network(*PARTS, [short]))


@pytest.mark.parametrize("workers", [1, 2])
def test_progress_is_that_of_the_whole(alone, workers):
    seen = []
    ls.solve(WHOLE, callback=seen.append, workers=workers)
    assert seen
    assert all(each.lower_bound <= alone.total_cost * (1 + 1e-6) <= each.cost * (1 + 2e-6) for each in seen)


def test_without_time_every_part_still_has_a_plan(alone):
    with pytest.warns(ls.NotProvedWarning):
        plan = ls.solve(WHOLE, time_limit=0)
    assert plan.lower_bound <= alone.total_cost <= plan.total_cost


@pytest.mark.parametrize("workers", [1, 2])
def test_and_so_after_ctrl_c(alone, workers):
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        ls.solve(WHOLE, callback=interrupt, workers=workers)
    assert caught.value.plan.lower_bound <= alone.total_cost <= caught.value.plan.total_cost
