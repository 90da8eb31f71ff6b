"""What a calendar and order days say of the time after the horizon."""

import math

import numpy as np
import pandas as pd
import pytest

import lotsizing as ls

pytestmark = pytest.mark.filterwarnings("error:no pattern")


def rolled(folder, labels, count, **tables):
    """The model of the first `count` labels after a roll through all others, and through tables."""
    demand = pd.DataFrame(0, pd.Index(["desk"], name="item"), labels[:count].strftime("%Y-%m-%d")).to_csv()
    for name, text in (tables | {"demand": demand}).items():
        (folder / f"{name}.csv").write_text(text)
    model = ls.load(folder)
    for label in labels[count:]:
        ls.save(ls.roll_forward(ls.solve(model), demand=pd.DataFrame({"desk": [0]}, [label])), folder / "next.xlsx")
        model = ls.load(folder / "next.xlsx")
    return model


@pytest.mark.parametrize(("freq", "count"), [("D", 3), ("D", 5), ("D", 7), ("B", 5)])
def test_order_days_go_on_from_a_short_horizon_and_holidays_close_only_their_own(freq, count, tmp_path):
    days = pd.date_range("2027-01-04", "2027-01-19", freq=freq)
    items, calendar = "item,holding cost,order days\ndesk,1,Tue Fri\n", "date\n2027-01-08\n2027-01-19\n"
    (desk,) = rolled(tmp_path, days, count, items=items, calendar=calendar).echelons
    wanted = [math.inf if day.day == 15 else 0 for day in days[-count:]]
    assert list(np.broadcast_to(desk.production.capacity, count)) == wanted


def test_a_holiday_after_the_horizon_takes_its_share_of_the_hours_and_of_the_overtime(tmp_path):
    tables = {
        "items": "item,holding cost\ndesk,1\n",
        "resources": "resource,capacity,overtime,overtime cost\nsaw,100,20,5\n",
        "routing": "item,resource,time per unit\ndesk,saw,1\n",
        "calendar": "date\n2027-01-20\n2027-02-03\n",
    }
    (saw,) = rolled(tmp_path, pd.date_range("2027-01-04", periods=6, freq="7D"), 3, **tables).resources
    assert (saw.capacity, saw.cost.breaks) == ((120, 96, 120), ((100, 80, 100),))
