"""One seed, many independent random streams."""

import secrets
from zlib import crc32

import numpy as np

from .parameters import SEED

# Seeds that we draw ourselves stay exact in a spreadsheet, a float and JavaScript.
DRAWN_SEEDS = 2**32


def seed_or_fresh(seed: int | None) -> int:
    checked: int | None = SEED.check(seed)
    return secrets.randbelow(DRAWN_SEEDS) if checked is None else checked


def stream(seed: int, purpose: str, *further_seeds: int) -> np.random.Generator:
    """The generator for one purpose, so that drawing more for one never shifts another."""
    key = (crc32(purpose.encode()), *further_seeds)
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))
