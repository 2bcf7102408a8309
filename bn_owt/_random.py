"""OpenTURNS' one generator, lent to one user at a time."""

import threading
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

import openturns as ot

_GENERATOR = threading.RLock()


@contextmanager
def seeded(seed: int, stream: str) -> Iterator[None]:
    """Each `stream` has numbers of its own. The caller's generator is left as it was."""
    with _GENERATOR:
        state = ot.RandomGenerator.GetState()
        try:
            ot.RandomGenerator.SetSeed(zlib.crc32(f"{seed} {stream}".encode()))
            yield
        finally:
            ot.RandomGenerator.SetState(state)
