"""A made-up filling line's changeovers, as a list and as a matrix."""

import pandas as pd
import pytest

import lotsizing as ls
from tests.reading.tables import WEEKS, echelon, load, refusal, told

LINE = {
    "items": "item,holding cost / still,1 / sparkling,1 / cola,1 / juice,1",
    "demand": f"item,{WEEKS} / still,1,2,3,4",
    "routing": "item,resource,time per unit,family / still,filler,1,water / sparkling,filler,1,Water / cola,filler,1, "
    "/ juice,filler,1,",
    "resources": "resource,capacity (h) / filler,80",
}
TIMES = {"water": {"cola": 1, "juice": 2}, "cola": {"water": 6, "juice": 4}, "juice": {"water": 5, "cola": 4}}
BODY = "water,,1,2 / cola,6,,4 / juice,5,4,"


def changeovers(**tables):
    return load(**LINE | tables).resources[0].changeovers


@pytest.mark.parametrize(
    "text",
    [
        "resource,from,to,time / " + " / ".join(f"filler,{a},{b},{TIMES[a][b]}" for a in TIMES for b in TIMES[a]),
        "From family,To family,Minutes / " + " / ".join(f"{a},{b},{60 * TIMES[a][b]}" for a in TIMES for b in TIMES[a]),
        "from,to,time / ,,4 / water,cola,1 / water,juice,2 / ,water,5 / cola,water,6",
        f",water,cola,juice / {BODY}",
        f"from \\ to,water,cola,juice / {BODY}",
        f"filler,WATER,Cola,juice / {BODY}",
        "Hours to change the line / ,to / from,juice,water,cola / water,2,x,1 / cola,4,6,- / juice,0,5,4",
        "to \\ from,water,cola,juice / water,,6,5 / cola,1,,4 / juice,2,4,",
        "resource,from (min),water,cola,juice / filler,water,,60,120 / ,cola,360,,240 / ,juice,300,240,",
    ],
)
def test_a_list_and_a_matrix_give_the_same_changeovers(text):
    assert changeovers(changeovers=text) == ls.Changeovers(time=TIMES, carry_over=True)


def test_a_row_without_from_or_to_holds_for_any_change():
    text = "resource,to,time,cost / filler,water,3, / filler,cola,1, / filler,juice,, / filler,,,300"
    assert changeovers(changeovers=text) == ls.Changeovers(time={"water": 3, "cola": 1, "juice": 0}, cost=300)


def test_a_second_matrix_holds_the_costs_and_the_resource_says_what_it_is_set_up_for():
    found = changeovers(
        changeovers="time / 2",
        changeover_costs=f",water,cola,juice / {BODY}",
        resources="resource,capacity,carry over,set up for / filler,80,yes,COLA",
    )
    assert found == ls.Changeovers(time=2, cost=TIMES, carry_over=True, initial="cola")


def test_a_square_dataframe_is_a_matrix():
    frames = {
        "items": pd.DataFrame({"item": list(TIMES)}),
        "demand": pd.DataFrame({"item": ["cola"], "W1": [1], "W2": [2]}),
        "routing": pd.DataFrame({"item": list(TIMES), "resource": "filler", "time per unit": 1}),
        "resources": pd.DataFrame({"resource": ["filler"]}),
        "changeovers": pd.DataFrame.from_dict(TIMES, orient="index"),
    }
    assert ls.load(frames).resources[0].changeovers.time == TIMES


def test_one_matrix_serves_each_line_with_its_own_families():
    network = load(
        **LINE
        | {
            "routing": "item,resource,time per unit,family / still,one,1,water / cola,one,1,cola / cola,two,1,cola "
            "/ juice,two,1,juice / juice,truck,1,",
            "resources": "resource / one / two / truck",
            "changeovers": f",water,cola,juice / {BODY}",
        }
    )
    assert [own.changeovers and own.changeovers.time for own in network.resources] == [
        {"water": {"cola": 1}, "cola": {"water": 6}},
        {"cola": {"juice": 4}, "juice": {"cola": 4}},
        None,
    ]


def test_a_new_bill_is_no_new_family():
    bom = "item,component,quantity,valid from,valid to / cola,still,1,,2027-01-17 / cola,still,2,2027-01-18,"
    cola = echelon(load(**LINE, bom=bom, changeovers="time / 2"), "cola")
    assert [own.uses["filler"].family for own in (cola.production, *cola.alternatives)] == ["cola", "cola"]


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"changeovers": "to,time / watter,1"}, "cell A2: there is no family 'watter' in the routing of 'filler'; did"),
        ({"changeovers": "to,time / water,1"}, "'filler' has no time for 'to cola', 'to juice'"),
        ({"changeovers": f",water,cola,juice / {BODY.replace('6', '')}"}, "no time for 'cola to water'"),
        ({"changeovers": f",water,cola,juice / {BODY.replace('6', 'never')}"}, "cell B3 holds 'never'"),
        ({"changeovers": f",water,cola,juice / {BODY}3"}, "cell D4: from a family to itself is no change"),
        ({"changeovers": "time / 1 / 2"}, "listed twice"),
        ({"changeovers": "resource,time / filer,1"}, "did you mean 'filler'?"),
        ({"changeovers": "resource,note / filler,long"}, "no column 'time' or 'cost'"),
        (
            {"changeovers": f",water,cola,juice / {BODY}", "resources": "resource,carry over / filler,no"},
            "cell B2: 'filler' must know what ran last",
        ),
        ({"routing": LINE["routing"] + " / still,filler,1,cola"}, "cell D6: another row puts 'still' in the family"),
        ({"changeovers": f",water,cola,juice / {BODY.replace('6', '60')}"}, "juice is a short cut"),
    ],
)
def test_what_is_missing_or_unknown_is_refused_by_name(tables, words):
    assert words in refusal(**LINE | tables)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"resources": "resource,carry over / filler,yes"}, "only a changeover is carried over"),
        ({"resources": "resource,capacity / filler,80", "changeovers": "time (min) / 30"}, "give the resources a col"),
    ],
)
def test_what_may_be_meant_otherwise_is_warned_of(tables, words):
    assert words in told(**LINE | tables)[1]
