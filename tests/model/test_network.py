"""What a network and the planners' rules accept, what they refuse, and in which words."""

import json
import pickle
import re
from contextlib import nullcontext

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

import lotsizing as ls
from tests.bakery import bakery, ladder

DOTS = ".".join("a" * 70)
ALL_UNITS = ls.Tiers(breaks=[10], prices=[2, 1], all_units=True)


def made(name, **production):
    return {"name": name, "production": production}


def shipped(name, origin):
    return {"name": name, "transport": {"origin": origin}}


def second(**fields):
    return {"alternatives": [{"kind": "production", "name": "spot"} | fields]}


def network(*echelons, resources=("oven",), periods=2):
    listed = [{"name": each} if isinstance(each, str) else each for each in resources]
    return ls.Network(periods=periods, echelons=echelons, resources=listed)


def line(levels):
    """Listed from the customer up, so that no pass can take it in order."""
    return [shipped(f"e{level}", f"e{level - 1}") for level in range(levels - 1, 0, -1)] + [made("e0")]


def refused(words):
    return pytest.raises(ValidationError, match=".*".join(map(re.escape, words.split("…"))))


FLOUR, BREAD = made("flour"), made("bread", inputs={"flour": 0.6})


def test_a_bare_series_is_what_each_unit_uses():
    forms = [[1, 2], pd.Series([2, 1], index=[2, 1]), {"unit": (1, 2)}, ls.Use(unit=[1, 2])]
    assert len({network(made("bread", uses={"oven": use})) for use in forms}) == 1


def test_a_network_is_a_frozen_value():
    assert len({bakery(), pickle.loads(pickle.dumps(bakery())), ls.Network.model_validate(bakery().model_dump())}) == 1
    with pytest.raises(TypeError, match="frozen"):
        bakery().echelons[2].production.inputs["flour"] = 1


