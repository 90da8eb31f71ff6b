"""The questions around `solve`, on lines with changeovers."""

import pytest

import lotsizing as ls
from lotsizing.model import arrays_of
from lotsizing.planning._explain._loads import least_loads
from lotsizing.planning._rules import RULES
from tests.bottling import ORDER, RELEASES, bottling, bottling_plan, tiny_line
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


def test_a_plan_is_compared_in_its_own_order():
    mine = bottling_plan({"filler.capacity": 20}, [("filler", "W1", "juice"), *ORDER])
    assert ls.compare(mine.chain, schedules={"mine": mine})["total_cost"].tolist()[:2] == [640, 1200]


def test_what_if_weighs_hours_and_quicker_changes():
    tight = bottling({"filler.capacity": {"W1": 11.5}})
    assert ls.bottlenecks(tight)["saving"].to_dict() == {"filler.capacity": 260}
    assert ls.sweep(tight, "filler.changeovers.time.water.cola", [0.5, 1])["saving"].tolist() == [260, 0]


@pytest.mark.parametrize(
    ("capacity", "words", "shortfall"),
    [
        ([9.5, 12, 12], "In W1, .* at least 10 .* of which changeovers take 1, but it has 9.5", 0.5),
        ([10, 9, 12], "By W2, no plan can serve .* within the capacity of filler", 1),
    ],
)
def test_the_error_names_the_changeovers_that_do_not_fit(capacity, words, shortfall):
    with pytest.raises(ls.InfeasibleError, match=f"{words}.*a changeover of filler takes 1 to 6") as caught:
        ls.solve(bottling({"filler.capacity": capacity}))
    assert [limit.field for limit in caught.value.limits] == ["capacity", "changeovers.time"]
    assert (caught.value.resource, caught.value.shortfall) == ("filler", pytest.approx(shortfall, rel=0.011))


def test_changeovers_are_not_blamed_where_the_line_would_fail_without_them():
    with pytest.raises(ls.InfeasibleError, match="lot rules of juice") as caught:
        ls.solve(bottling({"juice.production.min_lot": 15, "juice.storage.capacity": 0}))
    assert "changeover" not in str(caught.value)


@pytest.mark.parametrize("seed", range(40))
def test_the_time_that_is_said_to_be_needed_is_never_more_than_some_order_takes(seed):
    network = ls.vary(built(tiny_line(seed)), {"line.capacity": None})
    plan = ls.evaluate(network, {each.name: each.demand for each in network.echelons})
    loads = plan.loads["line"].tolist()
    just_enough = {"line.capacity": loads} | {f"{each.name}.storage.capacity": 0 for each in network.echelons}
    arrays = arrays_of(ls.vary(network, just_enough))
    assert all((least <= room).all() for _, least, room in least_loads(arrays, plan._releases.cumsum(axis=1)))
