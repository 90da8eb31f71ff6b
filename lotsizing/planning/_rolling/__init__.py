"""Planning again as time moves on."""

from lotsizing.planning._rolling._changes import PlanChanges, changes
from lotsizing.planning._rolling._forward import roll_forward
from lotsizing.planning._rolling._horizon import RollingPlan, solve_rolling
from lotsizing.planning._rolling._replay import replay

__all__ = ["PlanChanges", "RollingPlan", "changes", "replay", "roll_forward", "solve_rolling"]
