"""The one door to HiGHS. Nothing else imports it.

HiGHS fixes its number of threads at the first run on a thread, and refuses any other number there afterwards. So every
run gets a thread of its own, which leaves the caller's as it was, and free to keep the time and to take Ctrl-C.
"""

import itertools
import locale
import math
import re
import tempfile
import threading
from collections.abc import Callable, Generator
from concurrent.futures import wait
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np

from lotsizing._arrays import Floats, Ints
from lotsizing._unbroken import unbroken
from lotsizing.solver._program import Program
from lotsizing.solver._task import Budget
from lotsizing.solver._threads import in_thread

_POLL_SECONDS = 0.1
_GRACE_SECONDS = 0.3
_PIVOTS_AT_A_TIME = 3000
_ROUND_SECONDS, _LOOK_SECONDS, _STRIDE = 0.005, 0.003, 0.02
"""A search's *effort* at 10,000 coefficients: for its first round of cuts, a look at its interrupt, and a stride."""
_OPTIONS = {"threads": 1, "small_matrix_value": 1e-12, "large_matrix_value": math.inf, "mip_abs_gap": 0.0}

Status = Literal["optimal", "infeasible", "stopped", "failed"]
_STATUSES: dict[str, Status] = {
    **dict.fromkeys(("kOptimal", "kModelEmpty"), "optimal"),
    **dict.fromkeys(("kInfeasible", "kUnboundedOrInfeasible"), "infeasible"),
    **dict.fromkeys(("kTimeLimit", "kIterationLimit", "kSolutionLimit", "kInterrupt", "kHighsInterrupt"), "stopped"),
    "kObjectiveBound": "stopped",
}


@dataclass
class Answer:
    """HiGHS's best values so far, and its bound: infinite if it calls the program infeasible, and none if it failed.

    A linear program that is solved also has `duals`: what raising each constraint's limit by 1 would cost.
    """

    status: Status = "stopped"
    values: Floats | None = None
    bound: float = -math.inf
    duals: Floats | None = None
    pivots: int = 0
    effort: float = 0.0


