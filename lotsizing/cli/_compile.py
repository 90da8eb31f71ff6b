"""``lotsizing compile``: the solver made ready, as when an image is built."""

from lotsizing._errors import InputError


def compile() -> None:
    """Compile all of the solver now, so that no later run has to."""
    from lotsizing.solver import compile_all

    if not compile_all():
        raise InputError("nothing could be kept; check that Numba works, and that NUMBA_CACHE_DIR can be written")
    print("The solver is compiled.")
