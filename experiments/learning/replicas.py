"""Data parallelism: processes that run the same training loop, and share one optimiser."""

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
Step = Callable[[Floats], Floats]

_POLL_S = 0.5


class Replica(NamedTuple):
    """One of `size` processes.

    Each calls `shared` as often, with its gradient and a function. The first applies its function
    to the mean of the gradients, and all get the result.
    """

    rank: int
    size: int
    shared: Callable[[Floats, Step], Floats]


@contextmanager
def replicated(loop: Callable[[Replica], Iterator[T]], size: int) -> Iterator[Iterator[T]]:
    """Run a picklable loop in this process and in others, and give what it yields here."""
    pool, pipes = LocalPool(size - 1), [Pipe() for _ in range(size - 1)]

    def shared(gradient: Floats, step: Step) -> Floats:
        total = gradient.copy()
        for (ours, _), other in zip(pipes, others, strict=True):
            while not ours.poll(_POLL_S):
                if other.done() and (error := other.exception()):
                    if pool.lost_worker(error):
                        raise OSError("a worker died; is the memory full?") from error
                    raise error
            total += np.frombuffer(ours.recv_bytes(), np.float32)
        weights = step(total / np.float32(size))
        for ours, _ in pipes:
            ours.send_bytes(weights.data)
        return weights

    try:
        others = [
            pool.submit(_follow, loop, rank, size, theirs)
            for rank, (_, theirs) in enumerate(pipes, 1)
        ]
        yield loop(Replica(0, size, shared))
    finally:
        pool.close()


def _follow(loop: Callable[[Replica], Iterator], rank: int, size: int, pipe: Connection) -> None:
    def shared(gradient: Floats, step: Step) -> Floats:
        pipe.send_bytes(gradient.data)
        return np.frombuffer(pipe.recv_bytes(), np.float32).copy()

    deque(loop(Replica(rank, size, shared)), 0)
