"""Random numbers for kernels, by Lehmer's rule. It needs no wrapping integers, so uncompiled runs draw the same."""

import numpy as np

from lotsizing._arrays import Ints
from lotsizing.solver._kernels import inlined

_MULTIPLIER, _MODULUS = 48271, 2**31 - 1


def new_dice(random: np.random.Generator) -> Ints:
    return random.integers(1, _MODULUS, size=1)


@inlined
def roll(dice: Ints) -> float:
    """A number between 0 and 1."""
    dice[0] = dice[0] * _MULTIPLIER % _MODULUS
    return float(dice[0] * (1 / _MODULUS))


@inlined
def chance(dice: Ints, probability: float) -> bool:
    return roll(dice) < probability


@inlined
def one_below(dice: Ints, count: int) -> int:
    return int(roll(dice) * count)
