"""The observation, compiled. The manual's page on the benchmark lists its columns.

The goal's frame is level, has its origin at the centre of mass, and has x towards the goal. What a
limb does in that frame means the same for any body, whichever way up or round it is.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from gymnasium import spaces

from lindenform.creatures.controllers import CONTROL_HZ
from lindenform.envs.base import OBSERVATION_BOUND
from lindenform.envs.benchmark.bodies import Tables
from lindenform.envs.benchmark.rules import Slots, compiled, inlined, wanted
from lindenform.envs.benchmark.settings import BenchmarkSettings
from lindenform.sim.engines.batch import layout as at
from lindenform.sim.engines.batch.sampling import WIDEST_GAP_M
from lindenform.sim.engines.ensembles.ensemble import SPIN, VELOCITY

Vector = tuple[float, float, float]


def _starts(*sizes: int) -> list[int]:
    return np.cumsum([0, *sizes]).tolist()


# The base's columns: up, its velocity, its spin and the goal in its own frame come first.
(
    UP,
    GOAL,
    HEIGHT,
    TOUCHES,
    CLOCK,
    AGE,
    CLEARANCE,
    CAN_FALL,
    WANTED,
    MOVING,
    SMOOTH,
    TURNING,
    BASE_SIZE,
) = _starts(9, 3, 1, 1, 2, 1, 1, 1, 1, 3, 2, 3)
# A limb's columns: the state of its joint, its place in the goal's frame, and its build.
ANGLE, SPEED, ACTION, CONTACT, HEAT, STATE_SIZE = range(6)
TORQUE, PIVOT, AXIS, FOOT, FOOT_HEIGHT, FOOT_LOAD, LEVER, BACK_LEVER, MASS_LEVER, _PLACE = (
    STATE_SIZE + first for first in _starts(1, 3, 3, 3, 1, 1, 3, 3, 3)
)
IS_TIP, DEPTH, BEYOND, REST, RANGE, LIMB_SIZE = (_PLACE + first for first in _starts(1, 1, 1, 3, 1))

# The clock goes round in this many steps, whatever the body.
CYCLE_STEPS = 15
# Seven rows from behind the body to ahead of it, each from its right to its left.
_SCAN_M = np.array([(x, y) for x in np.linspace(-0.3, 0.9, 7) for y in np.linspace(-0.4, 0.4, 5)])
# A limb's foot is the mean of the balls beyond its joint. One this high counts a 16th as much.
_NEAR_M = 0.03


class Layout(NamedTuple):
    """An observation as one vector: the base's columns and any scan, then a row for each joint."""

    base: int
    width: int
    row: int
    as_dict: bool

    @classmethod
    def of(cls, rules: BenchmarkSettings, width: int) -> "Layout":
        """The layout under these options, for so many joints."""
        base = BASE_SIZE + len(_SCAN_M) * rules.height_scan
        row = LIMB_SIZE if rules.describes_limbs else STATE_SIZE
        return cls(base, width, row, rules.observation == "limbs")

    @property
    def size(self) -> int:
        return self.base + self.width * self.row

    def space(self) -> spaces.Space:
        """The space of one observation."""
        if not self.as_dict:
            return spaces.Box(-OBSERVATION_BOUND, OBSERVATION_BOUND, (self.size,))
        return spaces.Dict(
            base=spaces.Box(-OBSERVATION_BOUND, OBSERVATION_BOUND, (self.base,)),
            limbs=spaces.Box(-OBSERVATION_BOUND, OBSERVATION_BOUND, (self.width, self.row)),
            parents=spaces.Box(-1, self.width, (self.width,), np.int64),
            mask=spaces.MultiBinary(self.width),
        )

    def shaped(self, values: np.ndarray, parents: np.ndarray) -> Any:
        """One vector, or rows of them, in the form of the space."""
        if not self.as_dict:
            return values
        limbs = values[..., self.base :].reshape(*parents.shape, self.row)
        mask = (parents >= 0).view(np.int8)
        return {"base": values[..., : self.base], "limbs": limbs, "parents": parents, "mask": mask}


