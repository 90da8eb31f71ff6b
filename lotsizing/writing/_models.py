"""A model as a JSON or TOML file."""

import json
import math
import os
import re
from pathlib import Path
from typing import Any

import tomli_w

from lotsizing._errors import InputError, naming
from lotsizing.model import Concave, Model, Network, check_model
from lotsizing.writing._network_files import network_csv_files, network_workbook
from lotsizing.writing._output import write_files

_STOCK_FIELDS = ("storage", "backlog")
_NUMBER_LIST = re.compile(r"\[\n(?: *(?:[-+.\de]+|inf|null),?\n)+ *\]")


def save(chain: Model, path: str | os.PathLike[str]) -> None:
    """Write a chain or a network, so that `load` gives an equal one. The output appears whole or not at all.

    A ``.json`` or ``.toml`` file holds either, with every series in full. So does an ``.xlsx`` workbook, as tables.
    A network's may also go as CSV files to a folder, which is a path without an ending.

    Raises
    ------
    InputError
        If it has a `Concave` cost, since a file holds no code; or with the names that a cell would not keep.
    """
    path = Path(path)
    check_model(chain)
    with naming(path):
        _refuse_functions(chain)
    if path.suffix.lower() == ".xlsx" or (isinstance(chain, Network) and _is_folder(path)):
        with naming(path):
            files = network_csv_files(chain, path) if _is_folder(path) else {path: network_workbook(chain)}
        write_files(files)
        return
    with naming(path):
        try:
            data = chain.model_dump(include={"format", "kind"}) | chain.model_dump(exclude_defaults=True)
        except ValueError as error:
            raise InputError(str(error).rpartition("ValueError: ")[2]) from None
        content = _content(data, path.suffix.lower())
    write_files({path: content})


def _is_folder(path: Path) -> bool:
    return not path.suffix or (path.suffix.lower() not in (".json", ".toml", ".xlsx") and os.path.isdir(path))  # noqa: PTH112


def _refuse_functions(chain: Model) -> None:
    names = chain._names
    parts: list[tuple[str, Any]] = [(f"{names[route.echelon]}.{route.field}", route.inbound) for route in chain._routes]
    parts += [(f"{each.name}.{field}", getattr(each, field)) for each in chain.echelons for field in _STOCK_FIELDS]
    parts += [(resource.name, resource) for resource in chain._resources]
    for place, part in parts:
        if part and isinstance(part.cost, Concave):
            raise InputError(
                f"{place}.cost is a Concave function, and a model file holds no code; "
                "use Tiers or Power for a cost that can be saved"
            )


def _content(data: dict[str, Any], suffix: str) -> bytes:
    """`data` as JSON or TOML, with each list of numbers on one line."""
    if suffix == ".json":
        text = json.dumps(data, indent=2, ensure_ascii=False, allow_nan=False) + "\n"
    elif suffix == ".toml":
        text = tomli_w.dumps(_without_nulls(data))
        if broken := re.search(r"[\ud800-\udfff]", text):
            raise InputError(f"a label holds {broken[0]!r}, which is not Unicode; mend it, or save as JSON")
    else:
        raise InputError("a model file's name ends in .json or .toml; a network's tables go to .xlsx or to a folder")
    text = _NUMBER_LIST.sub(lambda found: f"[{' '.join(found[0][1:-1].split()).rstrip(',')}]", text)
    return text.encode(errors="backslashreplace")


def _without_nulls(value: Any) -> Any:
    """TOML has no null. A field left out means the same, and within a list it can only be a capacity with no limit."""
    if isinstance(value, dict):
        return {key: _without_nulls(entry) for key, entry in value.items() if entry is not None}
    if isinstance(value, list | tuple):
        return [math.inf if entry is None else _without_nulls(entry) for entry in value]
    return value
