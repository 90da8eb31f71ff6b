"""The questions around `solve`, on lines with changeovers."""

import pytest

import lotsizing as ls
from lotsizing.planning._rules import RULES
from tests.bottling import RELEASES, bottling, tiny_line
from tests.networks import built


def test_a_rule_counts_the_cost_of_a_changeover_as_a_setup():
    roomy = bottling({"filler.capacity": None})
    assert ls.apply_rule(roomy, "lot-for-lot").releases.to_dict("list") == RELEASES
    assert ls.apply_rule(roomy, "silver-meal").releases["juice"].tolist() == [0, 40, 0]


def test_levelling_leaves_time_for_the_changeovers():
    plan = ls.apply_rule(bottling({"filler.capacity": [12, 12, 4]}), "lot-for-lot")
    assert (plan.method, plan.releases["still"].tolist()) == ("lot-for-lot, levelled", [20, 0, 0])


@pytest.mark.parametrize("seed", range(12))
def test_where_shortages_are_allowed_every_rule_gives_a_plan_within_the_capacity(seed):
    model = tiny_line(seed, periods=4) | {"allow_shortages": True}
    network = ls.vary(built(model), {"line.capacity": lambda old: old // 2})
    for rule in RULES:
        assert (ls.apply_rule(network, rule).loads["line"] <= list(network.resources[0].capacity)).all()


@pytest.mark.parametrize(
    ("changes", "verdict", "words"),
    [
        ({}, "np-hard", "travelling salesman"),
        ({"filler.changeovers.time": 1}, "np-hard", "share the capacity of filler"),
        ({"filler.changeovers.time": 1, "filler.capacity": None}, "open", "filler has changeovers"),
    ],
)
def test_describe_knows_changeovers(changes, verdict, words):
    found = ls.describe(bottling(changes))
    assert (found.verdict, words in found.reason) == (verdict, True)
