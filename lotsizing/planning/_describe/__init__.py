"""How hard a model's class of problems is, in the planner's words."""

import dataclasses

import numpy as np

from lotsizing.grid import Complexity
from lotsizing.model import Model, arrays_of, check_model
from lotsizing.planning._describe._line import describe_line
from lotsizing.planning._describe._network import describe_branching
from lotsizing.solver import groups, part_of
from lotsizing.translate import Lines, costs_of, fits_grid, problem_of

__all__ = ["describe"]

_FROM_HARDEST = ("np-hard", "open", "polynomial")


def describe(chain: Model, *, varying_echelons: bool = False, varying_capacities: bool | None = None) -> Complexity:
    """Say whether models like `chain` can be solved in polynomial time as the horizon grows, and why.

    For one line this is `lotsizing.grid.classify` for its grid, whose rows, columns and capacities the result reports.
    Any other model is as hard as the hardest of its parts that share nothing. A part that branches is placed by
    well-known results, in which the echelons grow in number too; its rows are its echelons, and its columns its
    periods. The verdict concerns the worst case of a class, and does not say how long this model takes to solve.
    It leaves `allow_shortages` aside.

    Parameters
    ----------
    varying_echelons
        Whether the echelons of a line grow in number too.
    varying_capacities
        Whether the distinct capacities grow in number. By default, only where one limit takes more than three values.
    """
    check_model(chain)
    if fits_grid(chain):
        return describe_line(chain, varying_echelons, varying_capacities)
    arrays = arrays_of(chain)._replace(allow_shortages=False)
    whole = problem_of(arrays, costs_of(chain))
    lines, parts, routes, found = Lines(chain, arrays, whole), groups(whole.problem), chain._routes, []
    changing = [machine for machine in arrays.machines if machine.time.any() or machine.cost.any()]
    for echelons in parts:
        part = part_of(whole.problem, echelons)
        rows = [row for row in whole.routes[part.routes].tolist() if row < len(routes)]
        machines = [each for each in changing if np.isin(each.route, rows).any()]
        line = f"{chain._resources[machines[0].resource].name} has changeovers" if machines else lines.of(part)
        if isinstance(line, str):
            found.append(describe_branching(chain, [routes[row] for row in rows], machines, line, varying_capacities))
        else:
            found.append(describe_line(line.chain, varying_echelons, varying_capacities))
        if found[-1].verdict == "np-hard":
            break
    hardest = min(range(len(found)), key=lambda at: (_FROM_HARDEST.index(found[at].verdict), -_degree(found[at])))
    if len(parts) == 1:
        return found[hardest]
    name = chain.echelons[whole.echelons[parts[hardest][0]]].name
    reason = f"It falls into {len(parts):,} parts that share nothing, and none is harder than that of {name}. "
    return dataclasses.replace(found[hardest], reason=reason + found[hardest].reason)


def _degree(complexity: Complexity) -> int:
    return int("".join(filter(str.isdigit, complexity.bound or "")) or 0)
