"""A chain solved again for each value of a parameter, or for each of some scenarios."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from lotsizing._errors import InputError
from lotsizing.model import Model, check_model, vary
from lotsizing.planning._attempts import add_saving, table_of
from lotsizing.planning._many import Solver, solve_variants


def sweep(
    chain: Model,
    changes: str | Mapping[str, Mapping[str, Any]],
    values: Iterable[Any] | Mapping[str, Any] | None = None,
    *,
    method: str = "auto",
    time_limit: float | None = 60,
    gap: float = 1e-6,
) -> pd.DataFrame:
    """Solve changed copies of `chain`. The options are those of `solve`, and apply to each copy.

    Parameters
    ----------
    changes
        The path of a parameter, as in `vary`; or scenarios, as a mapping from their names to changes for `vary`.
    values
        What to try for the parameter: a list, or a mapping from names to values.

    Returns
    -------
    pandas.DataFrame
        A row for each value or scenario: status, total_cost, the saving and saving_percent against `chain` as it is,
        orders, and the reason why one has no plan.
    """
    check_model(chain)
    solver = Solver(method, time_limit, gap)
    scenarios: Mapping[Any, Mapping[str, Any]]
    if isinstance(changes, str):
        name, scenarios = changes, {label: {changes: value} for label, value in _labelled(changes, values).items()}
    elif isinstance(changes, Mapping) and values is None:
        name, scenarios = "scenario", changes
    else:
        raise InputError("give a parameter's path and its values, or just a mapping from scenario names to changes")
    variants = [_varied(chain, label, scenario) for label, scenario in scenarios.items()]
    base, *attempts = solve_variants([chain, *variants], solver)
    table = table_of(attempts, pd.Index(list(scenarios), name=name, tupleize_cols=False))
    add_saving(table, base.plan, by_row=True)
    return table


def _labelled(path: str, values: Iterable[Any] | None) -> Mapping[Any, Any]:
    if isinstance(values, Mapping):
        return values
    if not isinstance(values, Iterable) or isinstance(values, str):
        raise InputError(f"give the values to try for {path} as a list")
    values = list(values)
    labels = [_label(path, value) for value in values]
    for label, times in Counter(labels).items():
        if times > 1:
            raise InputError(f"the value {label} is given {times} times for {path}; give each once")
    return dict(zip(labels, values, strict=True))


def _label(path: str, value: Any) -> Any:
    if value is None:
        return math.inf if path.endswith(".capacity") else "none"
    if not pd.api.types.is_scalar(value):
        raise InputError(f'values of {path} that are not single numbers need names; give them as {{"name": value}}')
    return value


def _varied(chain: Model, label: object, changes: Mapping[str, Any]) -> Model:
    try:
        return vary(chain, changes)
    except InputError as error:
        raise InputError(f"for {label!s:.60}: {error}") from None
