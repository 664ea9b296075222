"""The `reflex` controller: oscillators, corrected by what a cheap robot can sense."""

import math
from typing import NamedTuple

import numpy as np

from lindenform.creatures.controllers import CONTROL_HZ, RAMP_S, Oscillators, Sensors
from lindenform.creatures.morphology import Array, Morphology

# The columns of `Reflexes.gains`. The first scales a joint's swing, and the rest add to its target.
COLUMNS = (
    "brake",
    "turn_sin",
    "turn_cos",
    "turn",
    "up_x",
    "up_y",
    "spin_x",
    "spin_y",
    "error",
    "load",
)
# The turn is full at about this error of heading, less what the spin will undo in this time.
FULL_TURN_RAD, LOOK_AHEAD_S = 0.8, 0.18
# The share of the way to a new turn that is gone in a tick. It smooths a stride's wobble.
TURN_SMOOTHING = 0.3
# Down to this share of full speed the rhythm slows, and below it the strides shorten.
SLOWEST_RHYTHM = 0.5
MAX_CORRECTION_RAD = 0.6


class Reflexes(NamedTuple):
    """One body's reflexes.

    Attributes:
        gains: (J, 10) Each joint's gains, by `COLUMNS`.
        front_rad: The way that the body travels, to the left of its +x.
    """

    gains: Array
    front_rad: float = 0.0


class ReflexController:
    """Steers to a commanded heading, keeps a commanded speed, and keeps its balance.

    With no gains and at full speed it gives the oscillators' own targets.
    """

    def __init__(self, body: Morphology, gait: Oscillators, reflexes: Reflexes) -> None:
        self.gait, self.reflexes = gait, reflexes
        self._units = np.array([joint.unit for joint in body.joints])
        cos, sin = math.cos(reflexes.front_rad), math.sin(reflexes.front_rad)
        self._to_front = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
        self.reset()

    def reset(self) -> None:
        self._turn = self._lag_s = self._speed = 0.0
        self._planned = np.zeros(len(self._units))

    def act(self, sensors: Sensors) -> Array:
        reading, time = sensors.reading(), (sensors.tick + 1) / CONTROL_HZ
        up, spin, way = (np.array(reading[:3]) @ self._to_front).tolist()
        self._turn += TURN_SMOOTHING * (_wanted_turn(up, spin, way) - self._turn)
        most = 1 / (RAMP_S * CONTROL_HZ) if sensors.tick else 1.0
        self._speed += min(max(reading.speed - self._speed, -most), most)
        self._lag_s += (1 - max(self._speed, SLOWEST_RHYTHM)) / CONTROL_HZ
        stride, ramp = min(self._speed / SLOWEST_RHYTHM, 1.0), min(time / RAMP_S, 1.0)
        center, amplitude, frequency_hz, phase = self.gait.parameters.T
        gains, turn = self.reflexes.gains, self._turn
        angle = 2 * np.pi * (frequency_hz * (time - self._lag_s) + phase)
        brake, turn_sin, turn_cos = gains.T[:3]
        swing = (amplitude * (1 - brake * abs(turn)) + turn_sin * turn * self._units) * np.sin(
            angle
        )
        swing = stride * (swing + turn_cos * turn * self._units * np.cos(angle))
        correction = gains[:, 3:8] @ (stride * turn, *up[:2], *spin[:2])
        correction += gains[:, 8] * (self._planned - reading.angles) / self._units
        correction += gains[:, 9] * reading.loads
        correction = np.clip(correction, -MAX_CORRECTION_RAD, MAX_CORRECTION_RAD)
        self._planned = ramp * (center + swing)
        return self._planned + ramp * correction * self._units


def _wanted_turn(up: list[float], spin: list[float], way: list[float]) -> float:
    """From -1, hard right, to 1. Ahead is square to the body's y axis, so a roller has one too."""
    ahead, left = way[0] * up[2] - way[2] * up[0], way[1]
    # Twice the tangent of half the bearing, which is the bearing itself while that is small.
    bearing = 2 * left / (math.hypot(ahead, left) + ahead + 1e-3)
    yaw_rate = sum(a * b for a, b in zip(spin, up, strict=True))
    return min(max((bearing - LOOK_AHEAD_S * yaw_rate) / FULL_TURN_RAD, -1.0), 1.0)
