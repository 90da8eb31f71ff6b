"""The solution methods by name."""

from functools import partial

from lotsizing._errors import InputError
from lotsizing.grid import Grid
from lotsizing.solver._chords import with_chords
from lotsizing.solver._columns import solve_by_columns
from lotsizing.solver._engine import solve_by_engine, suits_engine
from lotsizing.solver._kernels import compiler
from lotsizing.solver._milp import solve_by_milp
from lotsizing.solver._race import Race
from lotsizing.solver._task import Budget, Outcome

METHODS = ("auto", "engine", "columns", "milp")


def check_method(method: str) -> None:
    """Raise InputError unless `method` is one of `METHODS`."""
    if method not in METHODS:
        raise InputError(f"there is no method {method!r}; choose from {', '.join(METHODS)}")


def run(grid: Grid, method: str, budget: Budget) -> tuple[Outcome, str]:
    """Solve `grid`, and say which method did."""
    check_method(method)
    return compiler.or_without(partial(_run, grid, method, budget))


def _run(grid: Grid, method: str, budget: Budget) -> tuple[Outcome, str]:
    if method == "auto":
        rows, columns = grid.shape
        if not (suits_engine(grid) and compiler.can_run((rows - 1) * (columns - 1), budget.clock)):
            return run(grid, "milp", budget)
        race = Race()
        return with_chords(race)(grid, budget), race.winner
    if method == "engine":
        return with_chords(solve_by_engine)(grid, budget), method
    if method == "milp":
        return with_chords(solve_by_milp)(grid, budget), method
    return solve_by_columns(grid, budget), method
