"""A model as the mixed-integer program of the textbooks, with its own names. It uses no grid."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from lotsizing._errors import InputError
from lotsizing.model import Model, arrays_of, label_text
from lotsizing.solver import FINEST_GAP, Budget, Places, Program, as_short_as, least_short, textbook, usable_cores
from lotsizing.translate._costs import curve_of
from lotsizing.translate._names import safe_names
from lotsizing.translate._problem import costs_of, problem_of

_SECONDS = 60.0
"""To find how short a model must be."""


def textbook_program(model: Model) -> Program:
    """The program whose optimum is the model's."""
    _refuse_curves(model)
    arrays, periods = arrays_of(model), safe_names(map(label_text, model._labels))
    problem, _, echelons, routes = problem_of(arrays, costs_of(model))
    if model.allow_shortages:
        least = least_short(problem, "auto", Budget(_SECONDS, FINEST_GAP), usable_cores())
        problem = as_short_as(problem, least.plan)
    names = safe_names(route.name for route in model._routes)
    lost = [names[row] for row in np.flatnonzero(arrays.may_lose)]
    resources = safe_names(resource.name for resource in model._resources)
    families = [f"{resources[each.resource]},{name}" for each in arrays.machines for name in safe_names(each.names)]
    kinds = np.array(["release"] * len(names) + ["lost"] * len(lost) + ["change"] * len(families))

    def places(rows: Sequence[str]) -> Any:
        return np.add.outer(np.array([f"{name}," for name in rows], dtype=object), np.array(periods, dtype=object))

    by_echelon, by_route = places(names[: len(model.echelons)] + families), places(names + lost + families)
    return textbook(problem, Places(by_echelon[echelons], by_route[routes], places(resources), kinds[routes]))


def _refuse_curves(model: Model) -> None:
    parts: list[tuple[str, Any]] = [
        (f"{model.echelons[each.echelon].name}.{each.field}", each.inbound) for each in model._routes
    ]
    parts += [
        (f"{each.name}.{field}", getattr(each, field)) for each in model.echelons for field in ("storage", "backlog")
    ]
    for path, part in parts + [(resource.name, resource) for resource in model._resources]:
        if part and curve_of(part.cost):
            raise InputError(
                f"{path}.cost is a {type(part.cost).__name__} curve, which a linear program cannot hold; "
                "approximate it with Tiers"
            )