class Grounds(NamedTuple):
    """(G, rows, columns) heights, of which a flat ground has none, and the size of a cell."""

    heights: np.ndarray
    cell_m: float
    row_m: float


@inlined
def _height(grounds: Grounds, ground: int, x: float, y: float) -> float:
    heights, (_, rows, columns) = grounds.heights, grounds.heights.shape
    if not (rows and math.isfinite(x + y)):
        return 0.0
    u = min(max(x / grounds.cell_m + (columns - 1) / 2, 0.0), columns - 1.001)
    v = min(max(y / grounds.row_m + (rows - 1) / 2, 0.0), rows - 1.001)
    i, j, u, v = int(u), int(v), u % 1, v % 1
    near = (1 - u) * heights[ground, j, i] + u * heights[ground, j, i + 1]
    return (1 - v) * near + v * (
        (1 - u) * heights[ground, j + 1, i] + u * heights[ground, j + 1, i + 1]
    )


@inlined
def _three(values: np.ndarray, first: int = 0) -> Vector:
    return np.float64(values[first]), np.float64(values[first + 1]), np.float64(values[first + 2])


@inlined
def _plus(a: Vector, b: Vector, k: float = 1.0) -> Vector:
    return a[0] + k * b[0], a[1] + k * b[1], a[2] + k * b[2]


@inlined
def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inlined
def _turned(pose: np.ndarray, a: Vector, sense: float = 1.0) -> Vector:
    """From a link's frame to the world's, or back."""
    v = _three(pose, 3)
    twice = _cross(v, a)
    return _plus(_plus(a, twice, 2 * sense * pose[6]), _cross(v, twice), 2.0)


@inlined
def _put(out: np.ndarray, first: int, a: Vector, way: tuple[float, float] = (1.0, 0.0)) -> None:
    """Write a vector, as it is seen when facing this way."""
    cos, sin = way
    out[first], out[first + 1], out[first + 2] = (
        cos * a[0] + sin * a[1],
        cos * a[1] - sin * a[0],
        a[2],
    )


@inlined
def _see_base(goal: int, episode: Any, pose: np.ndarray, base: np.ndarray, out: np.ndarray) -> None:
    x, y, length = wanted(goal, episode)
    own = (0.0, 0.0, 1.0), _three(base, VELOCITY), _three(base, SPIN), (length * x, length * y, 0.0)
    for number in range(4):
        _put(out, 3 * number, _turned(pose, own[number], -1.0))
    phase = 2 * math.pi * (episode.tick % CYCLE_STEPS) / CYCLE_STEPS
    out[TOUCHES], out[CLOCK], out[CLOCK + 1] = (
        pose[at.AT_LOAD] > 0,
        math.sin(phase),
        math.cos(phase),
    )
    out[AGE] = min(episode.tick / CONTROL_HZ, 1.0)
    out[CLEARANCE], out[WANTED] = min(episode.gap_m / WIDEST_GAP_M, 1.0), length
    _put(out, MOVING, _three(episode.moving), (x, y))
    _put(out, SMOOTH, _three(episode.smooth), (x, y))
    _put(out, TURNING, own[2], (x, y))


@inlined
def _sum_beyond(
    tables: Tables, grounds: Grounds, episode: Any, poses: np.ndarray, sums: np.ndarray
) -> None:
    """For each link and all beyond it: the balls' weights, places and heights; load; moment."""
    body = tables.bodies[episode.body]
    for link in range(body.joints + 1):
        for column in range(5):
            sums[link, column] = 0
        sums[link, 5], share = poses[link, at.AT_LOAD], tables.links[episode.body, link].share
        for axis in range(3):
            sums[link, 6 + axis] = share * poses[link, axis]
    for number in range(body.balls):
        ball = tables.balls[episode.body, number]
        x, y, z = _plus(_three(poses[ball.link]), _turned(poses[ball.link], _three(ball.center)))
        height = max(z - body.ball_m - _height(grounds, episode.ground, x, y), 0.0)
        weight = 1 / ((height + _NEAR_M) ** 2) ** 2
        for column, value in enumerate((1.0, x, y, z, height)):
            sums[ball.link, column] += weight * value
    for link in range(body.joints, 0, -1):
        for column in range(sums.shape[1]):
            sums[tables.links[episode.body, link].parent, column] += sums[link, column]


