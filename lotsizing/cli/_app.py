"""The ``lotsizing`` command and its subcommands."""

from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from lotsizing import __version__
from lotsizing.cli import _batch, _check, _compile, _decisions, _describe, _example, _replay, _roll, _solve
from lotsizing.cli._exits import exit_statuses


class _BareFlags:
    """Keeps the help from showing ``<bool>`` beside a flag, as if it took a value."""

    def get_params(self, ctx: Any) -> list[Any]:
        parameters: list[Any] = super().get_params(ctx)  # type: ignore[misc]
        for parameter in parameters:
            if getattr(parameter, "is_flag", False):
                parameter.metavar = ""
        return parameters


class _Command(_BareFlags, TyperCommand): ...


class _Group(_BareFlags, TyperGroup): ...


app = typer.Typer(cls=_Group, add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)

_COMMANDS = (
    _check.check,
    _solve.solve,
    _solve.evaluate,
    _batch.batch,
    _decisions.compare,
    _decisions.sweep,
    _decisions.bottlenecks,
    _decisions.pegging,
    _roll.roll,
    _replay.replay,
    _decisions.export,
    _describe.describe,
    _example.example,
    _compile.compile,
)
for _command in _COMMANDS:
    app.command(cls=_Command)(exit_statuses()(_command))


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"lotsizing {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_print_version, is_eager=True)
    ] = False,
) -> None:
    """Provably optimal production and shipment schedules for supply chains and networks.

    Exit status: 0 a plan, 2 bad input, 3 infeasible, 4 no plan found in time, 130 interrupted.
    """
