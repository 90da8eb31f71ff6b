"""How long `ls.load` takes on a made-up plant's tables, against pandas reading them and pydantic checking the model.

Each time is the best of a few runs, in processor time. The exit status is 1 if a ratio is past the target.
"""

import argparse
import gc
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import lotsizing as ls

TARGET = 5
LEVELS, WEEKS = 5, 26
Tables = dict[str, pd.DataFrame]


def plain(count: int, rows: int) -> Tables:
    """`count` items in equal levels. Each item above the last level takes parts from the next, `rows` in all."""
    random, size = np.random.default_rng(0), count // LEVELS
    names = np.array([f"P{at:06}" for at in range(count)])
    parent, position = np.divmod(np.arange(rows), -(-rows // (count - size)))
    child = (parent // size + 1) * size + (random.integers(size, size=count)[parent] + position) % size
    items = {
        "item": names,
        "setup cost": random.integers(20, 500, count),
        "holding cost": random.integers(1, 200, count) / 100,
        "lead time": random.integers(0, 3, count),
    }
    weeks = pd.date_range("2027-01-04", periods=WEEKS, freq="7D").strftime("%Y-%m-%d")
    demand = {"item": names[:size]} | dict(zip(weeks, random.integers(0, 99, (WEEKS, size)), strict=True))
    bom = {"item": names[parent], "component": names[child], "quantity": random.integers(1, 9, rows)}
    return {"items": pd.DataFrame(items), "bom": pd.DataFrame(bom), "demand": pd.DataFrame(demand)}


def exported(count: int, rows: int) -> Tables:
    """The same with descriptions, lead times in days, grams for kilograms, scrap, expired rows, and stock by bin."""
    random, tables = np.random.default_rng(1), plain(count, rows)
    items, bom = tables["items"], tables["bom"]
    is_raw = items.index >= count - count // LEVELS
    items["lead time (days)"] = items.pop("lead time") * 5
    items["description"], items["unit"] = "Part " + items["item"], np.where(is_raw, "kg", "pcs")
    bom["unit"] = np.where(bom["component"].isin(items["item"][is_raw]), "g", "pcs")
    bom["scrap"], bom["valid from"] = random.choice([0, 0, 0.02, 0.05], rows), "2020-01-01"
    bom["valid to"] = np.where(bom.index % 20 == 19, "2025-12-31", "")
    stock = {
        "item": np.repeat(items["item"], 2),
        "bin": ["A", "B"] * count,
        "quantity": random.integers(99, size=2 * count),
    }
    return tables | {"stock": pd.DataFrame(stock)}


def seconds(work: Callable[[], object]) -> float:
    gc.collect()
    start = time.process_time()
    work()
    return time.process_time() - start


def measure(tables: Tables, runs: int) -> list[float]:
    """The seconds of `ls.load`, of pandas and of pydantic."""
    with tempfile.TemporaryDirectory() as folder:
        for name, table in tables.items():
            table.to_csv(Path(folder, f"{name}.csv"), index=False)
        data = ls.load(folder).model_dump(exclude_defaults=True)
        works = (
            lambda: ls.load(folder),
            lambda: [pd.read_csv(path) for path in Path(folder).iterdir()],
            lambda: ls.Network.model_validate(data),
        )
        return list(np.min([list(map(seconds, works)) for _ in range(runs)], axis=0))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--items", type=int, default=20_000)
    parser.add_argument("--rows", type=int, default=200_000, help="of the bill of materials")
    parser.add_argument("--runs", type=int, default=3)
    options, ratios = parser.parse_args(), []
    for make in plain, exported:
        ours, reading, checking = measure(make(options.items, options.rows), options.runs)
        ratios.append(ours / (reading + checking))
        print(
            f"{make.__name__}: {ours:.2f} s; pandas {reading:.2f} s, pydantic {checking:.2f} s; {ratios[-1]:.1f} times"
        )
    return int(max(ratios) > TARGET)


if __name__ == "__main__":
    sys.exit(main())
