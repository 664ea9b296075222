"""Data parallelism: processes that run the same training loop, and average their gradients."""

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
    """One of `count` processes. Each must call `averaged` as often, and gets the mean of all."""

    rank: int = 0
    size: int = 1
    averaged: Callable[[Floats], Floats] = lambda values: values


@contextmanager
def replicated(loop: Callable[[Replica], Iterator[T]], size: int) -> Iterator[Iterator[T]]:
    """Run a picklable loop in this process and in others, and give what it yields here."""
    pool, pipes = LocalPool(size - 1), [Pipe() for _ in range(size - 1)]

    def averaged(values: Floats) -> Floats:
        total = values.copy()
        for (ours, _), other in zip(pipes, others, strict=True):
            while not ours.poll(_POLL_S):
                if other.done() and (error := other.exception()):
                    if pool.lost_worker(error):
                        raise OSError("a worker died; is the memory full?") from error
                    raise error
            total += np.frombuffer(ours.recv_bytes(), np.float32)
        total /= size
        for ours, _ in pipes:
            ours.send_bytes(total)
        return total

    try:
        others = [
            pool.submit(_follow, loop, rank, size, theirs)
            for rank, (_, theirs) in enumerate(pipes, 1)
        ]
        yield loop(Replica(0, size, averaged))
    finally:
        pool.close()


def _follow(loop: Callable[[Replica], Iterator], rank: int, size: int, pipe: Connection) -> None:
    def averaged(values: Floats) -> Floats:
        pipe.send_bytes(values)
        return np.frombuffer(pipe.recv_bytes(), np.float32).copy()

    deque(loop(Replica(rank, size, averaged)), 0)
