"""All kernels compiled before any model needs them."""

import sys

from lotsizing.solver import _engine, _network
from lotsizing.solver._kernels import compiler
from lotsizing.solver._task import Clock


def compile_all() -> bool:
    """Compile what the cache lacks. False if that fails, or cannot be kept."""
    compiler.expect(sys.maxsize, Clock())
    for rehearsal in (*_engine.REHEARSALS, *_network.REHEARSALS, _network.rehearse_the_rest):
        if compiler.available:
            compiler.or_without(rehearsal)
    return compiler.available and compiler.keeps
