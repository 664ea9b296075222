"""Loops for tests of `replicated`, in a module that its workers can import."""

import os

import numpy as np
import torch

from lindenform.experiments.learning.optimizer import SharedOptimizer


def sums(fault, replica):
    if replica.rank and fault:
        os._exit(1) if fault == "dies" else int(fault)
    got = 1
    for _ in range(2):
        yield (got := replica.summed(np.full(100_000, got + replica.rank, "f"))[-1])


def layers_and_targets():
    chance = torch.Generator().manual_seed(0)
    shapes = (3,), (3, 3), (4, 4), (2,)
    layers = [torch.randn(shape, generator=chance).requires_grad_() for shape in shapes]
    return layers, [torch.randn((6, *shape), generator=chance) for shape in shapes]


def misfit(layers, targets, rows):
    """A loss whose gradient is too small to be clipped."""
    return sum((a - b[rows]).square().mean() for a, b in zip(layers, targets, strict=True)) / 64


def fitting(replica):
    """Each replica fits the layers to its own share of the targets."""
    layers, targets = layers_and_targets()
    optimizer = SharedOptimizer(layers, replica)
    for _ in range(5):
        optimizer.step(misfit(layers, targets, slice(replica.rank, None, replica.size)), 0.1)
    yield layers