@pytest.mark.parametrize(
    ("echelons", "words"),
    [
        ([FLOUR, made("bread", inputs={"Flur": 1})], "bread.production.inputs: …no echelon 'Flur'…mean 'flour'?"),
        ([FLOUR, shipped("shop", "flower")], "shop.transport.origin: …no echelon 'flower'…mean 'flour'?"),
        ([FLOUR | second(inputs={"zinc": 1})], "flour.alternatives.spot.inputs: …'zinc'; choose from flour"),
        ([made("bread", uses={"ovn": 1})], "bread.production.uses: …no resource 'ovn'; did you mean 'oven'?"),
        ([FLOUR | second(uses={"OVEN": 1})], "flour.alternatives.spot.uses: …did you mean 'oven'?"),
        ([made("a", inputs={"c": 1}), shipped("b", "a"), shipped("c", "b"), shipped("d", "c")], "a → b → c → a,"),
        ([made("yeast", inputs={"yeast": 0.1})], "cycle, yeast → yeast,"),
        ([FLOUR | second(inputs={"bread": 1}), BREAD], "cycle, flour → bread → flour,"),
        ([*line(100)[:-1], shipped("e0", "e99")], "cycle, e99 → e0 → e1 → …(72 more) → e98 → e99,"),
        ([{"name": "shop"}], "shop has neither production nor transport"),
        ([FLOUR, BREAD | shipped("bread", "flour")], "bread has both production and transport…alternatives"),
        ([FLOUR, {"name": "shop", "transport": {}}], "shop.transport.origin is missing"),
        ([FLOUR, BREAD | second(kind="transport")], "bread.alternatives.spot.origin is missing"),
        ([FLOUR, made("bread", inputs={"flour": 0})], "inputs.flour\n…above 0"),
        ([FLOUR, made("bread", inputs={"flour": -1})], "inputs.flour\n…-1 is negative"),
        ([made("bread", uses={"oven": {"setup": [1, 2, 3]}})], "uses.oven.setup has 3 values but the network has 2"),
        ([FLOUR, FLOUR], "2 echelons are named 'flour'"),
        ([made("oven")], "a resource and an echelon are both named 'oven'"),
        ([FLOUR | second(), made("flour/spot")], "2 columns of the plan would be named 'flour/spot'"),
        ([FLOUR | {"lost_sales": 1}, made("flour/lost")], "2 columns of the plan would be named 'flour/lost'"),
        ([FLOUR | {"storage": {"shelf_life": 2}}, BREAD], "flour.storage.shelf_life: …supplies bread"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_fault_in_a_network_is_refused_by_name(echelons, words):
    with refused(words):
        network(*echelons)


@pytest.mark.parametrize(
    ("resources", "words"),
    [
        (["oven", "oven"], "2 resources are named 'oven'"),
        ([{"name": "oven", "capacity": [8]}], "oven.capacity has 1 value but the network has 2 periods"),
        ([{"name": "oven", "capcity": 8}], "Resource has no field 'capcity'; did you mean 'capacity'?"),
    ],
)
def test_so_is_a_fault_in_its_resources(resources, words):
    with refused(words):
        network(FLOUR, resources=resources)


@pytest.mark.parametrize(
    ("cost", "falls"),
    [
        (ALL_UNITS, True),
        (ls.FixedCharge(setup=5, free_from=[None, 10]), True),
        (ls.FixedCharge(setup=[5, 0], free_from=[None, 10]), False),
        (ls.FixedCharge(setup=5, free_from=[None, None]), False),
        (ls.FixedCharge(setup=5, free_from=0), False),
        (ls.Tiers(breaks=[10], prices=[2, 1]), False),
        (ls.Tiers(breaks=[10], prices=[2, 2], all_units=True), False),
        (ls.Batches(size=10, per_batch=5), False),
    ],
)
def test_a_setup_use_is_refused_just_where_the_cost_of_the_resource_can_fall(cost, falls):
    resources = [ls.Resource(name="oven", cost=cost)]
    network(made("bread", uses={"oven": 1}), resources=resources)
    with refused("bread.production.uses.oven.setup: the cost of oven can fall") if falls else nullcontext():
        network(made("bread", uses={"oven": {"setup": 1}}), resources=resources)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"backlog": {"cost": 1}, "lost_sales": 0}, "shop has both backlog and lost_sales"),
        ({"lost_sales": [1, 2, 3]}, "shop.lost_sales has 3 values"),
        (second(name="lost"), "shop/lost stands for lost sales"),
        (second(name=None), "alternative 1 of shop has no name"),
        ({"alternatives": second()["alternatives"] * 2}, "2 columns of the plan would be named 'shop/spot'"),
        ({"alternatives": [{"name": "spot"}]}, "add kind = 'production' or kind = 'transport'"),
        (second(kind="transprt"), "did you mean 'transport'?"),
        (second(capacity=[1]), "shop.alternatives.spot.capacity has 1 value"),
        (second(firm={3: 1}), "shop/spot has a firm release in '3', which is not a period"),
        ({"production": {"name": "main"}}, "shop.production.name: only alternatives have a name"),
        ({"storage": {"cover": -1}}, "cover\n…negative"),
        ({"storage": {"shelf_life": 0}}, "shelf_life\n…at least 1"),
        ({"storage": {"shelf_life": 1.5}}, "shelf_life\n…integer"),
        ({"storage": {"initial": -1e13}}, "initial\n…past the limit"),
        ({"production": {"cost": {"setup": 5, "free_from": -1}}}, "free_from\n…negative"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
@pytest.mark.parametrize("kind", [ls.SupplyChain, ls.Network])
def test_a_fault_in_a_planners_rule_is_refused_in_either_kind_of_model(kind, fields, words):
    with refused(words):
        kind(periods=2, echelons=[made("shop") | fields])


@pytest.mark.parametrize(
    ("plant", "depot", "words"),
    [
        ({"production": {"inputs": {"shop": 1}}}, {}, "plant.production.inputs: …use ls.Network"),
        ({}, {"transport": {"uses": {"truck": 1}}}, "depot.transport.uses: …use ls.Network"),
        ({}, {"transport": {"origin": "plant"}}, "depot.transport.origin: …use ls.Network"),
        ({}, second(inputs={"plant": 1}), "depot.alternatives.spot.inputs: …use ls.Network"),
        ({}, second(uses={"oven": 1}), "depot.alternatives.spot.uses: …use ls.Network"),
        ({}, second(kind="transport", origin="shop"), "spot.origin: shop is not an earlier echelon"),
        ({}, second(kind="transport", origin="depot"), "spot.origin: depot is not an earlier echelon"),
        ({}, second(kind="transport", origin="plnt"), "did you mean 'plant'?"),
        (second(kind="transport"), {}, "plant.alternatives.spot: the first echelon has no lane"),
        ({}, {"storage": {"shelf_life": 2}}, "depot.storage.shelf_life: …supplies shop"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_chain_refuses_what_only_a_network_can_say(plant, depot, words):
    with refused(words):
        ls.SupplyChain(periods=2, echelons=[{"name": "plant"} | plant, {"name": "depot"} | depot, {"name": "shop"}])


def test_the_largest_network_is_accepted():
    assert len(network(*(made(f"e{number}") for number in range(20_000)), periods=100).echelons) == 20_000


def test_the_deepest_network_is_accepted_and_priced():
    assert ls.evaluate(network(*line(1000)), [[1] * 1000] * 2).stock["e999"].tolist() == [1, 2]
    assert len(ladder(1000).echelons) == 2000
    with refused("e1000 is at the end of 1,001 levels of supply, past the limit of 1,000"):
        network(*line(1001))


@pytest.mark.parametrize(
    ("echelons", "resources", "periods", "words"),
    [
        (20_001, 0, 1, "20,001 echelons are past the limit of 20,000"),
        (1, 20_001, 1, "20,001 resources are past the limit of 20,000"),
        (20_000, 0, 101, "echelons × periods is 2,020,000, past the limit of 2,000,000"),
        (1, 20_000, range(101), "resources × periods is 2,020,000"),
        (20_000, 0, pd.period_range("2027", periods=101, freq="W"), "echelons × periods is 2,020,000"),
        (20_000, 0, np.arange(101), "echelons × periods is 2,020,000"),
        (20_000, 0, np.int64(101), "echelons × periods is 2,020,000"),
    ],
)
def test_a_network_past_a_limit_is_refused_before_its_parts_are_read(echelons, resources, periods, words):
    with refused(words):
        ls.Network(periods=periods, echelons=[None] * echelons, resources=[None] * resources)


@pytest.mark.parametrize(
    ("kind", "fields", "heading"),
    [
        (ls.Network, {}, {"format": 2, "kind": "network"}),
        (ls.SupplyChain, {"storage": {"initial": 4, "cover": 0}, "alternatives": []}, {"format": 1}),
        (ls.SupplyChain, second(), {"format": 2}),
        (ls.SupplyChain, {"lost_sales": 0}, {"format": 2}),
        (ls.SupplyChain, {"storage": {"cover": 0.5}}, {"format": 2}),
        (ls.SupplyChain, {"storage": {"shelf_life": 1}}, {"format": 2}),
        (ls.SupplyChain, {"storage": {"initial": -4}}, {"format": 2}),
        (ls.SupplyChain, {"backlog": {"cost": {"setup": 5, "free_from": 9}}}, {"format": 2}),
    ],
)
def test_a_file_has_the_oldest_format_that_can_hold_its_model(tmp_path, kind, fields, heading):
    model, path = kind(periods=2, echelons=[FLOUR | fields]), tmp_path / "model.json"
    ls.save(model, path)
    assert {key: value for key, value in json.loads(path.read_text()).items() if key in ("format", "kind")} == heading
    assert ls.load(path) == model


@pytest.mark.parametrize("suffix", [".json", ".toml"])
@pytest.mark.parametrize("name", ["file", DOTS, f'"\'\'\'\\{DOTS}\n#"""{DOTS}'], ids=["file", "dots", "quotes"])
def test_a_name_that_looks_like_a_reference_or_a_long_key_comes_back_from_a_file(tmp_path, suffix, name):
    model = network(made(name, firm={name: 3}), made("bread", inputs={name: 2}), periods=[name, "later"])
    ls.save(model, tmp_path / f"model{suffix}")
    assert ls.load(tmp_path / f"model{suffix}") == model


@pytest.mark.parametrize("part", ["a", '"a\\""', " 'a' "])
def test_a_key_that_would_stall_the_parser_is_still_refused(tmp_path, monkeypatch, part):
    monkeypatch.delattr("tomllib.loads")
    (tmp_path / "model.toml").write_text(f"name = '''it's''' # a \"\"\"\n{'.'.join([part] * 70)} = 1")
    with pytest.raises(ls.InputError, match="nested past the limit"):
        ls.load(tmp_path / "model.toml")


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: ls.Echelon(name="bread", inputs={"flour": 1}), "no field 'inputs'; it belongs in its production"),
        (lambda: ls.Echelon(name="bread", lead_time=1), "it belongs in its production or transport"),
        (lambda: ls.vary(bakery(), {"bread.cover": 1}), "no field 'cover'; it belongs in its storage"),
        (lambda: ls.Production(inputs=["flour"]), "say how much of each one unit takes"),
        (lambda: ls.Production(uses={ls.Resource(name="oven"): 1}), "give the name 'oven', not the Resource itself"),
        (lambda: ls.Transport(origin=ls.Echelon(name="bread")), "give the name 'bread', not the Echelon itself"),
        (lambda: ls.Network(periods=2, echelons=[FLOUR], resources=ls.Resource(name="oven")), "must be a list"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_likely_slip_is_told_what_to_write(build, words):
    with pytest.raises(ValueError, match=words):
        build()


def test_fields_given_by_position_are_told_their_keywords():
    with pytest.raises(TypeError, match="Resource takes its fields by keyword: name, capacity, cost"):
        ls.Resource("oven", 40)
