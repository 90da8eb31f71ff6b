"""The plan that is least short."""

import warnings

import numpy as np
import pandas as pd
import pytest

import lotsizing as ls
from tests.chains import random_model
from tests.exported import exported
from tests.network_plans import workshop
from tests.networks import built, random_network
from tests.short_plants import least_short, tiny_plant

FLAG = {"allow_shortages": True}


@pytest.mark.parametrize("seed", range(60))
def test_the_plan_is_as_short_and_as_dear_as_enumeration_says(seed):
    model = tiny_plant(seed)
    if (best := least_short(model)) is None:
        with pytest.raises(ls.InfeasibleError, match="allow_shortages"):
            ls.solve(built(model))
        return
    plan, (*short, cost) = ls.solve(built(model)), best
    assert plan.status == "optimal"
    found = [*plan.unavoidable["quantity"].round(4).tolist()[:3], round(plan.total_cost, 4)]
    if any(each["production"].get("firm") or "lost_sales" in each for each in model["echelons"]):
        # Cut firm releases and lost sales need not be whole, and then no enumeration has them all.
        is_whole = all(np.allclose(table, table.round()) for table in (plan.releases, plan.lost_sales))
        assert found == [*short[:3], cost] or (found < [*short[:3], cost] and not is_whole)
    else:
        assert found == [*short[:3], cost]
        assert plan.unavoidable.loc["below safety", "quantity"] <= short[3] + 1e-5
    assert ls.evaluate(plan.chain, plan.releases, plan.lost_sales).total_cost == pytest.approx(plan.total_cost)


@pytest.mark.parametrize("seed", range(40))
def test_the_flag_always_gives_a_plan_and_changes_none_that_serves_all_demand(seed):
    model = random_network(seed, echelons=4, periods=4, sourcing=True) if seed % 3 else random_model(seed, rules=True)
    flagged = built(model | FLAG)
    plan = ls.solve(flagged)
    with warnings.catch_warnings(action="ignore"):
        hurried = ls.solve(flagged, time_limit=0)
    assert hurried.total_cost >= 0
    try:
        strict = ls.solve(built(model))
    except ls.InfeasibleError:
        assert plan.unavoidable["quantity"].any()
    else:
        if strict.shortages.empty:
            assert plan.total_cost == pytest.approx(strict.total_cost, rel=3e-6)
            assert not plan.unavoidable["quantity"].any()


def test_a_short_chain_is_still_proved_by_the_engine():
    demand = np.random.default_rng(0).integers(20, 90, 40)
    plant = ls.Echelon(
        name="plant", production=ls.Production(cost=ls.FixedCharge(setup=300), capacity=300, lead_time=2)
    )
    truck = ls.Transport(cost=ls.Batches(size=70, per_batch=40), lead_time=1)
    store = ls.Echelon(name="store", transport=truck, storage=ls.Storage(cost=1, initial=30), demand=demand)
    plan = ls.solve(ls.SupplyChain(periods=40, echelons=[plant, store], allow_shortages=True))
    assert (plan.status, plan.method) == ("optimal", "engine")
    assert plan.shortages["quantity"].sum() == (demand[:3].cumsum() - 30).clip(0).sum()


def test_safety_stock_is_used_before_a_customer_is_turned_away():
    shop = ls.Echelon(
        name="shop",
        production=ls.Production(lead_time=2),
        storage=ls.Storage(initial=25, safety_stock=20),
        demand=10,
        lost_sales=50,
    )
    plan = ls.solve(ls.SupplyChain(periods=4, echelons=[shop], allow_shortages=True))
    assert plan.stock["shop"].tolist()[:2] == [15, 5]
    assert set(plan.shortages["kind"]) == {"below safety"}


def test_each_shortage_names_its_root_cause_through_the_bill():
    plan = ls.solve(workshop())
    assert plan.shortages.groupby("echelon")["cause"].unique().map(list).to_dict() == {
        "desk": ["top.production.lead_time"],
        "shelf": ["saw.capacity"],
    }
    assert plan.causes["late"].to_dict() == {"top.production.lead_time": 26, "saw.capacity": 6}
    assert plan.unavoidable.loc["late"].tolist() == [32, 32]
    assert "Late: 32, added up over the periods. No plan has less." in repr(plan)
    assert "come from 1 lead time and 1 resource" in repr(plan)


