"""``--start`` and ``--keep``: a plan that goes on from an earlier one, and what to do differently."""

import dataclasses
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import lotsizing as ls
from lotsizing._errors import InfeasibleError, InputError
from lotsizing._wording import counted, listing
from lotsizing.cli._console import say
from lotsizing.cli._options import TableOptions
from lotsizing.cli._schedules import read_plan

if TYPE_CHECKING:
    import pandas as pd

    from lotsizing.model import Model
    from lotsizing.planning import Plan

_PANEL = "Planning again"
_KEEP = "Give up this share of the cost to leave orders in their periods."
_START = "An earlier schedule to go on from; or a date, before which lines are due in the first bucket. May repeat."
KeepOption = Annotated[float, typer.Option("--keep", metavar="SHARE", help=_KEEP, rich_help_panel=_PANEL)]


@dataclass(frozen=True, kw_only=True)
class StartOptions(TableOptions):
    """The options of `read_table`, whose ``--start`` may also name a file."""

    start: Annotated[list[str] | None, typer.Option(metavar="SCHEDULE|DATE", help=_START, rich_help_panel=_PANEL)] = (
        None  # type: ignore[assignment]
    )

    def apart(self) -> tuple[Path | None, TableOptions]:
        """The schedule, and the options with the date. A date does not end as a file's name does.

        The folder of an earlier ``--out`` stands for its schedule.
        """
        given = [str(own) if (own := Path(each, "schedule.csv")).is_file() else each for each in self.start or ()]
        files = [each for each in given if re.search(r"\.(csv|tsv|txt|xls.?|ods)$", each, re.I)]
        dates = [each for each in given if each not in files]
        return Path(files[-1]) if files else None, TableOptions(**vars(self) | {"start": dates[-1] if dates else None})


def read_earlier(path: Path, model: "Model") -> "pd.DataFrame | Plan":
    """The schedule to start from, with its order of changeovers if it is a plan still. Says what the model shares."""
    from lotsizing.reading import read_start

    start, names = read_start(path, model), [route.name for route in model._routes]
    new = [name for name in names if name not in start.columns]
    say(f"{path}: starting from its releases in {counted(len(start), 'period')} of the {len(model._labels):,}.")
    if new:
        say(f"It has nothing on {listing(new)}.")
    if gone := _gone(start, model):
        say(f"Warning: the model no longer has {listing(gone)}, whose orders are to be cancelled.")
    if any(resource.changeovers for resource in model._resources):
        with suppress(InputError, InfeasibleError):
            return read_plan(path, model)
    return start


def actions_from(start: "pd.DataFrame | Plan", plan: "Plan") -> "pd.DataFrame":
    """As `PlanChanges.actions`. The earlier releases need not be a plan of today's model.

    The orders of echelons that are gone come first, and have no cost that is known.
    """
    import pandas as pd

    from lotsizing.ledger import balance_of

    start = start if isinstance(start, pd.DataFrame) else start.releases
    releases = start.reindex_like(plan.releases).fillna(0.0).to_numpy().T
    actions = ls.changes(dataclasses.replace(plan, _balance=balance_of(plan._arrays, releases)), plan).actions
    gone = start[_gone(start, plan.chain)]
    periods, names = gone.to_numpy().nonzero()
    cancelled = {"echelon": gone.columns[names], "action": "cancelled", "old_period": gone.index[periods]}
    cancelled |= {"old_quantity": gone.to_numpy()[periods, names], "quantity": 0.0}
    rows = pd.DataFrame(cancelled).reindex(columns=actions.columns).astype(actions.dtypes)
    return pd.concat([each for each in (rows, actions) if len(each)] or [actions], ignore_index=True)


def _gone(start: "pd.DataFrame", model: "Model") -> list[str]:
    """The echelons and alternatives that have orders in the `start`, and that the model no longer has."""
    from lotsizing.model import LOST

    known = [*(route.name for route in model._routes), *(f"{name}/{LOST}" for name in model._names)]
    return [name for name in start.columns.difference(known, sort=False) if start[name].any()]
