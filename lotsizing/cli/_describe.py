"""``lotsizing describe``: how hard a model's class of problems is."""

import dataclasses
import textwrap
from typing import Annotated

import typer

import lotsizing as ls
from lotsizing.cli._console import load_model, print_json
from lotsizing.cli._options import JsonOption, ModelArgument, ShortagesOption, allowing


def describe(
    model: ModelArgument,
    varying_echelons: Annotated[
        bool, typer.Option("--varying-echelons", help="Let the number of echelons grow with the horizon.")
    ] = False,
    varying_capacities: Annotated[
        bool | None,
        typer.Option(
            "--varying-capacities/--constant-capacities",
            help="Whether capacities count as arbitrary. By default, if one limit takes more than three values.",
            show_default=False,
        ),
    ] = None,
    as_json: JsonOption = False,
    shortages: ShortagesOption = False,
) -> None:
    """Say whether models like this one are polynomial or NP-hard, and why."""
    chain = allowing(load_model(model).chain, shortages)
    found = ls.describe(chain, varying_echelons=varying_echelons, varying_capacities=varying_capacities)
    if as_json:
        print_json(dataclasses.asdict(found))
        return
    print(f"Echelons: {len(chain.echelons)}   Periods: {len(chain._labels)}   Distinct capacities: {found.capacities}")
    print(f"Class: {found.verdict}" + (f", at most {found.bound} for T periods" if found.bound else ""))
    print(textwrap.fill(found.reason, 100))
    if found.verdict != "polynomial":
        print("This is about the worst case. It does not say how long this model takes to solve.")
