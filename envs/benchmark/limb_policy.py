"""One policy for any body: a small network that every limb shares, run with NumPy alone.

A limb's network sees the limb, the base, and the mean of what all limbs see. It does not give a
joint's motion, whose sign depends on how the servo happens to be mounted. It says how the foot
should move and the link turn, in the goal's frame, and the joint does its share of that.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lindenform.core.errors import InputError
from lindenform.core.files import write_file
from lindenform.envs.base import BENCHMARK
from lindenform.envs.benchmark import senses as seen
from lindenform.envs.benchmark.settings import BenchmarkSettings

Floats = NDArray[np.float32]
# The radians by which a target moves in a step at full effort: about an XM430's top speed.
STEP_RAD = 0.27
# Along the body, the clock is also given as waves of this many radians a metre.
_WAVE_RAD_M = 8.0
_OF_THE_BASE = [*range(3), *range(seen.GOAL, seen.BASE_SIZE)]
_BASE_SCALES = np.array([*[1] * 6, 5, *[1] * 6, *[2] * 5, *[0.3] * 3], np.float32)


class Tokens(NamedTuple):
    """The networks' inputs for N bodies that have T limbs in all. Each is an array or a tensor.

    Attributes:
        limbs: (T, F) What does not change sign if a servo is mounted the other way round.
        motions: (T, K) What does. A joint's effort is a weighted sum of these.
        owners: (T,) The body of each limb.
        bases: (N, B) What a body's limbs share.
        counts: (N, 1) How many limbs each has.
    """

    limbs: Any
    motions: Any
    owners: Any
    bases: Any
    counts: Any


def tokens_of(observations: Mapping[str, Any]) -> Tokens:
    """From a batch of `limbs` observations, without their padding."""
    base, mask = observations["base"], observations["mask"] > 0
    rows, owners = observations["limbs"][mask].T.copy(), np.nonzero(mask)[0]
    pivot, axis, foot, rest, lever, back, heft = (
        rows[first : first + 3]
        for first in (
            seen.PIVOT,
            seen.AXIS,
            seen.FOOT,
            seen.REST,
            *range(seen.LEVER, seen.IS_TIP, 3),
        )
    )
    lengths = np.sqrt([(lever * lever).sum(axis=0), (back * back).sum(axis=0)])
    lever, back = lever / (lengths[0] + 0.05), back / (lengths[1] + 0.05)
    angle, speed, target = 2 * rows[seen.ANGLE], 2 * rows[seen.SPEED], 2 * rows[seen.ACTION]
    sin, cos = base[owners, seen.CLOCK : seen.CLOCK + 2].T
    ahead, behind = np.sin(_WAVE_RAD_M * rest[0]), np.cos(_WAVE_RAD_M * rest[0])
    waves = np.array([sin, cos, sin * ahead, cos * ahead, sin * behind, cos * behind])
    limbs = (
        rows[[seen.CONTACT, seen.HEAT, seen.FOOT_LOAD, seen.IS_TIP]],
        3 * np.vstack([pivot, foot, rest, lengths, rows[[seen.DEPTH, seen.BEYOND]]]),
        [
            np.minimum(15 * rows[seen.FOOT_HEIGHT], 2),
            angle * angle,
            3 * rows[seen.TORQUE] * lever[2],
        ],
        [*lever * lever, lever[0] * lever[2], *(axis * axis)[1:]],
        [*target * lever, *speed * lever, *angle * axis, *speed * axis, *(angle * back)[::2]],
        waves[2:],
        waves * np.tanh(rest[1] / 0.03),
    )
    motions = np.vstack([lever, back, axis, 10 * heft[::2], target, speed])
    counts = mask.sum(axis=1, keepdims=True).astype(np.float32)
    own = base[:, _OF_THE_BASE] * _BASE_SCALES, 5 * base[:, seen.BASE_SIZE :], counts / 10
    return Tokens(np.vstack(limbs).T, motions.T, owners, np.hstack(own), counts)


def paddling(motions: int, inputs: int) -> tuple[Floats, Floats]:
    """The first weights and biases of the `direct` layer, which are the same for every body.

    Each foot goes round an ellipse, in a wave along the body, and the two sides alternate. That
    is a poor gait. But from rest no small change moves a body, so there is nothing to learn from.
    """
    weights, biases = np.zeros((motions, inputs), np.float32), np.zeros(motions, np.float32)
    weights[0, -4:], weights[2, -4:], biases[-2] = (-0.6, 0, 0, 0.6), (0, -0.5, -0.5, 0), -0.3
    return weights, biases


def moved(observations: Mapping[str, Any], efforts: np.ndarray) -> Floats:
    """(N, J) The actions that move each limb's last target by its effort."""
    limbs = observations["limbs"]
    change = STEP_RAD * efforts.clip(-1, 1) / np.maximum(limbs[..., seen.RANGE], 1e-6)
    return (limbs[..., seen.ACTION] + change).clip(-1, 1)


@dataclass(frozen=True, eq=False)
class LimbPolicy:
    """Call it with a `limbs` observation of `Locomotion-v1`, or a batch of them, for the action.

    Attributes:
        weights: Each layer's `weight` and `bias`, as PyTorch names them. Those of the critic
            are kept too, so that training can go on.
        options: The options of the environment that it was trained in.
    """

    weights: dict[str, Floats]
    options: dict[str, Any]

    environment = BENCHMARK

    @classmethod
    def of(cls, saved: Mapping[str, Any]) -> "LimbPolicy":
        """From a file's JSON. If it is damaged, a ValueError, TypeError or KeyError is raised."""
        weights = {name: np.array(part, np.float32) for name, part in dict(saved["limbs"]).items()}
        policy = cls(weights, dict(saved["options"]) | {"observation": "limbs"})
        layout = seen.Layout.of(BenchmarkSettings(observation="limbs", height_scan=policy.scans), 1)
        blank = tokens_of(layout.shaped(np.zeros((1, layout.size), np.float32), np.zeros((1, 1))))
        finite = all(np.isfinite(part).all() for part in weights.values())
        if not (finite and policy.efforts(blank).shape == (1,)):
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
        tokens = tokens_of(observation)
        if tokens.bases.shape[1] != self.weights["base.weight"].shape[1]:
            raise InputError(f"this policy needs height_scan={self.scans}")
        efforts = np.zeros(observation["mask"].shape, np.float32)
        efforts[observation["mask"] > 0] = self.efforts(tokens)
        return moved(observation, efforts)

    def efforts(self, tokens: Tokens) -> Floats:
        """(T,) The mean of each joint's effort."""
        limbs, motions, owners, bases, counts = tokens
        first = np.maximum(self._layer("limb", limbs) + self._layer("base", bases)[owners], 0)
        means = np.add.reduceat(first, np.searchsorted(owners, np.arange(len(bases)))) / counts
        second = np.maximum(self._layer("own", first) + self._layer("others", means)[owners], 0)
        return ((self._layer("motion", second) + self._layer("direct", limbs)) * motions).sum(axis=1)

    def _layer(self, name: str, values: Floats) -> Floats:
        return values @ self.weights[f"{name}.weight"].T + self.weights[f"{name}.bias"]
