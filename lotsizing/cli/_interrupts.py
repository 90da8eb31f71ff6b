"""Ctrl-C that costs the user no plan."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import lotsizing as ls
from lotsizing.cli._console import say

if TYPE_CHECKING:
    from lotsizing.planning import Plan


@contextmanager
def best_plan(chain: Any, **options: Any) -> Iterator["Plan"]:
    """The plan of `solve`. After Ctrl-C it is the best so far, and the interrupt goes on once the block has used it."""
    try:
        plan = ls.solve(chain, **options)
    except KeyboardInterrupt as interrupt:
        if (found := getattr(interrupt, "plan", None)) is not None:
            if found.status != "optimal":
                say("Stopping. This is the best plan so far, which is not proved optimal.")
            yield found
        raise
    yield plan
