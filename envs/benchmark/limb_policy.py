"""One policy for any body: a small network that every limb shares, run with NumPy alone.

Twice a second, a limb's network reads a summary of the last cycle of the clock, and sets its
joint's oscillator for the next. It sees the limb, its parent, the base, and the mean of all limbs.
It does not give the joint's motion itself, whose sign depends on how the servo is mounted. It says
how the foot should move and the link turn, in the goal's frame, and the joint does its share.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from lindenform.core.errors import InputError
from lindenform.core.files import write_file
from lindenform.envs.base import BENCHMARK
from lindenform.envs.benchmark import senses as seen
from lindenform.envs.benchmark.cycles import Cycles, Floats, Tokens
from lindenform.envs.benchmark.settings import BenchmarkSettings

# A limb reads this share of its parent's hidden layer.
PARENT_SHARE = 0.25
# The motions enter as products of two weighted sums, in which their signs cancel. The first gain
# makes those about 1, and the second keeps an update from changing a gait much.
PRODUCT_GAIN, HEAD_GAIN = 8.0, 0.1


@dataclass(frozen=True, eq=False)
class LimbPolicy:
    """Call it with a `limbs` observation of `Locomotion-v1`, or a batch of them, for the action.

    It remembers the last half second, so call it once at each step, and for one environment only.

    Attributes:
        weights: Each layer's `weight` and `bias`, as PyTorch names them.
        options: The options of the environment that it was trained in.
    """

    weights: dict[str, Floats]
    options: dict[str, Any]
    _cycles: Cycles = field(default_factory=Cycles, init=False, repr=False)

    environment = BENCHMARK

    @classmethod
    def of(cls, saved: Mapping[str, Any]) -> "LimbPolicy":
        """From a file's JSON. If it is damaged, a ValueError, TypeError or KeyError is raised."""
        weights = {name: np.array(part, np.float32) for name, part in dict(saved["limbs"]).items()}
        policy = cls(weights, dict(saved["options"]) | {"observation": "limbs"})
        layout = seen.Layout.of(BenchmarkSettings(observation="limbs", height_scan=policy.scans), 1)
        action = policy(layout.shaped(np.zeros(layout.size, np.float32), np.zeros(1)))
        if not (all(np.isfinite(part).all() for part in weights.values()) and action.shape == (1,)):
            raise ValueError
        return policy

    @property
    def scans(self) -> bool:
        """Whether it sees the heights of the ground."""
        return bool(self.options.get("height_scan"))

    @property
    def width(self) -> int:
        """The size of its hidden layers."""
        return len(self.weights["limb.bias"])

    @property
    def depth(self) -> int:
        """How many times the limbs share what they know."""
        return len({name.split(".")[1] for name in self.weights if name.count(".") == 2})

    def save(self, path: str | Path) -> None:
        """Write a file for `load_policy`."""
        weights = {name: w.astype(float).round(4).tolist() for name, w in self.weights.items()}
        saved = {"format": 3, "environment": BENCHMARK, "options": self.options, "limbs": weights}
        write_file(Path(path), json.dumps(saved, separators=(",", ":")) + "\n")

    def __call__(self, observation: Mapping[str, Any]) -> Floats:
        if not isinstance(observation, Mapping):
            raise InputError("this policy needs an environment with observation='limbs'")
        if np.ndim(observation["mask"]) == 1:
            return self({key: np.asarray(part)[None] for key, part in observation.items()})[0]
        if (observation["base"].shape[1] > seen.BASE_SIZE) != self.scans:
            raise InputError(f"this policy needs height_scan={self.scans}")
        if (due := self._cycles.watch(observation)).any():
            self._cycles.begin(due, self.oscillators(self._cycles.tokens(due)))
        return self._cycles.actions()

    def oscillators(self, tokens: Tokens) -> Floats:
        """(T, 3) Each joint's centre in radians, and its swing with the clock's sine and cosine."""
        limbs, motions, owners, parents, bases, counts = tokens
        one, other = np.hsplit(PRODUCT_GAIN * motions @ self.weights["products.weight"].T, 2)
        own = self._layer("limb", limbs) + one * other
        hidden = _activated(own + self._layer("base", bases)[owners])
        firsts = np.searchsorted(owners, np.arange(len(bases)))
        for block in range(self.depth):
            others = self._layer(f"others.{block}", np.add.reduceat(hidden, firsts) / counts)
            near = np.hstack([hidden, hidden[parents, : int(PARENT_SHARE * self.width)]])
            change = _activated(self._layer(f"own.{block}", near) + others[owners])
            hidden = hidden + change * self._layer(f"gate.{block}", hidden)
        shares = self._layer("motion", HEAD_GAIN * _normed(hidden)) + self._layer("direct", limbs)
        return (shares.reshape(len(limbs), 3, -1) * motions[:, None]).sum(axis=2)

    def _layer(self, name: str, values: Floats) -> Floats:
        return values @ self.weights[f"{name}.weight"].T + self.weights[f"{name}.bias"]


def _normed(values: Floats) -> Floats:
    """Layer normalisation, as in PyTorch. Without it, most units die in a long training."""
    centered = values - values.mean(axis=1, keepdims=True)
    return centered / np.sqrt((centered * centered).mean(axis=1, keepdims=True) + 1e-5)


def _activated(values: Floats) -> Floats:
    """SiLU, after layer normalisation."""
    normed = _normed(values)
    return normed / (1 + np.exp(-normed))