def eased(path):
    """A limit that no longer binds, as a change for `vary`."""
    return {path: {"lead_time": 0, "firm": {}, "minimum": 0}.get(path.rpartition(".")[2])}


def test_easing_the_named_limits_helps():
    tried = 0
    for seed in range(1, 60, 2):
        unpriced = tiny_plant(seed)
        for echelon in unpriced["echelons"]:
            echelon |= {"backlog": None, "lost_sales": None}
        plan = ls.solve(built(unpriced))
        short = plan.shortages.query("cause != 'cheaper'")
        if plan.unavoidable["quantity"].any() and len(short):
            first, model, before = short.iloc[0], plan.chain, plan.unavoidable["quantity"].round(4).tolist()
            # Several limits may block one release, and each is named once those before it are gone.
            for _ in range(6):
                plan = ls.solve(
                    model := ls.vary(model, {k: v for cause in short["cause"] for k, v in eased(cause).items()})
                )
                if (short := plan.shortages.query("cause != 'cheaper'")).empty:
                    break
            assert plan.unavoidable["quantity"].round(4).tolist() < before, (seed, first)
            tried += 1
    assert tried > 15


@pytest.mark.parametrize("cause", ["top.production.lead_time", "saw.capacity"])
def test_easing_one_cause_ends_just_its_shortages(cause):
    assert ls.solve(workshop(**eased(cause))).causes.index.tolist() == list(
        {"top.production.lead_time", "saw.capacity"} - {cause}
    )


def test_in_a_chain_of_whole_numbers_too_the_cause_is_found_at_the_supplier():
    plant = ls.Echelon(name="plant", production=ls.Production(lead_time=2), storage=ls.Storage(initial=2))
    plan = ls.solve(ls.SupplyChain(periods=3, echelons=[plant, ls.Echelon(name="shop", demand=2)], **FLAG))
    assert plan.causes["late"].to_dict() == {"plant.production.lead_time": 2}


def test_a_machine_is_named_where_each_level_fits_it_alone_but_not_both_together():
    part = ls.Echelon(name="part", production=ls.Production(uses={"saw": 1}, multiple=3))
    box = ls.Echelon(name="box", production=ls.Production(uses={"saw": 1}, inputs={"part": 1}, multiple=3), demand=3)
    saw = ls.Resource(name="saw", capacity=4)
    plan = ls.solve(ls.Network(periods=1, echelons=[part, box], resources=[saw], allow_shortages=True))
    assert plan.causes["late"].to_dict() == {"saw.capacity": 3}


def test_a_shortage_that_is_chosen_for_its_price_says_so():
    item = ls.Echelon(name="item", production=ls.Production(cost=9), demand=5, lost_sales=1)
    assert ls.solve(ls.SupplyChain(periods=2, echelons=[item])).causes.index.tolist() == ["cheaper"]


def test_a_firm_release_is_cut_to_its_parts_and_says_which():
    plan = ls.solve(workshop(**{"desk.production.firm": {1: 15}, "desk.production.multiple": 10}))
    cut = plan.shortages.query("kind == 'firm cut'")
    assert cut[["echelon", "quantity", "cause"]].to_numpy().tolist() == [["desk", 3, "top.production.lead_time"]]


def test_evaluate_takes_a_short_schedule_but_not_one_that_uses_what_is_not_there():
    nothing = {"top": 0, "desk": 0, "shelf": 0}
    plan = ls.evaluate(workshop(), nothing)
    assert plan.unavoidable.loc["late", "quantity"] == 150 + 114
    assert np.isnan(plan.unavoidable.loc["late", "unavoidable"])
    with pytest.raises(ls.InfeasibleError, match="top runs 1 short"):
        ls.evaluate(workshop(), nothing | {"desk": [13, 0, 0, 0, 0]})


