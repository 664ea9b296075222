"""Between `limbs` observations and a network that decides once in each cycle of the clock."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lindenform.envs.benchmark import senses as seen
from lindenform.envs.benchmark.rules import compiled

Floats = NDArray[np.float32]

# A target keeps this share of its distance from a new oscillator at each step, and so never jumps.
_EASING = 0.7
# What is new in the target after each step of the clock: the next, less the kept share of this one.
_CLOCK = np.exp(2j * np.pi * np.arange(seen.CYCLE_STEPS) / seen.CYCLE_STEPS)
_NEW = np.roll(_CLOCK, -1) - _EASING * _CLOCK
# Along the body, the limbs are given their place in waves of this many radians a metre.
_WAVE_RAD_M = 8.0
# The turn of a joint for each unit that the network asks of one of its motions.
_MOTION_RAD = 0.3
_OF_THE_BASE = [*range(3), *range(seen.GOAL, seen.CLOCK), *range(seen.AGE, seen.BASE_SIZE)]
_BASE_SCALES = np.array([*[1] * 6, 5, *[1] * 5, *[2] * 5, *[0.5] * 3], np.float32)
# The columns whose timing in the cycle is given, each with a scale.
_OF_THE_FOOT = (seen.CONTACT, 2), (seen.FOOT_LOAD, 3), (seen.FOOT_HEIGHT, 30), (seen.FOOT, 15)
# Products of two of a limb's columns, which are summed up after the columns themselves: a servo's
# heating, and how far a turn of it moves the feet that bear the body's weight.
_PRODUCTS = (seen.TORQUE, seen.TORQUE), (seen.FOOT_LOAD, seen.LEVER)
_HEATING, _GRIP = seen.LIMB_SIZE, seen.LIMB_SIZE + 1
_SWAY_SCALES = np.array([4, 4, 4, 0, 0, 0.5, 0.5, 0.5], np.float32)


class Tokens(NamedTuple):
    """A network's inputs for N bodies that have T limbs in all. Each is an array or a tensor.

    Attributes:
        limbs: (T, F) What does not change sign if a servo is mounted the other way round.
        motions: (T, K) What does. Each number of an oscillator is a weighted sum of these.
        owners: (T,) The body of each limb.
        parents: (T,) The limb that each hangs from. One on the base has itself.
        bases: (N, B) What a body's limbs share.
        counts: (N, 1) How many limbs each has.
    """

    limbs: Any
    motions: Any
    owners: Any
    parents: Any
    bases: Any
    counts: Any


class Cycles:
    """Sums up each episode's cycle, and plays its oscillators.

    A summary is the mean of each observed number, and its parts in step with the clock's sine and
    cosine. So it says when each foot is down, and when each servo strains.
    """

    _shape: tuple[int, ...] = ()

    def watch(self, observations: Mapping[str, Any]) -> NDArray[np.bool_]:
        """Take in a step's observations. Say which episodes are due for new oscillators."""
        self._base, self._limbs = (
            np.asarray(observations[k], np.float32) for k in ("base", "limbs")
        )
        self._mask, self._parents = np.asarray(observations["mask"]) > 0, observations["parents"]
        if new := self._shape != (shape := (*self._limbs.shape, self._base.shape[1])):
            count, joints, row, base = self._shape = shape
            self._of_base = np.zeros((count, 3, base), np.float32)
            self._of_limbs = np.zeros((count, joints, 3, row + len(_PRODUCTS)), np.float32)
            self._oscillators = np.zeros((count, joints, 3), np.float32)
        _add(self._base, self._limbs, self._mask, self._of_base, self._of_limbs)
        return (self._base[:, seen.CLOCK + 1] > 0.99) | new

    def tokens(self, due: NDArray[np.bool_]) -> Tokens:
        """The summaries of these episodes, without their padding."""
        mask, base = self._mask[due], self._of_base[due]
        mean, sin, cos = self._of_limbs[self._mask & due[:, None]].transpose(1, 2, 0).copy()
        firsts = seen.PIVOT, seen.AXIS, seen.FOOT, seen.REST, *range(seen.LEVER, seen.IS_TIP, 3)
        pivot, axis, foot, rest, lever, back, heft = (mean[first : first + 3] for first in firsts)
        lengths = np.sqrt([(lever * lever).sum(axis=0), (back * back).sum(axis=0)])
        lever, back = lever / (lengths[0] + 0.05), back / (lengths[1] + 0.05)
        angle = 2 * np.array([mean[seen.ANGLE], sin[seen.ANGLE], cos[seen.ANGLE]])
        torque = 4 * np.array([mean[seen.TORQUE], sin[seen.TORQUE], cos[seen.TORQUE]])
        grip = np.tanh(20 * np.array([mean[_GRIP], sin[_GRIP], cos[_GRIP]]))
        heating = 7 * np.sqrt(mean[_HEATING])
        hottest = 7 * np.sqrt(self._of_limbs[due, :, 0, _HEATING].max(axis=1, keepdims=True))
        (owners, joints), links = np.nonzero(mask), self._parents[due][mask].astype(int)
        side, along = np.tanh(rest[1] / 0.03), _WAVE_RAD_M * rest[0]
        limbs = (
            mean[[seen.CONTACT, seen.HEAT, seen.FOOT_LOAD, seen.IS_TIP]],
            3 * np.vstack([pivot, foot, rest, lengths, mean[[seen.DEPTH, seen.BEYOND]]]),
            [np.minimum(15 * mean[seen.FOOT_HEIGHT], 2), angle[0] ** 2, np.hypot(*angle[1:])],
            [*lever * lever, lever[0] * lever[2], lever[0] * lever[1], *(axis * axis)[1:]],
            [*angle * lever[0], *angle * lever[2], angle[0] * lever[1], *angle * axis[1]],
            [*torque * lever[2], torque[0] * axis[1], angle[0] * back[2]],
            [part[column] * scale for part in (sin, cos) for column, scale in _OF_THE_FOOT],
            [heating, heating - hottest[owners, 0]],
            # How much the joint's swing drove the body forwards.
            [angle[2] * grip[1] - angle[1] * grip[2], angle[1] * grip[1] + angle[2] * grip[2]],
            [np.sin(along), np.cos(along), side, side * np.sin(along), side * np.cos(along)],
        )
        # In a body that rolls, the means of these vanish. So their latest values are given too.
        now = self._limbs[self._mask & due[:, None]].T
        latest = (
            now[seen.AXIS : seen.AXIS + 3],
            5 * now[seen.LEVER : seen.LEVER + 3].clip(-0.2, 0.2),
        )
        motions = [lever, back, axis, 10 * heft[::2], angle / 2, torque / 4, *latest, grip / 2]
        counts = mask.sum(axis=1, keepdims=True).astype(np.float32)
        sways = (base[:, 1:, seen.MOVING : seen.BASE_SIZE] * _SWAY_SCALES).reshape(len(base), -1)
        own = base[:, 0, _OF_THE_BASE] * _BASE_SCALES, sways, 5 * base[:, 0, seen.BASE_SIZE :]
        parents = np.arange(len(owners)) + np.where(links > 0, links - 1 - joints, 0)
        bases = np.hstack([*own, hottest, counts / 10])
        return Tokens(
            np.vstack(limbs).T, _MOTION_RAD * np.vstack(motions).T, owners, parents, bases, counts
        )

    def begin(self, due: NDArray[np.bool_], oscillators: Floats) -> None:
        """Start a cycle of these episodes, with (T, 3) oscillators in the order of `tokens`."""
        self._oscillators[self._mask & due[:, None]] = oscillators / self.ranges(due)
        self._of_base[due], self._of_limbs[due] = 0, 0

    def ranges(self, due: NDArray[np.bool_]) -> Floats:
        """(T, 1) The radians in one unit of each limb's action."""
        return self._limbs[self._mask & due[:, None], seen.RANGE, None].clip(1e-6)

    def actions(self) -> Floats:
        """(N, J) The actions for the step that was last watched."""
        turns = np.arctan2(*self._base[:, seen.CLOCK : seen.CLOCK + 2].T) / (2 * np.pi)
        ticks, actions = np.rint(turns * seen.CYCLE_STEPS), self._limbs[..., seen.ACTION].copy()
        play(ticks.astype(np.int64), self._oscillators, actions)
        return actions * self._mask


