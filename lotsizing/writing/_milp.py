"""A chain's mixed-integer program as a file, for other solvers and for constraints of one's own."""

import os
from pathlib import Path

from lotsizing._errors import InputError
from lotsizing.model import Model, check_model
from lotsizing.solver import Highs
from lotsizing.translate import textbook_program
from lotsizing.writing._output import write_files


def export_milp(chain: Model, path: str | os.PathLike[str]) -> None:
    """Write the mixed-integer program whose optimum is the chain's, as free MPS (.mps) or CPLEX LP (.lp).

    Its variables are named like ``release(plant,Jan)``, ``release_on(plant,Jan)`` and ``stock(plant,Jan)``, and are
    in the chain's own units. The file appears whole or not at all.

    Where the model allows shortages, it first looks for the least of each kind, for up to a minute. The program then
    limits their totals, such as ``total(late)``, to what was found.

    Raises
    ------
    InputError
        If a cost is a `Power` or `Concave` curve, or the file cannot be written.
    """
    check_model(chain)
    path = Path(path)
    if path.suffix.lower() not in (".mps", ".lp"):
        raise InputError(f"cannot tell the format of {path} from its name; end it in .mps or .lp")
    highs = Highs(textbook_program(chain), named=True)
    try:
        content = highs.text(path.suffix.lower())
    except OSError as error:
        raise InputError(f"cannot write {path}: {error}; free some space") from None
    write_files({path: content})
