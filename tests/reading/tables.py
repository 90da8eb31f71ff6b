"""A network's tables from text, in which a slash between spaces ends a row."""

import tempfile
import warnings
from pathlib import Path

import pytest

import lotsizing as ls

WEEKS = "2027-01-04,2027-01-11,2027-01-18,2027-01-25"
WORKSHOP = {"items": "item,holding cost / desk,9 / leg,1 / foot,1", "demand": f"item,{WEEKS} / desk,10,10,10,10"}


def write(folder, **tables):
    """A made-up workshop's, unless they are given."""
    for name, text in (WORKSHOP | tables).items():
        if text is not None:
            (folder / f"{name}.csv").write_text(text.replace(" / ", "\n") + "\n", "utf-8")
    return folder


def told(**tables):
    """The network and its warnings, as one text."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        network = ls.load(write(Path(folder), **tables))
    return network, "\n".join(str(own.message) for own in caught if own.category is UserWarning)


def load(**tables):
    network, warned = told(**tables)
    assert not warned
    return network


def refusal(**tables):
    with pytest.raises(ls.InputError) as caught:
        told(**tables)
    return str(caught.value)


def echelon(network, name="desk"):
    return next(own for own in network.echelons if own.name == name)
