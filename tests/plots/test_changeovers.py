import re

import numpy as np
import pytest

import lotsizing as ls
from lotsizing.plots import plot_changeovers, plot_costs
from tests.bottling import RELEASES, bottling, bottling_plan
from tests.network_plans import bakery_plan


def spans(ax):
    """The start and the end of each bar, in periods from the start of the first."""
    return np.array([path.get_extents().intervalx for path in ax.collections[0].get_paths()]) + 0.5


def test_runs_and_changes_follow_one_another_on_the_scale_of_the_capacity():
    ax = plot_changeovers(bottling_plan())
    hours = [(0, 2), (2, 3), (3, 7), (7, 10), (12, 16), (16, 22), (24, 26), (26, 31), (31, 33)]
    assert 12 * spans(ax) == pytest.approx(np.array(hours))
    assert [text.get_text() for text in ax.texts] == ["water", "cola", "juice", "juice", "water"]
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["changeover", "water", "cola", "juice"]


def test_some_periods_can_be_drawn_alone():
    ax = plot_changeovers(bottling_plan(), first="W2", last="W2")
    assert (len(spans(ax)), ax.get_xlim()) == (2, (0.5, 1.5))


def test_steps_that_take_no_time_on_a_line_without_a_capacity_still_show():
    free = {f"{name}.production.uses.filler": ls.Use() for name in RELEASES}
    model = bottling(free | {"filler.capacity": None, "filler.changeovers": ls.Changeovers(cost=1)})
    bars = spans(plot_changeovers(ls.evaluate(model, RELEASES)))
    assert (len(bars), np.diff(bars).min() > 0, bars.max()) == (12, True, pytest.approx(3))


@pytest.mark.parametrize(
    ("plan", "options", "words"),
    [
        (bakery_plan, {}, "no resource with changeovers"),
        (bottling_plan, {"first": "W9"}, "no period 'W9'"),
        (bottling_plan, {"first": "W3", "last": "W1"}, "swap"),
    ],
)
def test_what_cannot_be_drawn_is_refused(plan, options, words):
    with pytest.raises(ls.InputError, match=words):
        plot_changeovers(plan(), **options)


def test_the_figure_has_the_chart_and_the_costs_have_the_changeovers():
    assert "Runs and changeovers" in [ax.get_title("left") for ax in bottling_plan().plot().axes]
    assert sum(bar.get_width() for bar in plot_costs(bottling_plan()).patches) == 900


def test_the_report_has_the_running_order_and_the_chart_with_names_as_text(tmp_path):
    changes = {"filler.changeovers.time": 1, "juice.production.uses.filler.family": '"><b>'}
    ls.evaluate(bottling(changes), RELEASES).to_html(tmp_path / "plan.html")
    page = (tmp_path / "plan.html").read_text(encoding="utf-8")
    running = re.sub("<[^>]*>", " ", page.partition('id="running">')[2].partition("</section>")[0]).split()
    assert " ".join(running).startswith("Running order in period W1")
    assert "filler run water still 10 0 2 filler change to cola 2 1 filler run cola cola 20 3 4" in " ".join(running)
    assert re.findall('title="([^"]*)"', page)[:2] == ["10 of still (water), taking 2", "Change to cola, taking 1"]
    assert "<b>" not in page