def test_a_receipt_is_pulled_in_for_a_shortage_further_down_the_bill():
    plan = ls.solve(workshop(**{"top.receipts": [0, 0, 20, 0, 0]}))
    assert plan.advice.iloc[0].tolist()[:6] == ["top", 3, 20, "pull in", 2, "desk: 8 late in 2"]
    assert "desk" not in set(ls.solve(workshop(**{"top.receipts": [0, 20, 0, 0, 0]})).shortages["echelon"])


def test_following_all_advice_to_push_out_or_cancel_adds_no_shortage_and_saves_what_it_says():
    followed = set()
    for seed in range(30):
        model = tiny_plant(seed) | FLAG
        for echelon in model["echelons"]:
            echelon["receipts"] = np.random.default_rng(seed).integers(0, 6, model["periods"])
            echelon["storage"].pop("capacity", None)
        plan = ls.solve(built(model))
        advice, receipts = (
            plan.advice.query("action != 'pull in'"),
            {each["name"]: each["receipts"] for each in model["echelons"]},
        )
        for row in advice.itertuples():
            receipts[row.echelon][row.due - 1] -= row.quantity
            if row.action == "push out":
                receipts[row.echelon][row.to - 1] += row.quantity
        after = ls.evaluate(built(model), plan.releases, plan.lost_sales)
        pd.testing.assert_frame_equal(after.shortages.drop(columns="cause"), plan.shortages.drop(columns="cause"))
        assert after.total_cost == pytest.approx(plan.total_cost - advice["saving"].sum())
        followed |= set(advice["action"])
    assert followed == {"push out", "cancel"}


def test_without_the_flag_the_error_counts_the_echelons_and_advises_no_lost_sales_for_a_safety_stock():
    items = [
        ls.Echelon(
            name=f"part {n}",
            production=ls.Production(lead_time=1),
            storage=ls.Storage(initial=1, safety_stock=n + 2),
            demand=1,
        )
        for n in range(7)
    ]
    with pytest.raises(
        ls.InfeasibleError, match=r"7 echelons fall short, most of all part 6 by 8.*allow_shortages"
    ) as error:
        ls.solve(ls.Network(periods=3, echelons=items))
    assert "lost sales" not in str(error.value)


def test_without_the_flag_the_error_counts_the_resources_too():
    with pytest.raises(ls.InfeasibleError, match=r"1 echelon falls short: top by 18; and 1 resource .*: saw by 4\."):
        ls.solve(workshop(allow_shortages=False))


def test_a_safety_stock_that_could_be_kept_at_the_customers_expense_is_not_called_unavoidable():
    storage = ls.Storage(initial=10, safety_stock=10)
    shop = ls.Echelon(name="shop", production=ls.Production(capacity=0), storage=storage, demand=4, lost_sales=50)
    plan = ls.solve(ls.SupplyChain(periods=1, echelons=[shop], allow_shortages=True))
    assert "Below safety: 4, added up over the periods. No plan that serves all it can has less." in repr(plan)


def test_every_rule_gives_a_plan_that_says_how_short_it_is_and_saves_nothing_by_that():
    table = ls.compare(workshop(), schedules={"idle": {"top": 0, "desk": 0, "shelf": 0}})
    assert table["total_cost"].notna().all()
    assert (table["late"] >= 32).all()
    assert table.loc["idle", "reason"] == "it is short: 264 late"
    assert table.loc["idle", "total_cost"] < table.loc["optimum", "total_cost"]
    assert np.isnan(table.loc["idle", "saving"])


@pytest.mark.parametrize("seed", range(1, 40, 2))
def test_rules_pegging_and_the_export_agree_with_a_short_plan(seed, tmp_path):
    plan = ls.solve(built(tiny_plant(seed)))
    rule = ls.apply_rule(plan.chain, "silver-meal")
    assert rule.unavoidable["quantity"].round(4).tolist()[:3] >= plan.unavoidable["quantity"].round(4).tolist()[:3]
    pegged = ls.pegging(plan).query("source == 'release'").groupby("echelon")["quantity"].sum()
    assert pegged.reindex(plan.releases.columns, fill_value=0).tolist() == pytest.approx(plan.releases.sum().tolist())
    assert exported(plan.chain, tmp_path / "plant.lp")[0] == pytest.approx(plan.total_cost, abs=1e-4)


