from functools import cache
from itertools import pairwise

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager

import lotsizing as ls
from lotsizing import plots
from tests.chains import random_model
from tests.enumeration import optimum
from tests.plans import one_stage, pass_through, two_stage_plan

FEASIBLE_SEEDS = [seed for seed in range(16) if optimum(random_model(seed, echelons=2)) < np.inf]


def _drawn(ax):
    return {artist.get_label(): artist for artist in (*ax.lines, *ax.collections)}


def _bars(ax):
    boxes = (path.get_extents() for path in _drawn(ax)["released"].get_paths())
    return {round((box.x0 + box.x1) / 2): box.y1 for box in boxes}


def test_the_plot_shows_releases_demand_stock_and_limits_of_each_echelon():
    _, _, releases, stock = two_stage_plan().plot().axes
    assert _bars(releases) == {0: 120, 1: 150}
    assert _drawn(releases)["demand"].get_ydata().tolist() == [90, 120, 80, 70]
    assert set(_drawn(releases)["capacity"].get_ydata()) == {200}
    assert _drawn(stock)["stock"].get_paths()[0].get_extents().y1 == 70
    assert stock.get_ylim()[1] > 150


def test_backlog_and_safety_stock_show_only_where_there_are_any():
    chain = one_stage([3, 0], backlog={"cost": 1}, storage={"safety_stock": [0, 2]})
    assert set(_drawn(plots.plot_stock(ls.evaluate(chain, [0, 5]), "shop"))) == {"stock", "backlog", "least stock"}
    assert set(_drawn(plots.plot_stock(two_stage_plan(), "plant"))) == {"stock"}


def test_a_vast_capacity_does_not_flatten_the_plan():
    ax = plots.plot_releases(ls.evaluate(one_stage([3, 4], production={"capacity": 1e9}), [3, 4]), "shop")
    assert ax.get_ylim()[1] < 5
    assert "capacity (off scale)" in _drawn(ax)


@pytest.mark.parametrize("periods", [["only"], range(1, 53), pd.date_range("2027-01-01", periods=365)])
def test_period_labels_never_overlap(periods):
    figure = pass_through(2, periods).plot()
    figure.draw_without_rendering()
    boxes = [label.get_window_extent() for label in figure.axes[-1].get_xticklabels()]
    assert len(boxes) >= min(len(periods), 5)
    assert all(left.x1 < right.x0 for left, right in pairwise(boxes))


def test_a_very_long_plan_keeps_its_peaks():
    demand = [1] * 9000 + [50] + [1] * 999
    bars = _bars(plots.plot_releases(ls.evaluate(one_stage(demand), demand), "shop"))
    assert len(bars) <= 2000
    assert max(bars, key=bars.get) == pytest.approx(9000, abs=5)


def test_every_plot_draws_on_the_axes_given_and_takes_names_as_text():
    name = r"$\oops$"
    plan = two_stage_plan(store=name, periods=[name, "b", "c", "d"], name=name)
    figure, axes = plt.subplots(3, 2)
    assert plots.plot_plan(plan, axes=axes[:2]) is figure
    assert plots.plot_costs(plan, ax=axes[2, 0]) is axes[2, 0]
    assert plots.plot_plan_flow(plan, ax=axes[2, 1]) is axes[2, 1]
    figure.draw_without_rendering()
    assert plt.get_fignums() == [figure.number]


def test_wrong_axes_and_unknown_echelons_are_bad_input():
    with pytest.raises(ls.InputError, match="give 4"):
        plots.plot_plan(two_stage_plan(), axes=plt.subplots(2)[1])
    with pytest.raises(ls.InputError, match="did you mean 'store'"):
        plots.plot_stock(two_stage_plan(), "stores")


def test_cost_bars_are_stacked_by_kind():
    bars = [(bar.get_x(), bar.get_width()) for bar in plots.plot_costs(two_stage_plan()).patches if bar.get_width()]
    assert bars == [(0, 3120), (0, 510), (3120, 24), (510, 63)]


@pytest.mark.parametrize("seed", FEASIBLE_SEEDS)
def test_a_plans_flow_has_the_supplies_of_its_chains_grid(seed, monkeypatch):
    chain = ls.SupplyChain.model_validate(random_model(seed, echelons=2))
    plan, seen = ls.solve(chain, method="milp"), []
    monkeypatch.setattr("lotsizing.plots._plan_flows.plot_flow", lambda *given, ax: seen.extend(given) or plt.gca())
    plots.plot_plan_flow(plan)
    (drawn, flows), grid = seen, ls.to_grid(chain)
    assert np.array_equal(drawn.supply.flat[1:-1], grid.supply.flat[1:-1])
    assert grid.cost(flows) == pytest.approx(plan.total_cost)


def test_what_a_short_plan_owes_flows_backward_also_at_the_plant_and_to_the_end(monkeypatch):
    plant = ls.Echelon(name="plant", production=ls.Production(capacity=3), demand=[0, 5, 5])
    shop = ls.Echelon(name="shop", demand=[2, 0, 0])
    plan = ls.evaluate(
        ls.SupplyChain(periods=3, echelons=[plant, shop], allow_shortages=True), [[0, 0], [3, 2], [3, 0]]
    )
    seen = []
    monkeypatch.setattr("lotsizing.plots._plan_flows.plot_flow", lambda *given, ax: seen.extend(given) or plt.gca())
    plots.plot_plan_flow(plan)
    assert seen[1]["backward"][1:].tolist() == [[0, 4, 6], [2, 0, 0]]
    assert seen[0].supply[1:, :3].tolist() == [[0, -5, -5], [-2, 0, 0]]


def test_a_plan_on_raw_data_is_drawn_as_flow():
    chain = one_stage([1 / 3, 1 / 3, 1 / 7], production={"capacity": 2 / 3})
    assert "0.666667" in [text.get_text() for text in plots.plot_plan_flow(ls.evaluate(chain, [2 / 3, 0, 1 / 7])).texts]


@pytest.fixture
def font_with_a_rare_letter(tmp_path, monkeypatch):
    """A font that was installed after matplotlib listed the system's, and alone has the letter 𠮷."""
    builder = FontBuilder(1000)
    builder.setupGlyphOrder([".notdef", "rare"])
    builder.setupCharacterMap({ord("𠮷"): "rare"})
    builder.setupGlyf({name: TTGlyphPen(None).glyph() for name in (".notdef", "rare")})
    builder.setupHorizontalMetrics(dict.fromkeys((".notdef", "rare"), (1000, 0)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Rare", "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(tmp_path / "rare.ttf")
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [str(tmp_path / "rare.ttf")])
    monkeypatch.setattr(font_manager.fontManager, "ttflist", list(font_manager.fontManager.ttflist))
    monkeypatch.setattr("lotsizing.plots._fonts._installed", cache(plots._fonts._installed.__wrapped__))


@pytest.mark.filterwarnings("error:Glyph")
def test_names_are_set_in_an_installed_font_that_has_their_letters(font_with_a_rare_letter, caplog):
    plan = two_stage_plan(store="𠮷 1", periods=["1", "2", "𠮷", "4"], name="𠮷")
    swept = pd.DataFrame({"status": "optimal", "total_cost": 1.0}, pd.Index([1, 2], name="𠮷.demand"))
    for drawn in (plan.plot(), plots.plot_costs(plan), plots.plot_plan_flow(plan), plots.plot_sweep(swept)):
        drawn.figure.canvas.draw()
    assert "Rare" in plots.plot_stock(plan, "𠮷 1").get_xticklabels()[2].get_family()
    assert not caplog.records
