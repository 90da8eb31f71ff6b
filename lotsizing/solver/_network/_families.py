"""The routes and echelons that only hold the order of changes: added to a problem, and taken off again."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from lotsizing.solver._network._costs import Costs, Terms
from lotsizing.solver._network._machines import Machine
from lotsizing.solver._network._parts import part_of
from lotsizing.solver._network._problem import Problem


def with_machines(problem: Problem, machines: Sequence[Machine]) -> Problem:
    """The machines' `rows` must follow the routes. Each gets an echelon, and a use that loads nothing."""
    (stores, routes, inputs, uses, resources), sizes = problem, [len(machine.rows) for machine in machines]
    numbers, free = np.arange(sum(sizes)), Costs.of([Terms()] * sum(sizes), problem.periods)

    def longer(part: Any, **ends: Any) -> Any:
        """Its arrays and costs with a further row for each family, which is 0 unless it is among the `ends`."""
        fields = dict[str, Any]()
        for name, rows in part._asdict().items():
            if isinstance(rows, Costs):
                fields[name] = rows.joined(free)
            elif isinstance(rows, np.ndarray):
                more = np.broadcast_to(ends.get(name, 0), (len(numbers), *rows.shape[1:]))
                fields[name] = np.concatenate([rows, more.astype(rows.dtype)])
        return part._replace(**fields)

    if leeway := stores.leeway:
        stores = stores._replace(leeway=longer(leeway, roof=np.inf)._replace(most=leeway.most, price=leeway.price))
    resource = np.repeat([machine.resource for machine in machines], sizes)
    return Problem(
        longer(stores, first=stores.first[-1] + 1 + numbers, level=stores.level[-1] + 1, most=np.inf),
        longer(routes, target=len(stores.level) + numbers, upper=np.repeat(sizes, sizes)[:, None]),
        inputs._replace(first=np.pad(inputs.first, (0, len(numbers)), "edge")),
        longer(uses, first=uses.first[-1] + 1 + numbers, resource=resource),
        resources._replace(machines=tuple(machines)),
    )


def without_families(problem: Problem) -> Problem:
    """The real echelons and routes. The machines stay, though their rows are gone."""
    if not problem.machines:
        return problem
    bare = problem._replace(resources=problem.resources._replace(machines=()))
    bare = part_of(bare, np.arange(len(problem.stores.level) - problem.families)).problem
    uses = bare.uses._replace(resource=problem.uses.resource[: len(bare.uses.resource)])
    return bare._replace(uses=uses, resources=problem.resources)
