"""A loop for tests of `replicated`, in a module that its workers can import."""

import os

import numpy as np


def squares_of_means(fault, replica):
    if replica.rank and fault:
        os._exit(1) if fault == "dies" else int(fault)
    got = 1
    for _ in range(2):
        yield (got := replica.shared(np.full(100_000, got + replica.rank, "f"), np.square)[-1])
