"""The cache of compiled kernels, tried on a toy kernel that compiles in a moment."""

import ast
import gc
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import lotsizing as ls
from case_studies.benchmarks import families
from lotsizing.solver import compile_all
from lotsizing.solver._engine._rehearsals import REHEARSALS
from lotsizing.solver._kernels import kernel
from lotsizing.solver._lowering import type_of
from lotsizing.solver._network import _rehearsals
from lotsizing.solver._network._plans import cool_afresh
from tests.networks import random_items, random_network, random_tree
from tests.solver.network.test_bound import best_for, bounded, follow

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
        run.said = done.stderr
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
    assert "cannot be kept" in toy.said


def test_a_warm_cache_is_read_where_it_cannot_be_written(toy):
    toy()
    # Permissions would not stop an administrator.
    refusing = "import tempfile\ndef refuse(*_, **__): raise PermissionError\ntempfile.TemporaryFile = refuse"
    assert toy(refusing) == (23, False)


def test_the_users_own_numba_code_is_compiled_as_it_would_have_been(toy, tmp_path):
    (tmp_path / "helpers.py").write_text(HELPERS.replace("2 * number", "number**2 + 1"))
    check = """
import math, numba
for model in ("python", "numpy"):
    assert numba.njit(lambda x: math.isnan(x**2), error_model=model)(math.nan)
"""
    (tmp_path / "toy.py").write_text(TOY + check)
    assert toy() == (23, True)


PRESS = """
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
def press(frame, event, _):
    if event == "call" and frame.f_code.co_filename.endswith({file!r}) and frame.f_code.co_name == {function!r}:
        sys.setprofile(None)
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            if {swallows}:
                return
            raise
sys.setprofile(press)
try:
    import toy
except KeyboardInterrupt:
    pass
else:
    raise SystemExit("Ctrl-C was swallowed")
"""


@pytest.mark.parametrize(
    ("file", "function", "swallows"),
    [("dispatcher.py", "<module>", False), ("arrayobj.py", "<module>", False), ("ffi.py", "__del__", True)],
    ids=["importing", "importing later", "compiling"],
)
def test_ctrl_c_within_numba_is_raised_and_breaks_no_later_solve(toy, file, function, swallows):
    assert toy(PRESS.format(file=file, function=function, swallows=swallows))[0] == 23


def test_without_a_name_that_a_short_cut_needs_kernels_are_compiled_the_plain_way(toy):
    hidden = (
        "import types, lotsizing.solver._lowering as lowering\n"
        "lowering.cgutils = types.SimpleNamespace(**vars(lowering.cgutils))  # Numba itself still needs the name.\n"
        "del lowering.cgutils.add_global_variable"
    )
    assert toy(hidden) == (23, True)
    assert "the plain way" in toy.said


@pytest.mark.parametrize(
    "model", [families.planner(2, 45, 1), random_tree(3, echelons=14, periods=10)], ids=["chain", "network"]
)
def test_without_one_that_all_kernels_need_the_milp_takes_over(model):
    program = (
        "import json, sys, numba.extending, lotsizing as ls\n"
        "del numba.extending.lower_getattr_generic\n"
        "model = json.load(sys.stdin)\n"
        "plan = ls.solve((ls.Network if 'kind' in model else ls.SupplyChain).model_validate(model), gap=0.3)\n"
        "print(plan.status, plan.method)"
    )
    done = subprocess.run([sys.executable, "-c", program], input=json.dumps(model), capture_output=True, text=True)
    assert done.stdout == "optimal milp\n"
    assert done.stderr.count("models go to the MILP") == 1


def test_compiling_ahead_leaves_no_kernel_out(calls):
    assert compile_all()
    kernels = {each for each in gc.get_objects() if type(each) is kernel and each.__module__.startswith("lotsizing")}
    assert {called for called, _ in calls} == kernels


def test_no_kernel_rounds_a_float_to_a_whole_number_that_may_overflow():
    """Compiled, `math.floor(1e99)` is negative. The engine counts in ticks, which always fit."""
    found = [
        (path.name, node.lineno)
        for path in Path(_rehearsals.__file__).parent.rglob("*.py")
        for function in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if {"kernel", "subroutine", "inlined"} & set(map(ast.unparse, getattr(function, "decorator_list", ())))
        for node in ast.walk(function)
        if isinstance(node, ast.Call) and ast.unparse(node.func) in ("math.floor", "math.ceil", "math.trunc", "round")
    ]
    assert found == []


def test_compiled_and_uncompiled_kernels_agree_where_a_resource_has_no_capacity(monkeypatch):
    model = random_items(1, items=3, periods=5)
    for echelon in model["echelons"]:
        echelon["production"]["multiple"] = 7
    model["resources"] = [{"name": each["name"], "cost": 1} for each in model["resources"]]
    compiled = follow(cool_afresh, best_for(model), 0.004).plan
    monkeypatch.setattr(kernel, "__call__", lambda self, *arguments: self._plain(*arguments))
    assert follow(cool_afresh, best_for(model), 0.004).plan.tolist() == compiled.tolist()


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
