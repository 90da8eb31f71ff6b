"""Units as planners spell them, in cells and in headings, and exact factors between them."""

import functools
import re
from fractions import Fraction
from typing import Any, NamedTuple

from lotsizing.reading._words import DAY, MONTH, QUARTER, WEEK, YEAR, Words, fold, name_key, words_of

PIECE = "piece"
CURRENCY = re.compile("[$€£¥]")
TIMES = ("second", "minute", "hour")
SPANS = {"day": DAY | Words.of("d tage"), "week": WEEK | Words.of("w wks wochen"), "month": MONTH | Words.of("monate")}
SPANS |= {"quarter": QUARTER | Words.of("quarters"), "year": YEAR | Words.of("years annum")}
_SPELLINGS = {
    PIECE: "pc pcs pce piece pieces ea each unit units nos st stk stck stück",
    "dozen": "dz doz dozen",
    "milligram": "mg milligram milligrams",
    "gram": "g gr grm gram grams gramm",
    "kilogram": "kg kgs kgm kilo kilos kilogram kilograms kilogramm",
    "metric_ton": "t to tne tonne tonnes",
    "ounce": "oz ounce ounces",
    "pound": "lb lbs pound pounds",
    "milliliter": "ml mlt milliliter milliliters millilitre millilitres",
    "centiliter": "cl",
    "deciliter": "dl",
    "liter": "l ltr liter liters litre litres",
    "hectoliter": "hl",
    "gallon": "gal gallon gallons",
    "fluid_ounce": "floz",
    "cm**3": "cm3 ccm cc",
    "m**3": "m3 cbm",
    "millimeter": "mm millimeter millimeters millimetre millimetres",
    "centimeter": "cm centimeter centimeters centimetre centimetres",
    "meter": "m mtr meter meters metre metres",
    "kilometer": "km",
    "inch": "in inch inches",
    "foot": "ft foot feet",
    "yard": "yd yard yards",
    "cm**2": "cm2",
    "m**2": "m2 sqm qm",
    "ft**2": "ft2 sqft",
    "second": "s sec secs seconds sek",
    "minute": "min mins minute minutes minuten",
    "hour": "h hr hrs hour hours std stunden",
}
"""By Pint's names. Pint itself would take pcs for parsecs, CS for centiseconds and ML for megalitres."""
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in Words.of(words)}
_UNITS |= {word: span for span, words in SPANS.items() for word in words} | {"workdays": "workday", "wd": "workday"}
_RATES = {"daily": "day", "weekly": "week", "monthly": "month", "annual": "year", "yearly": "year", "hourly": "hour"}
_CURRENCIES = Words.of("eur euro euros usd dollars gbp chf jpy cny inr cad aud sek nok dkk pln czk brl mxn money")
_PER = Words.of("per pro je")
_FILLERS = _PER | Words.of("in a and unit units period periods calendar working business work order run item each")


class Measure(NamedTuple):
    """What a heading says of its numbers: in which `unit`, `per` what, and for `every` what span of time."""

    unit: str = ""
    per: str = ""
    every: str = ""
    money: bool = False
    odd: tuple[str, ...] = ()


@functools.lru_cache(maxsize=4096)
def unit_of(text: str) -> str:
    """The unit in a cell. One that is not known, such as a box, is a unit by itself."""
    key = name_key(fold(text))
    return _UNITS.get(key) or ("second" if key == "second" else re.sub(r"(?<=\w{3})(?<!s)s$|(?<=x)es$", "", key))


def is_unit_word(word: str) -> bool:
    return word in _UNITS or word in _CURRENCIES or word in _PER or word in ("working", "business", "calendar")


def measure_of(heading: str) -> Measure:
    """Outside brackets a short word counts only at the end: "run time min" is in minutes, and "min lot" is not."""
    heading = re.sub(
        r"(?i)\b(c?m|ft)([23²³])", lambda found: f"{found[1]}{'xx' if found[2] in '2²' else 'xxx'}", heading
    )
    plain, *rest = re.split(r"[(\[\uff08]", heading.replace("/", " per "), maxsplit=1)
    outside, inside = words_of(plain), words_of("".join(rest))
    tail = next((at for at in range(len(outside), 0, -1) if not is_unit_word(outside[at - 1])), 1)
    found: dict[str, Any] = {"money": bool(CURRENCY.search(heading)), "odd": ()}
    is_per = False
    for at, word in enumerate(outside + inside):
        unit = _RATES.get(word) or _UNITS.get(re.sub("x{2,3}$", lambda power: str(len(power[0])), word))
        is_per = word in _PER or (is_per and at != len(outside))
        if word in _CURRENCIES:
            found["money"] = True
        elif word in _FILLERS or (at < tail and len(word) < 4):
            continue
        elif unit:
            rate = "every" if unit in SPANS else "per"
            found.setdefault(rate if is_per or word in _RATES else "unit", unit)
        elif at >= len(outside):
            found["odd"] += (word,)
    if found.get("unit") == "day" and not {"working", "business", "work"}.isdisjoint(outside + inside):
        found["unit"] = "workday"
    return Measure(**found)


@functools.lru_cache(maxsize=4096)
def factor(given: str, wanted: str) -> Fraction | None:
    """How many of `wanted` one of `given` is. None if they measure different things."""
    if given == wanted:
        return Fraction(1)
    if given not in _SPELLINGS or wanted not in _SPELLINGS:
        return None
    one = _registry().Quantity(Fraction(1), given)
    return Fraction(one.to(wanted).magnitude) if one.is_compatible_with(wanted) else None


@functools.cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry(non_int_type=Fraction)
    registry.define(f"{PIECE} = [goods]")
    registry.define(f"dozen = 12 * {PIECE}")
    return registry


@functools.lru_cache(maxsize=2**16)
def scaled(value: float, by: Fraction) -> float:
    """As on paper, where 0.7 × 3 is 2.1."""
    return float(exact(value) * by) if abs(value) < 1e290 else value


def plus(one: float, other: float) -> float:
    """As on paper, where 0.1 + 0.2 is 0.3."""
    return float(exact(one) + exact(other)) if one and abs(one) + abs(other) < 1e300 else one + other


@functools.lru_cache(maxsize=2**16)
def exact(value: float) -> Fraction:
    return Fraction(repr(value))