def test_what_if_says_what_is_left_of_the_lateness():
    swept = ls.sweep(workshop(), "saw.capacity", [6, 8, 10])
    assert (swept["late"].tolist(), swept["saving"].tolist()) == ([50, 32, 26], [0, 0, 0])
    assert ls.bottlenecks(workshop(), increase=0.25)["late"].to_dict() == {"saw.capacity": 26}
    assert ls.solve_many({"one": workshop()}).summary.loc["one", "reason"] == "it is short: 32 late"


def test_goods_that_are_made_only_to_save_storage_get_a_warning_with_the_remedy():
    desk = ls.Echelon(name="desk", production=ls.Production(inputs={"top": 1}, lead_time=2), demand=[0, 0, 10])
    top = ls.Echelon(name="top", production=ls.Production(cost=1), storage=ls.Storage(cost=1, initial=100))
    with pytest.warns(ls.OddOrderWarning, match="90 of desk are released for no demand.*set hold_in_transit"):
        ls.solve(network := ls.Network(periods=3, echelons=[top, desk]))
    with warnings.catch_warnings(action="error"):
        plan = ls.solve(ls.vary(network, {"hold_in_transit": True, "desk.storage.cost": 1.5}))
    assert plan.releases["desk"].sum() == 10


def test_a_large_lot_for_the_last_unit_gets_a_warning():
    item = ls.Echelon(
        name="bolt", production=ls.Production(min_lot=500), storage=ls.Storage(cost=1, initial=29), demand=10
    )
    with pytest.warns(
        ls.OddOrderWarning, match="a whole lot of 500 of bolt is released in 3 for the last 1 .*allow_final"
    ):
        ls.solve(ls.SupplyChain(periods=3, echelons=[item]))


def test_a_minimum_with_a_setup_is_refused():
    with pytest.raises(ls.InputError, match=r"shelf\.production\.uses\.saw\.setup.*remove the setup, or the minimum"):
        workshop(**{"saw.minimum": 2, "shelf.production.uses.saw.setup": 1})


def test_a_capacity_that_is_never_full_and_costs_nothing_is_a_bottleneck_if_it_makes_demand_late():
    box = ls.Echelon(name="box", production=ls.Production(uses={"saw": 1}, multiple=5), demand=5)
    network = ls.Network(periods=1, echelons=[box], resources=[ls.Resource(name="saw", capacity=4)], **FLAG)
    assert ls.bottlenecks(network, increase=0.25)["late"].to_dict() == {"saw.capacity": 0}


def test_no_saving_is_claimed_against_a_rule_that_overfills_a_store_to_serve_more():
    storage = ls.Storage(cost=1, capacity=0)
    shop = ls.Echelon(name="shop", production=ls.Production(min_lot=10), storage=storage, demand=4)
    rule = ls.compare(ls.SupplyChain(periods=1, echelons=[shop], **FLAG), schedules={"mine": [10]}).loc["mine"]
    assert (rule["late"], rule["total_cost"], np.isnan(rule["saving"])) == (0, 6, True)


def test_a_printed_plan_says_what_pulling_a_receipt_in_spares():
    assert "desk: 8 late in 2" in repr(ls.solve(workshop(**{"top.receipts": [0, 0, 10, 0, 0]})))


def test_a_part_that_is_short_of_its_safety_stock_alone_is_told_of_the_price_for_it():
    changes = {"allow_shortages": False, "top.storage.safety_stock": 20, "desk.demand": 0, "saw.capacity": 10}
    with pytest.raises(ls.InfeasibleError, match="give the safety stock a below_safety_cost"):
        ls.solve(workshop(**changes))


@pytest.mark.parametrize(("made", "cause"), [(7.99, "saw.capacity"), (7, "cheaper")])
def test_a_machine_that_is_all_but_full_is_the_cause_of_lateness_without_a_price(made, cause):
    plan = ls.evaluate(workshop(**{"desk.demand": 0}), {"top": 0, "desk": 0, "shelf": [made, made, made, made, 0]})
    assert plan.shortages["cause"].iloc[0] == cause
