"""What programs and saved files rely on. `public.txt` may gain lines and defaulted arguments, and nothing else."""

import dataclasses
import inspect
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pydantic
import pytest
import typer
from packaging.version import Version

import lotsizing as ls
from lotsizing.cli._app import app

HERE = Path(__file__).parent
LATEST_RELEASE = Version("0.1.0")
MODULES = (ls, ls.grid, ls.plots, ls.solver)


def arguments(function):
    signature = inspect.signature(function)
    bare = [parameter.replace(annotation=parameter.empty) for parameter in signature.parameters.values()]
    return str(inspect.Signature(bare))


def members(kind):
    if issubclass(kind, pydantic.BaseModel):
        yield from (f".{name}" for name in kind.model_fields)
    elif dataclasses.is_dataclass(kind):
        yield from (f".{field.name}" for field in dataclasses.fields(kind) if not field.name.startswith("_"))
    elif "__init__" in vars(kind):
        yield arguments(kind)
    own = [base for base in reversed(kind.__mro__) if base.__module__.startswith("lotsizing")]
    for name, member in {name: member for base in own for name, member in vars(base).items()}.items():
        if not name.startswith(("_", "model_")) and (inspect.isfunction(member) or isinstance(member, property)):
            yield f".{name}{arguments(member) if inspect.isfunction(member) else ''}"


def surface():
    for module in MODULES:
        for name in module.__all__:
            thing, path = getattr(module, name), f"{module.__name__}.{name}"
            yield path + (arguments(thing) if inspect.isfunction(thing) else "")
            if inspect.isclass(thing):
                yield from (path + member for member in members(thing))
    for name, command in typer.main.get_command(app).commands.items():
        for parameter in command.params:
            yield from (f"lotsizing {name} {flag}" for flag in parameter.opts + parameter.secondary_opts)


def test_the_public_names_arguments_and_flags_are_the_pinned_ones():
    assert sorted(surface()) == (HERE / "public.txt").read_text(encoding="utf-8").splitlines()


def test_the_reference_has_every_public_name_and_no_other():
    listed = re.findall(r"^\| `(\w+)", (HERE.parent / "docs" / "api.md").read_text(encoding="utf-8"), re.M)
    public = [name for module in MODULES for name in module.__all__ if not inspect.ismodule(getattr(module, name))]
    assert sorted(listed) == sorted(public)


