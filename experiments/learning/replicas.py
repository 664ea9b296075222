"""Data parallelism: processes that run the same training loop, and add up their vectors."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import NamedTuple, TypeVar

import numpy as np

from lindenform.envs.benchmark.cycles import Floats
from lindenform.evolve.executors import LocalPool

T = TypeVar("T")

_POLL_S = 0.5


class Replica(NamedTuple):
    """One of `size` processes. Each calls `summed` as often, and gets the sum of their vectors."""

    rank: int
    size: int
    summed: Callable[[Floats], Floats]


@contextmanager
def replicated(loop: Callable[[Replica], Iterator[T]], size: int) -> Iterator[Iterator[T]]:
    """Run a picklable loop in this process and in others, and give what it yields here."""
    pool, pipes = LocalPool(size - 1), [Pipe() for _ in range(size - 1)]

    def summed(vector: Floats) -> Floats:
        total = vector.copy()
        for (ours, _), other in zip(pipes, others, strict=True):
            while not ours.poll(_POLL_S):
                if other.done() and (error := other.exception()):
                    if pool.lost_worker(error):
                        raise OSError("a worker died; is the memory full?") from error
                    raise error
            total += np.frombuffer(ours.recv_bytes(), np.float32)
        for ours, _ in pipes:
            ours.send_bytes(total.data)
        return total

    try:
        others = [
            pool.submit(_follow, loop, rank, size, theirs)
            for rank, (_, theirs) in enumerate(pipes, 1)
        ]
        yield loop(Replica(0, size, summed))
    finally:
        pool.close()


def _follow(loop: Callable[[Replica], Iterator], rank: int, size: int, pipe: Connection) -> None:
    def summed(vector: Floats) -> Floats:
        pipe.send_bytes(vector.data)
        return np.frombuffer(pipe.recv_bytes(), np.float32).copy()

    deque(loop(Replica(rank, size, summed)), 0)
