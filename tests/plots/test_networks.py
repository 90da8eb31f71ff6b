from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pytest

import lotsizing as ls
from lotsizing import plots
from lotsizing.plots._diagram import diagram_of
from tests.network_plans import bakery_plan, large_plan
from tests.plans import one_stage


def _drawn(ax):
    return {artist.get_label(): artist for artist in (*ax.lines, *ax.collections)}


def _bars(ax, label):
    boxes = (path.get_extents() for path in _drawn(ax)[label].get_paths())
    return {round((box.x0 + box.x1) / 2): (box.y0, box.y1) for box in boxes}


def idle_plan(inputs):
    """Nothing is made in a network that has, for each echelon's name, the names of its inputs."""
    echelons = [{"name": name, "production": {"inputs": dict.fromkeys(parts, 1)}} for name, parts in inputs.items()]
    return ls.evaluate(ls.Network(periods=2, echelons=echelons), np.zeros((2, len(inputs))))


def test_a_load_is_drawn_against_its_capacity_and_the_start_of_overtime():
    ax = plots.plot_load(bakery_plan(), "oven")
    assert (_bars(ax, "load"), _bars(ax, "full")) == ({0: (0, 15), 2: (0, 10)}, {1: (0, 20)})
    assert [set(_drawn(ax)[line].get_ydata()) for line in ("capacity", "overtime from")] == [{20}, {16}]


def test_an_unknown_resource_is_bad_input():
    with pytest.raises(ls.InputError, match="did you mean 'oven'"):
        plots.plot_load(bakery_plan(), "ovens")
    with pytest.raises(ls.InputError, match="no resources"):
        plots.plot_load(ls.evaluate(one_stage([1]), [1]), "oven")


def test_alternatives_stand_on_the_releases_and_lost_sales_hang_below():
    ax = plots.plot_releases(bakery_plan(), "south")
    assert (_bars(ax, "buy in"), _bars(ax, "lost sales")) == ({1: (50, 60)}, {1: (-15, 0)})


def test_service_and_costs_have_every_kind():
    late = plots.plot_service(bakery_plan()).containers[1]
    assert (late.get_label(), late[0].get_width()) == ("late", pytest.approx(20 / 190))
    plan = bakery_plan()
    assert sum(bar.get_width() for bar in plots.plot_costs(plan).patches) == pytest.approx(plan.total_cost)


def test_orders_are_shaded_by_their_share_of_the_largest():
    shades = plots.plot_orders(bakery_plan()).collections[0].get_array()
    assert shades.reshape(4, 3).filled(0)[[0, 2]].tolist() == [[1, 0, 0], [0.6, 1, 0.2]]


def test_every_plot_draws_on_the_axes_given_and_takes_names_as_text():
    plan, (figure, axes) = bakery_plan(oven=r"$\oven$", bread=r"$\oops$"), plt.subplots(4)
    for plot, ax in zip((plots.plot_network, plots.plot_orders, plots.plot_service), axes, strict=False):
        assert plot(plan, ax=ax) is ax
    assert plots.plot_load(plan, r"$\oven$", ax=axes[3]) is axes[3]
    figure.draw_without_rendering()
    assert plt.get_fignums() == [figure.number]


@pytest.mark.parametrize("echelons", [5, 500])
def test_a_plan_of_any_size_fits_a_figure_in_which_no_boxes_overlap(echelons):
    plan = large_plan(echelons, periods=12)
    figure = plan.plot()
    assert figure.get_figheight() < 25
    assert sum(ax.get_ylabel() == "load" for ax in figure.axes) == min(len(plan.chain.resources), 6)
    ax = plots.plot_network(plan)
    ax.figure.draw_without_rendering()
    assert min(echelons, 10) <= len(ax.texts) <= 36
    assert not any(a.get_window_extent().overlaps(b.get_window_extent()) for a, b in combinations(ax.texts, 2))


def test_shops_are_grouped_by_their_depot():
    depots = {f"depot {depot}": ["plant"] for depot in range(4)}
    plan = idle_plan({"plant": []} | depots | {f"shop {shop}": [f"depot {shop % 4}"] for shop in range(100)})
    groups = [box.members for box in diagram_of(plan).boxes if box.x == 2]
    assert sorted(groups) == [list(range(5 + depot, 105, 4)) for depot in range(4)]