def paddling(motions: int, inputs: int) -> Floats:
    """(3 K, F) The first weights of the `direct` layer, which are the same for every body.

    Each foot goes round an ellipse, in a wave along the body, and the two sides alternate. That
    is a poor gait. But from rest no small change moves a body, so there is nothing to learn from.
    """
    weights = np.zeros((3, motions, inputs), np.float32)
    weights[1:, 0, -2:] = [(0, 1), (1, 0)]
    weights[1:, 2, -2:] = [(-0.7, 0), (0, 0.7)]
    return weights.reshape(-1, inputs)


@compiled
def _add(base: Floats, limbs: Floats, mask: np.ndarray, of_base: Floats, of_limbs: Floats) -> None:
    for slot in range(len(base)):
        sin, cos = base[slot, seen.CLOCK], base[slot, seen.CLOCK + 1]
        shares = (1 / seen.CYCLE_STEPS, 2 * sin / seen.CYCLE_STEPS, 2 * cos / seen.CYCLE_STEPS)
        # The first observation of an episode stands for a whole cycle at rest.
        if base[slot, seen.AGE] == 0:
            of_base[slot], of_limbs[slot], shares = 0, 0, (1.0, 0.0, 0.0)
        for part in range(3):
            share = np.float32(shares[part])
            for column in range(base.shape[1]):
                of_base[slot, part, column] += share * base[slot, column]
            for joint in range(mask.shape[1]):
                for column in range(limbs.shape[2] * mask[slot, joint]):
                    of_limbs[slot, joint, part, column] += share * limbs[slot, joint, column]
                for column, (one, other) in enumerate(_PRODUCTS, seen.LIMB_SIZE):
                    product = limbs[slot, joint, one] * limbs[slot, joint, other]
                    of_limbs[slot, joint, part, column] += share * product


@compiled
def play(ticks: np.ndarray, oscillators: Floats, actions: Floats) -> None:
    """Move (N, J) actions on by a step of (N, J, 3) oscillators, which are in their units."""
    for slot in range(len(ticks)):
        tick = ticks[slot] % seen.CYCLE_STEPS
        sin, cos = _NEW[tick].imag, _NEW[tick].real
        for joint in range(actions.shape[1]):
            own = oscillators[slot, joint]
            new = (1 - _EASING) * own[0] + own[1] * sin + own[2] * cos
            actions[slot, joint] = min(max(_EASING * actions[slot, joint] + new, -1.0), 1.0)
