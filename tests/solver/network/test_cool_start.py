"""The first thing that a search does with a start."""

import pytest

import lotsizing as ls
from lotsizing.solver._network import _search
from tests.networks import built, random_tree


@pytest.mark.filterwarnings("ignore::lotsizing.NotProvedWarning")
def test_a_start_is_improved_before_any_way_has_a_turn(monkeypatch):
    model = built(random_tree(1, echelons=12, periods=14))
    start = ls.apply_rule(model, "lot-for-lot")
    monkeypatch.setattr(_search.Scheduler, "run", lambda *_: None)
    assert ls.solve(model, start=start).total_cost < ls.solve(model, start=start, time_limit=0).total_cost