def test_starting_up_loads_no_heavy_library():
    program = (
        "import sys, lotsizing.cli._app\n"
        "assert 'pandas' not in sys.modules\n"
        "from lotsizing import SupplyChain, solve\n"
        "assert not {'numba', 'highspy', 'matplotlib', 'xlsxwriter'} & set(sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


def format_1_chain():
    """Every field and kind of cost that format 1 has."""
    return ls.SupplyChain(
        name="Format 1",
        periods=pd.period_range("2027-01", periods=4, freq="M"),
        echelons=[
            ls.Echelon(
                name="plant",
                production=ls.Production(
                    cost=ls.Tiers(setup=90, breaks=[[40, 40, 30, 40]], prices=[2, 3]),
                    capacity=[80, None, 0, 80],
                    min_lot=10,
                    multiple=2.5,
                    firm={"2027-01": 50},
                ),
                storage=ls.Storage(cost=ls.Power(setup=1, scale=0.5, exponent=0.8), initial=5),
                demand=[0, 2.25, 0, 0],
            ),
            ls.Echelon(
                name="Köln",
                transport=ls.Transport(cost=ls.Batches(setup=5, unit=0.1, size=20, per_batch=12), lead_time=1),
                storage=ls.Storage(cost=[0.3, 0.3, 0.4, 0.4], capacity=60, initial=20),
                receipts=[4, 0, 0, 0],
            ),
            ls.Echelon(
                name="store",
                transport=ls.Transport(cost=ls.Tiers(breaks=[25], prices=[1, 0.7], all_units=True)),
                storage=ls.Storage(cost=0.9, safety_stock=[2, 0, 0, 0], final=3),
                demand=[18, 30, 25, 22],
                backlog=ls.Backlog(cost=ls.FixedCharge(setup=4, unit=2), allow_final=True),
            ),
        ],
    )


@pytest.mark.parametrize("name", ["format-1.json", "format-1.toml"])
def test_a_file_saved_in_format_1_opens_whole(name):
    chain = ls.load(HERE / "saved" / name)
    assert chain == format_1_chain()
    assert ls.solve(chain).total_cost == pytest.approx(ls.solve(chain, method="milp").total_cost, rel=2e-6)


def format_2_chain():
    """Every field that format 2 adds to a chain."""
    near = ls.Production(name="near", cost=5, capacity=10)
    direct = ls.Transport(name="direct", origin="plant", cost=ls.FixedCharge(setup=30, free_from=[None, 40, 40]))
    return ls.SupplyChain(
        name="Format 2",
        periods=["W1", "W2", "W3"],
        echelons=[
            ls.Echelon(name="plant", production=ls.Production(cost=2, lead_time=1), alternatives=[near]),
            ls.Echelon(name="depot", storage=ls.Storage(cost=0.1, initial=-4)),
            ls.Echelon(
                name="store",
                storage=ls.Storage(cost=0.5, initial=30, cover=0.5, shelf_life=2),
                alternatives=[direct],
                demand=[18, 30, 25],
                lost_sales=[9, 9, 7.5],
            ),
        ],
    )


def format_2_network():
    """Every field that a network adds."""
    baking = {"inputs": {"flour": 0.6}, "uses": {"oven": ls.Use(setup=2, unit=[0.04, 0.04, 0.05])}}
    return ls.Network(
        name="Format 2",
        periods=3,
        resources=[
            ls.Resource(name="oven", capacity=[22, None, 22], cost=ls.Tiers(breaks=[16], prices=[0, 15])),
            ls.Resource(name="van", cost=ls.Batches(size=100, per_batch=40)),
        ],
        echelons=[
            ls.Echelon(
                name="north",
                transport=ls.Transport(origin="bread", uses={"van": 1}),
                alternatives=[ls.Production(name="own oven", cost=3, inputs={"flour": 0.7})],
                demand=[80, 95, 70],
            ),
            ls.Echelon(name="flour", production=ls.Production(cost=0.8)),
            ls.Echelon(name="bread", production=ls.Production(cost=ls.FixedCharge(setup=90), **baking)),
        ],
    )


def format_3_chain():
    """Every field that format 3 adds to a chain."""
    storage = ls.Storage(cost=0.5, safety_stock=10, below_safety_cost=[2, 2, 3.5])
    return ls.SupplyChain(
        name="Format 3",
        periods=["W1", "W2", "W3"],
        allow_shortages=True,
        hold_in_transit=True,
        echelons=[
            ls.Echelon(name="plant", demand=5, backlog=ls.Backlog(cost=4)),
            ls.Echelon(name="shop", transport=ls.Transport(lead_time=1), storage=storage, demand=[18, 30, 25]),
        ],
    )


def format_3_network():
    """Every field that format 3 adds to a network, and each form of a table of changeovers."""
    flour = ls.Production(cost=0.8, uses={"mill": 0.8, "sieve": 0.1})
    bread = ls.Production(inputs={"flour": 0.6}, uses={"oven": ls.Use(unit=0.1, family="white")})
    cake = ls.Production(uses={"oven": ls.Use(setup=1, family="sweet"), "sieve": 0.2})
    times = {"white": {"sweet": 1}, "sweet": {"white": 2.5}}
    changes = ls.Changeovers(time=times, cost={"white": 30, "sweet": 10}, carry_over=True, initial="sweet")
    storage = ls.Storage(cover=0.5, below_safety_cost=2)
    return ls.Network(
        name="Format 3",
        periods=3,
        allow_shortages=True,
        hold_in_transit=True,
        resources=[
            ls.Resource(name="mill", minimum=[100, 100, 80]),
            ls.Resource(name="oven", capacity=20, changeovers=changes),
            ls.Resource(name="sieve", changeovers=ls.Changeovers(cost=5)),
        ],
        echelons=[
            ls.Echelon(name="flour", production=flour, demand=5, backlog=ls.Backlog(cost=1, allow_final=True)),
            ls.Echelon(name="bread", production=bread, storage=storage, demand=80),
            ls.Echelon(name="cake", production=cake, demand=[0, 10, 10]),
        ],
    )


SAVED = {
    "format-1": format_1_chain,
    "format-2-chain": format_2_chain,
    "format-2-network": format_2_network,
    "format-3-chain": format_3_chain,
    "format-3-network": format_3_network,
}


@pytest.mark.parametrize("suffix", [".json", ".toml"])
@pytest.mark.parametrize("name", SAVED)
def test_a_saved_file_opens_whole_and_its_model_is_still_saved_byte_for_byte(name, suffix, tmp_path):
    pinned, model = HERE / "saved" / f"{name}{suffix}", SAVED[name]()
    assert ls.load(pinned) == model
    ls.save(model, tmp_path / pinned.name)
    assert (tmp_path / pinned.name).read_bytes() == pinned.read_bytes()


def test_the_version_is_above_every_released_one_so_that_pip_upgrades():
    assert Version(ls.__version__) > LATEST_RELEASE
