"""Solving, and the questions that planners ask around it. Private: import the public names from `lotsizing`."""

from lotsizing.planning._batch import BatchResult
from lotsizing.planning._bottlenecks import bottlenecks
from lotsizing.planning._compare import apply_rule, compare
from lotsizing.planning._describe import describe
from lotsizing.planning._many import solve_many
from lotsizing.planning._pegging import pegging
from lotsizing.planning._plan import Plan
from lotsizing.planning._rolling import PlanChanges, RollingPlan, changes, replay, roll_forward, solve_rolling
from lotsizing.planning._solve import evaluate, solve
from lotsizing.planning._sweep import sweep

__all__ = [
    "BatchResult",
    "Plan",
    "PlanChanges",
    "RollingPlan",
    "apply_rule",
    "bottlenecks",
    "changes",
    "compare",
    "describe",
    "evaluate",
    "pegging",
    "replay",
    "roll_forward",
    "solve",
    "solve_many",
    "solve_rolling",
    "sweep",
]
