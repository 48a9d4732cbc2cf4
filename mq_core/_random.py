"""Random streams for the simulators."""

from typing import Any

import numpy as np

from .errors import ModelError

Seed = Any  # Whatever `numpy.random.default_rng` takes.


def streams(seed: Seed, count: int) -> list[np.random.Generator]:
    """Independent generators, one per source of chance, so a path deforms as a rate moves.

    Stream i does not depend on `count`. `Generator.spawn` is avoided because it changes a
    `SeedSequence` passed as the seed, and a second run would then differ from the first.
    """
    try:
        parent = np.random.default_rng(seed)
    except (TypeError, ValueError) as error:
        raise ModelError(f"The seed {seed!r:.40} cannot be used: {error}.") from None
    return [np.random.default_rng(key) for key in parent.integers(2**63, size=(count, 2))]
