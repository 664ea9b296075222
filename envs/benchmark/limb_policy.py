"""One policy for any body: a small network that every limb shares, run with NumPy alone.

Twice a second, a limb's network reads a summary of the last cycle of the clock, and sets its
joint's oscillator for the next. It sees the limb, the base, and the mean of what all limbs see.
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


@dataclass(frozen=True, eq=False)
class LimbPolicy:
    """Call it with a `limbs` observation of `Locomotion-v1`, or a batch of them, for the action.

    It remembers the last half second, so call it once at each step, and for one environment only.

    Attributes:
        weights: Each layer's `weight` and `bias`, as PyTorch names them. Those of the critic
            are kept too, so that training can go on.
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

    def save(self, path: str | Path) -> None:
        """Write a file for `load_policy`."""
        # By way of text, so that each number has only the digits that its 32 bits need.
        weights = {name: w.astype(str).astype(float).tolist() for name, w in self.weights.items()}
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
        limbs, motions, owners, bases, counts = tokens
        first = np.maximum(self._layer("limb", limbs) + self._layer("base", bases)[owners], 0)
        means = np.add.reduceat(first, np.searchsorted(owners, np.arange(len(bases)))) / counts
        second = np.maximum(self._layer("own", first) + self._layer("others", means)[owners], 0)
        shares = self._layer("motion", second) + self._layer("direct", limbs)
        return (shares.reshape(len(limbs), 3, -1) * motions[:, None]).sum(axis=2)

    def _layer(self, name: str, values: Floats) -> Floats:
        return values @ self.weights[f"{name}.weight"].T + self.weights[f"{name}.bias"]
