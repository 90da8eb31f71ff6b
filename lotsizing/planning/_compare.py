"""What the optimum saves against the MRP rules and a planner's own schedules."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import pandas as pd

from lotsizing._errors import InputError
from lotsizing._wording import unknown
from lotsizing.model import Model, arrays_of, check_model
from lotsizing.planning._attempts import Attempt, attempt
from lotsizing.planning._comparison import beside_rules
from lotsizing.planning._plan import Plan
from lotsizing.planning._rules import RULES, run_mrp
from lotsizing.planning._solve import evaluate, solve

_BEST = {"optimal": "optimum", "feasible": "best found"}


def apply_rule(chain: Model, rule: str) -> Plan:
    """Plan as an MRP system does, level by level from the end items, and then level any overloads as a planner would.

    Stock, receipts, firm releases and safety stock are netted, lots are sized by `rule` and rounded up to minimums and
    multiples, and releases are offset by the lead time and kept out of closed periods. What an echelon's own route
    cannot bring in time goes to its alternatives, in their order, and is then lost or late where that is allowed.

    A schedule that keeps every limit stays as it is. In any other, lots are cut to what fits, and what is needed but
    does not fit moves earlier. The plan's `method` is then the rule's name followed by ", levelled". If that
    fails and the model allows shortages, each release is cut to the parts and hours that are there.

    Parameters
    ----------
    rule
        "lot-for-lot", "fixed-quantity" (the economic order quantity), "period-order-quantity", "silver-meal",
        "least-unit-cost", "part-period-balancing", "groff" or "wagner-whitin" (at each echelon alone).

    Raises
    ------
    InfeasibleError
        If the rule's schedule breaks a limit, and levelling does not mend it.
    """
    check_model(chain)
    if not isinstance(rule, str) or rule not in RULES:
        raise InputError(unknown("rule", rule, RULES))
    return Plan._of(run_mrp(chain, arrays_of(chain), rule))


def compare(
    chain: Model,
    *,
    schedules: Mapping[str, Any] | None = None,
    method: str = "auto",
    time_limit: float | None = 60,
    gap: float = 1e-6,
) -> pd.DataFrame:
    """Set each rule of `apply_rule`, and `schedules`, beside the optimum. The other options are those of `solve`.

    Parameters
    ----------
    schedules
        Your own, by name. Each is a `Plan`, or releases as `evaluate` takes them.

    Returns
    -------
    pandas.DataFrame
        A row for the "optimum" ("best found" if it is not proved), each schedule and each rule: status, total_cost,
        the saving and saving_percent of changing to the first row, orders, the reason why one is infeasible, and
        whether a rule's plan had to be levelled. Where the model allows shortages, there is a column for each kind,
        and no saving where the cheaper plan is the shorter one.
    """
    check_model(chain)
    own = _priced(chain, {} if schedules is None else schedules)
    plan = solve(chain, method=method, time_limit=time_limit, gap=gap)
    return beside_rules(plan, _BEST[plan.status], own)


def _priced(chain: Model, schedules: Mapping[str, Any]) -> dict[str, Attempt]:
    if not isinstance(schedules, Mapping):
        raise InputError('schedules is a mapping from names to schedules, such as {"mine": releases}')
    rows = {}
    for name, schedule in schedules.items():
        if name in RULES or name in _BEST.values():
            raise InputError(f"schedules: the table has its own row {name!r}; choose another name")
        try:
            rows[name] = attempt(partial(_evaluated, chain, schedule))
        except InputError as error:
            raise InputError(f"schedule {name!r:.60}: {error}") from None
    return rows


def _evaluated(chain: Model, schedule: Any) -> Plan:
    if not isinstance(schedule, Plan):
        return evaluate(chain, schedule)
    if schedule.chain == chain:
        return evaluate(chain, schedule.releases, schedule.lost_sales, schedule.changeovers)
    # A plan for another model says nothing on which sales to give up here, or in which order to run.
    return evaluate(chain, schedule.releases)
