"""The cache of compiled kernels, tried on a toy kernel that compiles in a moment."""

import json
import os
import subprocess
import sys

import pytest

import lotsizing as ls
from case_studies.benchmarks import families
from lotsizing.solver._engine._rehearsals import REHEARSALS
from lotsizing.solver._kernels import kernel
from lotsizing.solver._lowering import type_of
from lotsizing.solver._network import _rehearsals
from lotsizing.solver._network._plans import cool_afresh
from tests.networks import random_network
from tests.solver.network.test_bound import bounded, follow

HELPERS = """
from typing import NamedTuple
from lotsizing.solver._kernels import subroutine

FACTOR = 10

class Pair(NamedTuple):
    first: float
    second: float

@subroutine
def twice(number):
    return 2 * number
"""
TOY = """
from helpers import FACTOR, Pair, twice
from lotsizing.solver._kernels import compiler, kernel
from lotsizing.solver._task import Clock

@kernel
def toy(pair):
    return FACTOR * twice(pair.first) + pair.second

compiler.expect(10**6, Clock())
print(toy(Pair(first=1.0, second=3.0)))
"""
SHARED = """
from lotsizing.solver._kernels import Rehearsals, compiler, kernel
from lotsizing.solver._task import Clock

@kernel
def double(number):
    return number * 2

@kernel
def halve(number):
    return number / 2

def here():
    double(1.0)
    compiler._before_compiling = lambda *_: exit(1)

def there():
    halve(1.0)
"""


@pytest.fixture
def toy(tmp_path):
    (tmp_path / "helpers.py").write_text(HELPERS)
    (tmp_path / "toy.py").write_text(TOY)

    def run(before="", **environment):
        """The toy's result, and whether it had to be compiled."""
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")} | environment
        command = [sys.executable, "-B", "-c", f"{before}\nimport toy"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, env=environment)
        assert done.returncode == 0, done.stderr
        return float(done.stdout), "compiling" in done.stderr

    return run


def test_a_change_in_another_file_is_compiled_anew_and_the_old_form_is_deleted(toy, tmp_path):
    assert [toy(), toy()] == [(23, True), (23, False)]
    source = HELPERS
    for old, new, result in [
        ("first: float\n    second: float", "second: float\n    first: float", 23),
        ("2 * number", "3 * number", 33),
        ("FACTOR = 10", "FACTOR = 100", 303),
    ]:
        source = source.replace(old, new)
        (tmp_path / "helpers.py").write_text(source)
        assert toy() == (result, True)
    assert len(list(tmp_path.rglob("*.nbc"))) == 1


def test_a_second_process_compiles_its_half_of_the_kernels_into_the_cache(toy, tmp_path):
    (tmp_path / "shared.py").write_text(SHARED)
    program = (
        "import os; os.sched_getaffinity = lambda _: {0, 1}\n"
        "from shared import *\n"
        "compiler.expect(10**6, Clock(), Rehearsals(here, there))\n"
        "print(double(halve(5.0))); raise SystemExit"
    )
    assert toy(program) == (5, True)


@pytest.fixture
def calls(monkeypatch):
    """Each kernel that is called, with the types of its arguments."""
    calls, call = set(), kernel.__call__

    def note(self, *arguments):
        calls.add((self, tuple(map(type_of, arguments))))
        return call(self, *arguments)

    monkeypatch.setattr(kernel, "__call__", note)
    return calls


def test_the_rehearsals_call_each_kernel_of_the_engine_with_the_types_of_a_real_solve(calls):
    ls.solve(ls.SupplyChain.model_validate(families.planner(3, 30, 1, plant="varying")))
    needed = calls.copy()
    calls.clear()
    for rehearsal in REHEARSALS:
        rehearsal()
    assert calls == needed


def test_a_networks_kernels_always_get_the_types_of_their_rehearsals(calls):
    for rehearsal in _rehearsals.REHEARSALS:
        rehearsal()
    rehearsed = calls.copy()
    for seed in range(8):
        best = bounded(random_network(seed, echelons=5, periods=6, sourcing=seed % 2), work=0.001)
        follow(cool_afresh, best, 0.01)
    assert calls == rehearsed


def test_a_damaged_cache_is_replaced(toy, tmp_path):
    toy()
    for pattern, kept in [("*.nbi", 0), ("*.nbc", 100)]:
        (path,) = tmp_path.rglob(pattern)
        path.write_bytes(path.read_bytes()[:kept])
        assert toy() == (23, True)
    assert toy() == (23, False)


@pytest.mark.skipif(sys.platform == "win32", reason="the size of files is limited through the resource module")
def test_a_full_disk_costs_only_the_cache(toy):
    full = (
        "import resource, signal\n"
        "signal.signal(signal.SIGXFSZ, signal.SIG_IGN)\n"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10))"
    )
    assert toy(full) == (23, True)


def test_with_nowhere_to_write_kernels_are_compiled_without_a_cache(toy, tmp_path):
    # A file in a folder's place stops even the administrator.
    blocked = tmp_path / "__pycache__"
    blocked.touch()
    places = dict.fromkeys(("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "HOME"), str(blocked))
    assert toy(**places) == (23, True)


@pytest.mark.parametrize("periods", [5, 90])
def test_with_the_compiler_switched_off_the_optimum_is_still_proved(periods):
    model = families.planner(1, periods, 1)
    model["echelons"][0]["production"]["capacity"] = 15_000
    model["echelons"][0]["production"]["cost"]["setup"] = 10
    model["echelons"][0]["storage"]["initial"] = 30_000
    program = (
        "import json, sys, lotsizing as ls\n"
        "from lotsizing.solver._kernels import compiler\n"
        "compiler.plain_seconds = 100\n"
        "plan = ls.solve(ls.SupplyChain.model_validate(json.load(sys.stdin)))\n"
        "print(json.dumps([plan.status, plan.total_cost]))"
    )
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run(
        [sys.executable, "-c", program], input=json.dumps(model), capture_output=True, text=True, env=environment
    )
    best = ls.solve(ls.SupplyChain.model_validate(model)).total_cost
    assert json.loads(done.stdout) == ["optimal", pytest.approx(best, rel=2e-6)]