@pytest.mark.parametrize("seed", range(12))
def test_each_echelon_is_in_one_box_and_each_supply_runs_to_the_right_or_within_a_box(seed):
    rng, count = np.random.default_rng(seed), [3, 30, 300][seed % 3]
    inputs = {row: set(rng.integers(max(row - 1 - seed**2, 0), row, rng.integers(3))) for row in range(1, count)}
    boxes, links, columns, rows = diagram_of(
        idle_plan({str(row): map(str, inputs.get(row, ())) for row in range(count)})
    )
    box_of = {member: box for box in boxes for member in box.members}
    assert sorted(member for box in boxes for member in box.members) == list(range(count))
    joins = [(box_of[part], box_of[row]) for row, parts in inputs.items() for part in parts]
    ends = {(link.x, link.ys[0], link.x + len(link.ys) - 1, link.ys[-1]) for link in links}
    assert ends == {(a.x, a.y, b.x, b.y) for a, b in joins if a is not b}
    assert all(a.x != b.x or abs(a.y - b.y) > 0.999 for a, b in combinations(boxes, 2))
    assert (columns <= 7, rows < 25) == (True, True)


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_plan_without_demand_or_releases_is_drawn_and_reported(tmp_path):
    plan = idle_plan({str(row): [] for row in range(13)})
    plan.plot().draw_without_rendering()
    assert not plots.plot_service(plan).patches
    plan.to_html(tmp_path / "plan.html")
    assert "Nothing is to be released in any period" in (tmp_path / "plan.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("second", "row"),
    [({"lost_sales": 1}, "(lost)"), ({"alternatives": [ls.Production(name="air", lead_time=1, cost=1)]}, "(air)")],
)
def test_a_line_is_drawn_as_flow_in_its_order_with_its_ratios_and_second_source(second, row):
    shop = {"name": "shop", "production": {"inputs": {"part": 2}, "capacity": 4}, "demand": [3, 7, 9], **second}
    network = ls.Network(periods=3, echelons=[shop | {"storage": {"cost": 9}}, {"name": "part", "production": {}}])
    ax = plots.plot_plan_flow(
        ls.evaluate(network, {"part": [6, 8, 8], "shop": [3, 4, 4]} | ({"shop/air": [3, 5, 0]} if "air" in row else {}))
    )
    assert [label.get_text() for label in ax.get_yticklabels()] == ["(source)", "part", "shop", row]
    supplies = sorted(text.get_text() for text in ax.texts if text.get_text().startswith(("+", "−")))
    assert supplies == ["+16", "+22", "−14", "−18", "−6"]


def test_a_large_plan_that_is_short_begins_with_the_stock_of_the_shortest_against_its_target():
    items = [{"name": f"part {n}", "production": {}, "storage": {"safety_stock": n}} for n in range(14)]
    figure = ls.evaluate(ls.Network(periods=2, echelons=items, allow_shortages=True), np.zeros((2, 14))).plot()
    assert figure.get_suptitle().endswith("182 below safety")
    assert [ax.get_title("left") for ax in figure.axes[:2]] == ["part 13", "part 12"]
    assert "target" in [text.get_text() for text in figure.axes[0].get_legend().get_texts()]


def test_a_network_that_branches_is_not_drawn_as_flow():
    with pytest.raises(ls.InputError, match=r"no grid.*plot_network"):
        plots.plot_plan_flow(bakery_plan())


@pytest.mark.parametrize(
    "name", ["plan", "network", "orders", "service", "costs", "plan_flow", "releases", "stock", "load"]
)
def test_a_model_in_place_of_its_plan_is_told_to_be_solved(name):
    named = {"releases": ["bread"], "stock": ["bread"], "load": ["oven"]}.get(name, [])
    with pytest.raises(ls.InputError, match=r"expected a Plan, not Network; ls\.solve"):
        getattr(plots, f"plot_{name}")(bakery_plan().chain, *named)
