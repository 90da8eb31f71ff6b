"""Solving inside other programs: without a Python to start, after the main thread, and on slow or closed executors."""

import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import lotsizing as ls
from lotsizing.planning._parts import _sharing
from tests.networks import built, random_tree
from tests.planning.test_many import output_of, shops

TREE = random_tree(3, echelons=14, periods=10)


@pytest.mark.filterwarnings("ignore::lotsizing.NotProvedWarning")
def test_the_answer_of_a_worker_that_starts_slowly_is_awaited():
    class Slow(ThreadPoolExecutor):
        def submit(self, task):
            return super().submit(lambda: (time.sleep(0 if task is int else 4), task())[1])

    with Slow(1) as executor:
        plan = ls.solve(built(TREE), executor=executor, time_limit=1)
    assert plan.lower_bound > 0.9 * plan.total_cost


@pytest.mark.filterwarnings("ignore::lotsizing.NotProvedWarning")
def test_but_not_that_of_an_executor_that_is_busy_with_other_work(monkeypatch):
    monkeypatch.setattr(_sharing, "_START_SECONDS", float("inf"))
    free = threading.Event()
    with ThreadPoolExecutor(1) as executor:
        executor.submit(free.wait)
        plan = ls.solve(built(TREE), executor=executor, time_limit=0.1)
        free.set()
    assert plan.status == "feasible"


@pytest.mark.skipif(sys.platform == "win32", reason="the host is a shell script")
@pytest.mark.parametrize(("name", "frozen"), [("uwsgi", False), ("python-app", True), ("python3", False)])
def test_where_the_executable_starts_no_worker_all_items_are_solved_here(tmp_path, name, frozen):
    host = tmp_path / name
    host.write_text(f"#!/bin/sh\ntouch {tmp_path}/ran\nexit 1\n")
    host.chmod(0o755)
    script = f"""
        warnings.simplefilter("ignore")
        sys.executable, sys.frozen = {str(host)!r}, {frozen}
        print(ls.solve_many(dict.fromkeys(range(50), build), workers=2))
    """
    assert output_of(script, tmp_path).startswith("50 items: 50 optimal.")
    assert (tmp_path / "ran").exists() == (name == "python3")


def test_a_thread_that_outlives_the_main_one_can_solve(tmp_path):
    script = f"""
        def late():
            threading.main_thread().join()
            chain = ls.vary(build(), {{"a.production.capacity": 5}})
            parts = {{"kind": "network", "periods": 2, "echelons": [
                dict(name=f"{{n}}", demand=2, production=dict(cost=3, capacity=5)) for n in range(3)
            ]}}
            print(ls.solve(chain).status, ls.solve(chain, method="milp").status)
            print(ls.solve(ls.Network.model_validate(parts), workers=2).total_cost)
            print(ls.solve(ls.Network.model_validate({TREE}), workers=2).status)
            print(ls.solve_many({{1: build, 2: build}}, workers=2))

        sys.stderr = sys.stdout
        threading.Thread(target=late).start()
    """
    lines = [line for line in output_of(script, tmp_path).splitlines() if "compiling" not in line]
    assert lines == ["optimal optimal", "36.0", "optimal", "2 items: 2 optimal. The plans cost 12.00 in all."]


def test_a_closed_dask_client_leaves_its_items_unfinished():
    distributed = pytest.importorskip("distributed")
    with distributed.Client(processes=False, n_workers=1, dashboard_address=None) as client:
        executor = client.get_executor()
    with pytest.warns(UserWarning, match="executor stopped working"):
        assert set(ls.solve_many(shops(3), executor=executor).summary["status"]) == {"unfinished"}
