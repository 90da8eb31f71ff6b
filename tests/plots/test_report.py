from dataclasses import replace
from html.parser import HTMLParser

import numpy as np

import lotsizing as ls
from tests.network_plans import bakery_plan, large_plan
from tests.plans import one_stage, pass_through, two_stage_plan


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.links, self.texts = [], [], []
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.texts += filter(None, [data.strip()])

    def after(self, text, count):
        start = self.texts.index(text) + 1
        return self.texts[start : start + count]


def _report(plan, folder):
    plan.to_html(folder / "plan.html")
    return Page((folder / "plan.html").read_text("utf-8"))


def test_the_report_gives_the_cost_and_the_saving_against_each_rule(tmp_path):
    chain = one_stage([90, 120, 80, 70], production={"cost": {"setup": 500}}, storage={"cost": 2})
    page = _report(ls.evaluate(chain, [210, 0, 150, 0]), tmp_path)
    assert page.after("Total cost", 1) == ["1,380.00"]
    assert page.after("lot-for-lot", 3) == ["2,000.00", "620.00", "31%"]


def test_a_schedule_that_is_dearer_than_a_rule_is_not_called_a_saving(tmp_path):
    page = _report(ls.evaluate(one_stage([5, 5], storage={"cost": 2}), [10, 0]), tmp_path)
    assert page.after("Extra cost against the best feasible rule", 1) == ["10.00"]


def test_rules_that_break_a_limit_are_shown_with_the_reason_and_no_saving(tmp_path):
    threes = ls.Production(name="threes", multiple=3)
    chain = one_stage([11], production={"multiple": 5}, storage={"capacity": 0}, alternatives=[threes])
    page = _report(ls.evaluate(chain, {"shop": 5, "shop/threes": 6}), tmp_path)
    assert page.after("MRP rules", 1) == ["No plan"]
    assert "can store at most 0" in page.after("lot-for-lot", 1)[0]


def test_a_rule_that_had_to_be_levelled_says_so(tmp_path):
    chain = one_stage([0, 10], production={"capacity": 5}, storage={"cost": 1})
    assert _report(ls.evaluate(chain, [5, 5]), tmp_path).after("lot-for-lot, levelled", 1) == ["5.00"]


def test_the_report_needs_no_other_file_and_takes_names_as_text(tmp_path):
    name = "<script>alert(1)</script>"
    page = _report(two_stage_plan(store=name, periods=[name, "b", "c", "d"], name=name), tmp_path)
    assert page.tags.count("script") == 1
    assert name in page.texts
    assert {link.partition(",")[0] for link in page.links if link[0] != "#"} == {"data:image/png;base64"}


def test_a_long_table_says_what_it_leaves_out(tmp_path):
    page = _report(pass_through(1, range(1, 1151)), tmp_path)
    assert {"50 more rows", "50 more periods"} <= {text.partition(" are left out")[0] for text in page.texts}


def test_the_actions_are_what_is_due_short_and_full(tmp_path):
    page = _report(replace(bakery_plan(), _resource_prices=np.array([[0, 35.0, 2]])), tmp_path)
    assert page.after("4 releases due in period W1", 11)[6:] == ["Make or buy", "flour", "180", "W1", "204.00"]
    assert page.after("Each shortage, by period", 15)[5:] == [
        *("north", "W2", "20", "late", "cheaper"),
        *("south", "W2", "15", "lost", "cheaper"),
    ]
    assert page.after("Capacities that are full", 6)[3:] == ["oven", "W2", "up to 35.00"]
    assert any("worth up to 35.00, in period W2" in text for text in page.texts)


def test_where_nothing_is_due_now_the_next_releases_are_shown(tmp_path):
    page = _report(ls.evaluate(one_stage([0, 0, 4], production={"capacity": 4}), [0, 4, 0]), tmp_path)
    assert page.after("Capacities that are full", 4)[2:] == ["shop: production", "2"]
    assert page.after("Nothing is to be released in 1.", 1) == ["1 release due in period 2"]


def test_the_page_grows_by_less_than_10_kB_an_echelon_and_year(tmp_path):
    large_plan(100).to_html(tmp_path / "plan.html")
    assert (tmp_path / "plan.html").stat().st_size < 100 * 10_000


def test_items_on_lines_that_stand_at_their_overtime_are_reported_as_such(tmp_path):
    overtime = {"kind": "tiers", "breaks": [100], "prices": [0, 77]}
    lines = [ls.Resource(name=name, cost=overtime) for name in ("line A", "line B")]
    items = [
        ls.Echelon(name=f"item {n}", demand=10, production={"cost": 500, "uses": {lines[n % 2].name: 1.00000001}})
        for n in range(20)
    ]
    network = ls.Network(periods=2, echelons=items, resources=lines)
    page = _report(ls.evaluate(network, {item.name: [10, 10] for item in items}), tmp_path)
    text = " ".join(page.texts)
    assert page.after("line A: before overtime", 1) == ["1, 2"]
    assert "line B 10 items" in text
    assert page.texts.count("Make") == 20
    assert not any(words in text for words in ("No capacity is ever full", "e-0", "0.000", "Make or buy"))


def test_groups_are_named_after_their_lines_also_where_some_items_have_a_second_line(tmp_path):
    other = [ls.Production(name="other", uses={"B": 1})]
    items = [
        ls.Echelon(name=f"item {n}", demand=1, production={"uses": {"A": 1}}, alternatives=other * (n % 2))
        for n in range(20)
    ]
    network = ls.Network(periods=1, echelons=items, resources=[ls.Resource(name=name) for name in "AB"])
    text = " ".join(_report(ls.evaluate(network, {item.name: 1 for item in items}), tmp_path).texts)
    assert "A 10 items" in text
    assert "A + B 10 items" in text
