"""Results on standard output, and messages on standard error."""

import json
import math
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lotsizing._wording import printable

if TYPE_CHECKING:
    from lotsizing.reading import Loaded


def load_model(path: Path) -> "Loaded":
    """Read a model file, and say what was read from each table that it refers to."""
    from lotsizing.reading import read_model

    return announced(read_model(path))


def announced(loaded: "Loaded") -> "Loaded":
    """Say what was read from each table, so that a misreading cannot pass in silence."""
    for note in loaded.notes:
        say(note)
    for warning in loaded.warnings:
        say(f"Warning: {warning}")
    return loaded


def say(message: str) -> None:
    """Print a message, as plain text, on standard error."""
    print(*map(printable, message.split("\n")), sep="\n", file=sys.stderr)


def say_written(paths: Iterable[Path]) -> None:
    """Name the files that a command wrote, if there are any."""
    if names := ", ".join(map(str, paths)):
        say(f"Wrote {names}")


def print_json(data: Any) -> None:
    """Print strict JSON, in which infinity and NaN are null."""
    print(json.dumps(_finite(data), default=str, allow_nan=False))


def _finite(data: Any) -> Any:
    if isinstance(data, dict):
        return {key: _finite(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_finite(value) for value in data]
    return None if isinstance(data, float) and not math.isfinite(data) else data