@inlined
def _see_limb(
    link: Any,
    episode: Any,
    way: tuple,
    pose: np.ndarray,
    own: np.ndarray,
    whole: np.ndarray,
    out: np.ndarray,
) -> None:
    """A lever is how far a point moves for a radian of the servo."""
    zero, center = (0.0, 0.0, 0.0), _three(episode.place)
    pivot, axis = (
        _plus(_three(pose), _turned(pose, _three(link.pivot))),
        _turned(pose, _three(link.axis)),
    )
    foot = _plus(zero, _three(own, 1), 1 / own[0]) if own[0] else pivot
    back = _plus(
        zero, _plus(_three(whole, 1), _three(own, 1), -1.0), 1 / (whole[0] - own[0] + 1e-9)
    )
    mass = _plus(zero, _three(own, 6), 1 / link.beyond)
    for first, point, share in (
        (LEVER, foot, 1.0),
        (BACK_LEVER, back, -1.0),
        (MASS_LEVER, mass, link.beyond),
    ):
        lever = (
            _plus(zero, axis, link.unit) if link.slides else _cross(axis, _plus(point, pivot, -1.0))
        )
        _put(out, first, _plus(zero, lever, share), way)
    _put(out, PIVOT, _plus(pivot, center, -1.0), way)
    _put(out, AXIS, zero if link.slides else axis, way)
    _put(out, FOOT, _plus(foot, center, -1.0), way)
    _put(out, REST, _three(link.beyond_center))
    out[FOOT_HEIGHT], out[IS_TIP], out[DEPTH] = (
        own[4] / (own[0] + 1e-9),
        link.is_tip,
        link.depth / 10,
    )
    out[BEYOND], out[RANGE] = link.beyond, link.half / link.unit


@compiled
def observe(
    goal: int,
    tables: Tables,
    grounds: Grounds,
    slots: Slots,
    which: np.ndarray,
    layout: Layout,
    values: np.ndarray,
) -> None:
    """Fill in the rows of these episodes, which start as zeros."""
    sums = np.empty((tables.links.shape[1], 9))
    for slot in which:
        episode, poses, out = slots.episodes[slot], slots.readings.links[slot], values[slot]
        body, (x, y, z), way = (
            tables.bodies[episode.body],
            _three(episode.place),
            wanted(goal, episode)[:2],
        )
        _see_base(goal, episode, poses[0], slots.readings.base[slot], out)
        out[HEIGHT], out[CAN_FALL] = z - _height(grounds, episode.ground, x, y), body.can_fall
        for number in range(layout.base - BASE_SIZE):
            ahead, left = _SCAN_M[number, 0], _SCAN_M[number, 1]
            spot = x + ahead * way[0] - left * way[1], y + ahead * way[1] + left * way[0]
            out[BASE_SIZE + number] = _height(grounds, episode.ground, spot[0], spot[1]) - z
        if layout.row == LIMB_SIZE:
            _sum_beyond(tables, grounds, episode, poses, sums)
        for number in range(body.joints):
            link, joint = tables.links[episode.body, number + 1], slots.joints[slot, number]
            pose, row = poses[number + 1], out[layout.base + number * layout.row :]
            row[ANGLE] = (pose[at.AT_ANGLE] - link.middle) / link.half
            row[SPEED] = pose[at.AT_SPEED] / (body.no_load * link.unit)
            row[ACTION], row[CONTACT], row[HEAT] = joint.action, pose[at.AT_LOAD] > 0, joint.heat
            if layout.row == LIMB_SIZE:
                _see_limb(link, episode, way, pose, sums[number + 1], sums[0], row)
                row[TORQUE] = pose[at.AT_TORQUE] * link.unit / body.stall_nm
                row[FOOT_LOAD] = sums[number + 1, 5] / body.weight_n
        for column in range(layout.base + body.joints * layout.row):
            # A NaN from a blow-up becomes a bound.
            value = out[column] if out[column] < OBSERVATION_BOUND else OBSERVATION_BOUND
            out[column] = max(value, -OBSERVATION_BOUND)
