"""The benchmark's generators, peers and command, on sizes too small to say anything about speed."""

import ast
import csv
import graphlib
import importlib
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

import lotsizing as ls
from lotsizing.grid._feasibility import find_cut

FOLDER = Path(__file__).parents[1] / "case_studies" / "benchmarks"


@pytest.fixture
def families(monkeypatch):
    monkeypatch.syspath_prepend(FOLDER)
    return importlib.import_module("families")


def private_uses(path):
    """The names of the library that a file imports and no `__all__` lists, and the private attributes that it reads."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("lotsizing"):
            public = getattr(importlib.import_module(node.module), "__all__", ()) if "._" not in node.module else ()
            yield from (f"{node.module}.{alias.name}" for alias in node.names if alias.name not in public)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if "._" in alias.name)
        elif isinstance(node, ast.Attribute) and re.fullmatch(r"_(?!_|asdict$|replace$)\w+", node.attr):
            yield node.attr


def test_the_case_studies_use_only_public_names():
    paths = set(FOLDER.parent.rglob("*.py")) - {FOLDER / "earnings.py"}
    assert [(path.name, name) for path in paths for name in private_uses(path)] == []


@pytest.mark.parametrize(("kind", "switch"), [("ways", "reheat"), ("rows", "add_whole_lots"), ("moves", "put_off")])
def test_a_live_plant_has_a_plan_with_any_part_of_the_search_switched_off(families, kind, switch):
    result = importlib.import_module("earnings").run("live-varied-15x12", 1, kind=kind, switch=switch, seconds=0.1)
    assert result.bound <= result.cost < float("inf")


def test_every_family_and_variant_has_room_for_a_plan(families):
    for family in (families.PLANNER | families.BOUNDED | families.TIES | families.RULES).values():
        for model in (family(1), families.thousandfold(family(2)), families.three_decimals(family(3))):
            assert find_cut(ls.to_grid(ls.SupplyChain.model_validate(model))) is None


def test_the_mixed_chains_and_the_variants_are_valid_and_mostly_have_room_for_a_plan(families):
    variants, built = importlib.import_module("variants"), importlib.import_module("solvers").built
    models = [family(1) for family in (variants.SOURCING | variants.AWKWARD).values()]
    models += map(importlib.import_module("mixed").mixed, range(30))
    cuts = [find_cut(ls.to_grid(built(model))) for model in models]
    assert not any(cuts[:-30])
    assert sum(cut is not None for cut in cuts) <= 5


@pytest.mark.parametrize("formulation", ["textbook", "multi-commodity"])
@pytest.mark.parametrize("family", ["everything", "bounded_inventory", "trucks", "lot_rules"])
def test_highs_reaches_our_optimum_with_either_program(families, family, formulation):
    model = getattr(families, family)(3, 4, 1)
    highs = importlib.import_module("formulations").FORMULATIONS[formulation](ls.SupplyChain.model_validate(model))
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("threads", 0)  # Whatever an earlier run on this thread has fixed.
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(ls.solve(ls.SupplyChain.model_validate(model)).total_cost)


@pytest.mark.parametrize("formulation", ["textbook", "multi-commodity"])
@pytest.mark.parametrize(
    ("family", "sizes"), [("distribution", (2, 3)), ("lines", (3, 1)), ("factory", ((2, 2, 2), 1))], ids=str
)
def test_and_so_on_networks(families, family, sizes, formulation):
    network = ls.Network.model_validate(getattr(importlib.import_module("network_families"), family)(*sizes, 5, 1))
    highs = importlib.import_module("formulations").FORMULATIONS[formulation](network)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("threads", 0)
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(ls.solve(network).total_cost)


def test_every_network_family_with_lead_times_has_a_plan(families):
    for family in importlib.import_module("network_families").NETWORKS.values():
        if family.keywords or family.func.__name__ == "supplier":
            with pytest.warns(ls.NotProvedWarning):
                assert ls.solve(ls.Network.model_validate(family(1)), time_limit=0).total_cost > 0


@pytest.mark.skipif(sys.platform == "win32", reason="peak memory is read through the resource module")
def test_the_command_fails_where_a_known_optimum_is_not_met(families, tmp_path):
    cases = tmp_path / "cases.jsonl"
    cases.write_text(json.dumps({"name": "wrong", "model": families.one_stage(4, 1), "optimum": 1}))
    done = subprocess.run([sys.executable, FOLDER / "run.py", "--cases", cases, "--out", tmp_path], capture_output=True)
    assert (done.returncode, done.stderr) == (1, b"")
    (row,) = csv.DictReader((tmp_path / "results.csv").read_text().splitlines())
    assert (row["costs_agree"], row["peer"]) == ("False", "HiGHS")
    assert float(row["cost"]) == pytest.approx(float(row["peer_cost"]))


def test_without_stockpyl_the_command_says_what_to_install(families, monkeypatch, capsys):
    run = importlib.import_module("run")
    monkeypatch.setattr(run, "find_spec", lambda _: None)
    monkeypatch.setattr(sys, "argv", ["run.py", "many"])
    with pytest.raises(SystemExit):
        run.main()
    assert "pip install -r" in capsys.readouterr().err


def test_its_files_do_not_import_each_other_in_a_circle():
    imports = {
        path.stem: set(re.findall(r"(?m)^ *(?:from|import) (\w+)", path.read_text(encoding="utf-8")))
        for path in FOLDER.glob("*.py")
    }
    assert set(graphlib.TopologicalSorter(imports).static_order()) >= set(imports)
