"""Uniform random numbers in float32, faster than `Generator.random`."""

from math import prod

import numpy as np

from mcloc.base.arrays import Floats, Ints
from mcloc.sampling.streams import Streams

_GIVE_64_BITS = (np.random.SFC64, np.random.PCG64)
_BITS_OF_ONE = np.uint32(0x3F800000)


def uniforms(rng: np.random.Generator, *shape: int) -> Floats:
    """Numbers in [0, 1): 23 random bits become the fraction of a float in [1, 2)."""
    if isinstance(rng, Streams):
        return rng.each(uniforms, shape)
    size = prod(shape)
    bits = _random_bits(rng, 32 * size).view(np.uint32)[:size]
    bits >>= 9
    bits |= _BITS_OF_ONE
    numbers = bits.view(np.float32)
    numbers -= 1
    return numbers.reshape(shape)


def grid_uniforms(rng: np.random.Generator, *shape: int) -> Floats:
    """Numbers in (0, 1) of 16 bits each, for a point's place in a window: the centres of 65,536 cells."""
    if isinstance(rng, Streams):
        return rng.each(grid_uniforms, shape)
    size = prod(shape)
    numbers = _random_bits(rng, 16 * size).view(np.uint16)[:size].astype(np.float32)
    numbers += 0.5
    numbers *= 2.0**-16
    return numbers.reshape(shape)


def in_disc(rng: np.random.Generator, radius: float, *shape: int) -> tuple[Floats, Floats]:
    """Offsets that are uniform over the area of a disc."""
    share, turn = grid_uniforms(rng, 2, *shape)
    length, angle = np.sqrt(share) * np.float32(radius), turn * np.float32(2 * np.pi)
    return length * np.cos(angle), length * np.sin(angle)


def _random_bits(rng: np.random.Generator, bits: int) -> Ints:
    words = -(-bits // 64)
    if isinstance(rng.bit_generator, _GIVE_64_BITS):
        return rng.bit_generator.random_raw(words)
    return rng.integers(2**64, size=words, dtype=np.uint64)
