"""Postedit's random numbers, so that the example draws the very same post-edits.

Any seeded generator corrects as well as this one; only its results then differ here and there.
"""

from collections.abc import Iterator
from functools import reduce

MASK = 2**64 - 1
GOLDEN = 0x9E3779B97F4A7C15


def mix(*parts: int) -> int:
    """SplitMix64's finaliser, over each part in turn."""
    z = 0
    for part in parts:
        z = ((z ^ part) + GOLDEN) & MASK
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 & MASK
        z = (z ^ z >> 27) * 0x94D049BB133111EB & MASK
        z ^= z >> 31
    return z


def seed_of(ids: list[int]) -> int:
    return reduce(mix, ids, 0)


def xoshiro(seed: int) -> Iterator[int]:
    """The upper halves of xoshiro256++."""
    a, b, c, d = (mix((seed + n * GOLDEN) & MASK) for n in range(4))
    while True:
        total = (a + d) & MASK
        yield (((total << 23 | total >> 41) + a) & MASK) >> 32
        c, d = c ^ a, d ^ b
        a, b, c, d = a ^ d, b ^ c, c ^ b << 17 & MASK, (d << 45 | d >> 19) & MASK


def numbers(samples: int, *choice: int) -> list[float]:
    """A number from each slice of the unit interval, shuffled as Rust's `rand` does it."""
    bits = xoshiro(mix(*choice))
    drawn = [(n + (next(bits) >> 8) / 2**24) / samples for n in range(samples)]
    chunk, end = 0, 1
    for n in range(1, samples):
        if n == end:  # One random number serves as many swaps as 32 bits allow.
            bound = 1
            while bound * (end + 1) < 2**32:
                bound, end = bound * (end + 1), end + 1
            chunk, rest = divmod(next(bits) * bound, 2**32)
            if rest > 2**32 - bound:
                chunk += (rest + (next(bits) * bound >> 32)) >> 32
        chunk, other = divmod(chunk, n + 1)
        drawn[n], drawn[other] = drawn[other], drawn[n]
    return drawn
