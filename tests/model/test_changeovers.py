import pickle

import pandas as pd
import pytest

import lotsizing as ls
from tests.bottling import ORDER, TIMES, bottling, bottling_plan

RULES = "filler.changeovers"


@pytest.mark.parametrize(
    ("time", "taken"),
    [
        (3, [3, 3, 3]),
        ({"water": 3, "cola": 1, "juice": 2}, [1, 2, 3]),
        (pd.Series({"water": 3, "cola": 1, "juice": 2}), [1, 2, 3]),
        (TIMES, [1, 4, 5]),
        (pd.DataFrame(TIMES).T, [1, 4, 5]),
        (pd.DataFrame(TIMES).T.fillna(0), [1, 4, 5]),
    ],
)
def test_a_time_is_one_number_goes_by_the_family_changed_to_or_goes_by_both(time, taken):
    assert bottling_plan({f"{RULES}.time": time}).changeovers["time"].tolist() == taken


def test_a_family_is_by_default_named_like_its_column_of_releases():
    other = ls.Production(name="night", uses={"filler": 0.1})
    model = bottling({f"{RULES}.time": 1, "juice.alternatives.night": other})
    releases = {"still": [20, 0, 0], "cola": 20, "diet": [10, 0, 0], "juice": 0, "juice/night": [0, 40, 0]}
    assert "juice/night" in ls.evaluate(model, releases).changeovers["after"].tolist()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({f"{RULES}.time.cola.juice": None}, "filler.changeovers.time has nothing from cola to juice"),
        ({f"{RULES}.time.cola": None}, "filler.changeovers.time has nothing from cola;"),
        ({f"{RULES}.cost": {"water": 1, "cola": 2}}, "cost has nothing for a change to juice"),
        ({f"{RULES}.time.cola.juise": 2}, "no family 'juise'; did you mean 'juice'"),
        ({f"{RULES}.initial": "watter"}, "initial: there is no family 'watter'"),
        ({f"{RULES}.time.cola.cola": 2}, "from cola to cola is 2, but that is no change"),
        ({f"{RULES}.time.cola.juice": -1}, "from cola to juice"),
        ({f"{RULES}.time": [1, 2, 3]}, "give one number, a mapping"),
        ({f"{RULES}.carry_over": False}, "from, to needs to know what ran last"),
        ({f"{RULES}.carry_over": False, f"{RULES}.time": 1}, "initial needs carry_over"),
        ({f"{RULES}.time.cola.water": 20}, "juice is a short cut, as cola to water takes 20, but only 9.*give juice a"),
    ],
)
def test_what_is_missing_or_wrong_is_refused_by_name(changes, words):
    with pytest.raises(ls.InputError, match=words):
        bottling(changes)


@pytest.mark.parametrize("rule", ["min_lot", "multiple"])
def test_a_short_cut_with_a_lot_rule_is_accepted(rule):
    assert bottling_plan({f"{RULES}.time.cola.water": 20, f"juice.production.{rule}": 10}).total_cost == 900


def test_too_many_families_are_refused():
    items = [{"name": f"item {number}", "production": {"uses": {"line": 1}}} for number in range(501)]
    with pytest.raises(ValueError, match="line has 501 families, past the limit of 500"):
        ls.Network(periods=1, echelons=items, resources=[{"name": "line", "changeovers": {"time": 1}}])


def test_a_model_with_changeovers_is_frozen_and_of_format_3():
    model = bottling()
    assert (model.format, pickle.loads(pickle.dumps(model)), hash(model)) == (3, model, hash(bottling()))
    with pytest.raises(TypeError, match="frozen"):
        model.resources[0].changeovers.time["cola"]["water"] = 1


@pytest.mark.parametrize(
    ("changes", "times"),
    [
        ({f"{RULES}.time.cola.juice": 3}, [1, 3, 5]),
        ({f"{RULES}.time.cola.juice": lambda old: old + 1}, [1, 5, 5]),
        ({f"{RULES}.time.cola": {"water": 6, "juice": 2}}, [1, 2, 5]),
        ({f"{RULES}.time": lambda old: old / 2}, [0.5, 2, 2.5]),
        ({RULES: ls.Changeovers(time=2, carry_over=True, initial="water")}, [2, 2, 2]),
    ],
)
def test_a_path_goes_through_the_table_by_family(changes, times):
    assert bottling_plan(changes, ORDER).changeovers["time"].tolist() == times


def test_a_path_moves_an_item_to_another_family_and_adds_or_removes_changeovers():
    moved = bottling_plan({"diet.production.uses.filler.family": "water"})
    assert moved.chain.echelons[2].production.uses["filler"] == ls.Use(unit=0.2, setup=1, family="water")
    without = bottling({RULES: None})
    assert without.resources[0].changeovers is None
    assert ls.vary(without, {f"{RULES}.time": 2}).resources[0].changeovers == ls.Changeovers(time=2)