class Highs:
    """A silent, single-threaded HiGHS that holds `program`, with its costs in units of `money`.

    Parameters
    ----------
    relaxed
        Integers need not be whole.
    warm
        The program is linear, and is to be changed and solved again, each time from the last basis.
    """

    def __init__(
        self, program: Program, *, money: float = 1.0, named: bool = False, relaxed: bool = False, warm: bool = False
    ) -> None:
        with unbroken():
            import highspy

        self._highs, self._warm, self._has_bound = highspy.Highs(), warm, True
        self._highs.silent()
        self._set(**_OPTIONS, **{"presolve": "off", "simplex_iteration_limit": _PIVOTS_AT_A_TIME} if warm else {})
        self._stop, self._latest, self._busy = threading.Event(), Answer(), False
        self._suggested: Floats | None = None
        self._basis: Any = None
        self._paused, self._resumed, self._effort, self._stride = threading.Event(), threading.Event(), 0.0, math.inf
        if self._highs.passModel(_model_of(program, money, named, relaxed)) == highspy.HighsStatus.kError:
            raise AssertionError("HiGHS refused the program; please report this model")

    def change_costs(self, variables: Ints, costs: Floats) -> None:
        self._change(self._highs.changeColsCost, variables, costs)

    def change_ranges(self, variables: Ints, lower: Floats | Ints, upper: Floats | Ints) -> None:
        self._change(self._highs.changeColsBounds, variables, lower, upper)

    def change_limits(self, constraints: Ints, lower: Floats | Ints, upper: Floats | Ints) -> None:
        self._change(self._highs.changeRowsBounds, constraints, lower, upper)  # type: ignore[attr-defined]

    def suggest(self, variables: Ints, values: Floats) -> None:
        """Give the search values to start from.

        HiGHS completes those of only some variables by a search among the others, and reports that search's bound as
        if it were the program's. So no answer then has a bound.
        """
        self._has_bound = len(variables) == self._highs.getNumCol()
        self._suggested = values if self._busy else None
        self._change(self._highs.setSolution, variables, values)

    def run(self, budget: Budget, watch: Callable[[Answer], None] | None = None, **options: Any) -> Answer:
        """Solve, and show `watch` the answer so far from time to time. A failure is also noted in `budget`.

        HiGHS looks at its clock and its interrupt only between tasks, some of which take seconds. So this returns on
        time regardless, and leaves HiGHS to stop at its next look.
        """
        self._stride = math.inf
        *_, answer = self._answers(budget, watch, options)
        return answer

    def stepwise(self, budget: Budget, **options: Any) -> Generator[Answer, None, None]:
        """`run` a search, and give the answer so far from time to time. HiGHS waits meanwhile, and takes suggestions.

        It pauses by its effort and not by the clock, so the answers do not depend on timing.
        """
        self._stride = _STRIDE
        return self._answers(budget, None, options)

    def _answers(
        self, budget: Budget, watch: Callable[[Answer], None] | None, options: dict[str, Any]
    ) -> Generator[Answer, None, None]:
        if budget.remaining <= 0 or self._busy:
            yield Answer()
            return
        self._set(time_limit=self._highs.getRunTime() + budget.remaining, **options)
        self._stop.clear()
        self._paused.clear()
        self._latest, self._busy = Answer(), True
        running = in_thread(self._work)
        try:
            while self._busy and budget.remaining > 0:
                if not self._paused.wait(_POLL_SECONDS) and watch:
                    watch(self._latest)
                elif self._paused.is_set() and self._busy:
                    yield replace(self._latest, effort=self._effort)
                    self._effort = 0.0
                    self._paused.clear()
                    self._resumed.set()
        finally:
            self._stop.set()
            self._resumed.set()
        if wait([running], _GRACE_SECONDS).not_done:
            yield replace(self._latest)
            return
        status, fault = self._highs.getModelStatus(), running.exception()
        if fault or status.name not in _STATUSES:
            short = status.name == "kMemoryLimit" or isinstance(fault, MemoryError)
            what = fault or self._highs.modelStatusToString(status).lower()
            budget.faults.append("HiGHS ran out of memory" if short else f"HiGHS failed ({what})")
            yield Answer("failed", self._latest.values)
        else:
            yield self._answer(_STATUSES[status.name])

    def settle(self) -> Floats:
        """Note the basis of a linear program that is solved, and give what raising each variable would cost."""
        self._basis = self._highs.getBasis()
        return np.array(self._highs.getSolution().col_dual)

    def go_back(self) -> None:
        """Let the next run start from the basis that was noted."""
        if self._basis and not self._busy:
            self._highs.setBasis(self._basis)

    def text(self, suffix: str) -> bytes:
        """The program in the format of ".mps" or ".lp" files. Raises OSError if its draft cannot be written."""
        with tempfile.TemporaryDirectory() as folder:
            draft = Path(folder, f"program{suffix}")
            self._highs.writeModel(str(draft))
            content = draft.read_bytes()
        # HiGHS does not notice a full disk, so the last word of the format shows that the file is whole.
        if not content.rstrip().endswith((b"ENDATA", b"end")):
            raise OSError(f"its draft in {tempfile.gettempdir()} was cut short")
        # It also writes the locale's decimal mark. Names hold commas too, but none starts with a digit.
        mark = re.escape(str(locale.localeconv()["decimal_point"]).encode())
        return re.sub(rb"(?<!\S)([-+]?\d+)" + mark + rb"(?=\d)", rb"\1.", content)

    def _work(self) -> None:
        highs = self._highs
        # A call into Python at every pivot would cost a warm solve more than its work, so that pauses instead.
        callbacks = {} if self._warm else self._callbacks()
        try:
            for event, callback in callbacks.items():
                getattr(highs, event).subscribe(callback)
            highs.run()
            while self._warm and highs.getModelStatus().name == "kIterationLimit" and not self._stop.is_set():
                highs.run()
        finally:
            for event in callbacks:
                getattr(highs, event).clear()
            self._busy = False
            self._paused.set()

    def _callbacks(self) -> dict[str, Callable[[Any], None]]:
        size = self._highs.getNumNz() / 1e4

        rounds = itertools.count(1)

        def note_values(event: Any) -> None:
            self._latest.values = np.array(event.data_out.mip_solution)

        def note_bound(event: Any) -> None:
            if self._has_bound and math.isfinite(event.data_out.mip_dual_bound):
                self._latest.bound = event.data_out.mip_dual_bound
            self._effort += _LOOK_SECONDS * size**0.4
            if self._effort >= self._stride:
                self._resumed.clear()
                self._paused.set()
                while not (self._stop.is_set() or self._resumed.wait(_POLL_SECONDS)):
                    pass
            heed_stop(event)

        def pass_on(event: Any) -> None:
            if event.data_out.mip_node_count == 0:
                self._effort += _ROUND_SECONDS * size**0.8 * min(next(rounds), 20)
            if self._suggested is not None:
                event.data_in.setSolution(self._suggested)
                self._suggested = None

        def heed_stop(event: Any) -> None:
            event.interrupt(self._stop.is_set())

        return {
            "cbMipImprovingSolution": note_values,
            "cbMipInterrupt": note_bound,
            "cbMipUserSolution": pass_on,
            "cbSimplexInterrupt": heed_stop,
            "cbIpmInterrupt": heed_stop,
        }

    def _answer(self, status: Status) -> Answer:
        if status == "infeasible":
            return Answer(status, None, math.inf)
        answer, info = replace(self._latest, status=status), self._highs.getInfo()
        answer.pivots = info.simplex_iteration_count
        if status == "optimal" or info.primal_solution_status == 2:
            answer.values = np.array(self._highs.getSolution().col_value)
        if info.mip_node_count < 0:
            answer.bound = info.objective_function_value if status == "optimal" else -math.inf
            if status == "optimal" and not self._warm:
                answer.duals = np.array(self._highs.getSolution().row_dual)
        elif self._has_bound and math.isfinite(info.mip_dual_bound):
            answer.bound = info.mip_dual_bound
        return answer

    def _change(self, method: Any, numbers: Ints, *values: Floats | Ints) -> None:
        # A run that has outlived its time must not see its program change. Nor is it run again.
        if not self._busy:
            method(numbers.size, numbers.astype(np.int32), *(each.astype(float) for each in values))

    def _set(self, **options: Any) -> None:
        for name, value in options.items():
            if self._highs.setOptionValue(name, value).name == "kError":
                raise AssertionError(f"HiGHS refused {name} = {value!r}; please report this")


def _model_of(program: Program, money: float, named: bool, relaxed: bool) -> Any:
    import highspy

    model = highspy.HighsLp()
    model.col_lower_, model.col_upper_, cost, integer = program.columns.fields()
    model.row_lower_, model.row_upper_ = program.rows.fields()
    model.num_col_, model.num_row_ = program.columns.count, program.rows.count
    model.col_cost_, model.offset_ = cost / money, program.offset / money
    if integer.any() and not relaxed:
        kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
        model.integrality_ = [kinds[whole] for whole in integer.astype(int).tolist()]
    if named:
        model.col_names_, model.row_names_ = program.columns.names(), program.rows.names()
    model.a_matrix_.start_, model.a_matrix_.index_, model.a_matrix_.value_ = program.matrix()
    return model
