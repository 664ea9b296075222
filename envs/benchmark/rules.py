"""The task, compiled: how an episode begins, what an action commands, and what a step earns.

All of an episode's chance follows from its seed, so it is the same in any engine and any slot.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from lindenform.creatures.controllers import CONTROL_HZ
from lindenform.envs.benchmark.bodies import Tables, record
from lindenform.sim.engines.batch import layout as at
from lindenform.sim.engines.batch.lanes import njit
from lindenform.sim.engines.ensembles.ensemble import GAP, SLIP, SPIN, Readings
from lindenform.sim.engines.navigator import ARRIVED_M
from lindenform.sim.engines.sensors import NOISE, NOISE_LENGTH
from lindenform.sim.locomotion.disturbances import PUSH_TICKS
from lindenform.sim.locomotion.settings import SETTLE_TICKS

GOALS = FORWARD, VELOCITY, POINT = range(3)
# The columns of a step's figures. Those from the first reward on add up to the reward.
FIGURES = (
    *("x_position", "y_position", "distance_from_origin", "x_velocity", "y_velocity"),
    *(f"reward_{term}" for term in ("forward", "survive", "ctrl", "contact", "strain")),
)
FIRST_REWARD = FIGURES.index("reward_forward")

# `place` is the centre of mass, `moving` its velocity in the last tick, and `smooth` that averaged.
EPISODE = record(
    "body ground seed tick reached fallen blown",
    "friction mass lift_m gap_m",
    "origin place moving smooth target",
)
# `heat` is the recent mean square of the torque, over the square of the servo's rating.
JOINT = record(real="action heat strength")

SPEEDS_M_S, _HEADING_RAD = (0.2, 0.8), math.pi / 4
_DISTANCES_M, _BEARING_RAD = (1.5, 4.0), math.pi / 2
_FRICTION, _MASS, _STRENGTH = (0.75, 1.25), (0.8, 1.2), (0.8, 1.0)
# The time constants, in ticks, of a servo's heat and of the velocity that is held to a target.
HEAT_TICKS, _SMOOTH_TICKS = 2 * CONTROL_HZ, 12
_PUSH_PERIOD, _FALLEN_LEVEL = 3 * CONTROL_HZ, 0.5
# Each use of chance has a stream of its own.
_OF_GOALS, _OF_PUSHES, _OF_PHYSICS = range(3)

compiled = njit(error_model="numpy", cache=True)
inlined = njit(error_model="numpy", forceinline=True, _nrt=False)


class Rules(NamedTuple):
    """The options that compiled code reads."""

    goal: int
    torque: bool
    randomize: bool
    noise_rad: float
    push_n: float
    forward_weight: float
    healthy_reward: float
    ctrl_weight: float
    drag_weight: float


class Slots(NamedTuple):
    """N episodes: (N,) `EPISODE`, (N, J) `JOINT`, and what the engine last measured."""

    episodes: np.ndarray
    joints: np.ndarray
    readings: Readings


@inlined
def _uniform(seed: int, stream: int, draw: int, bounds: tuple[float, float]) -> float:
    """One of a seed's random numbers, by Steele, Lea and Flood's SplitMix64."""
    x = np.uint64(seed) + np.uint64(4 * draw + stream + 1) * np.uint64(0x9E3779B97F4A7C15)
    x = (x ^ (x >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bounds[0] + (bounds[1] - bounds[0]) * float(x ^ (x >> np.uint64(31))) / 2.0**64


@inlined
def _draw_target(goal: int, episode: Any) -> None:
    lengths, most = (SPEEDS_M_S, _HEADING_RAD) if goal == VELOCITY else (_DISTANCES_M, _BEARING_RAD)
    length = _uniform(episode.seed, _OF_GOALS, 2 * episode.reached, lengths)
    angle = _uniform(episode.seed, _OF_GOALS, 2 * episode.reached + 1, (-most, most))
    episode.target[0] = length * math.cos(angle) + (goal == POINT) * episode.place[0]
    episode.target[1] = length * math.sin(angle) + (goal == POINT) * episode.place[1]


@inlined
def wanted(goal: int, episode: Any) -> tuple[float, float, float]:
    """The level unit vector in which to go, and the goal's length: in m/s, or in metres up to 1."""
    x, y = episode.target[0], episode.target[1]
    if goal == POINT:
        x, y = x - episode.place[0], y - episode.place[1]
    length, most = math.sqrt(x * x + y * y), 1.0 if goal == POINT else np.inf
    if length < 1e-9:
        return 1.0, 0.0, 0.0
    return x / length, y / length, min(length, most)


@inlined
def _center(tables: Tables, body: int, links: np.ndarray) -> tuple[float, float, float]:
    x = y = z = 0.0
    for link in range(tables.bodies[body].joints + 1):
        share = tables.links[body, link].share
        x, y, z = x + share * links[link, 0], y + share * links[link, 1], z + share * links[link, 2]
    return x, y, z


@compiled
def begin(rules: Rules, tables: Tables, slots: Slots, which: np.ndarray) -> None:
    """Start episodes that are blank apart from their body, ground, seed and lift."""
    for slot in which:
        episode, links = slots.episodes[slot], slots.readings.links[slot]
        joints, seed, varied = tables.bodies[episode.body].joints, episode.seed, rules.randomize
        links[:], slots.readings.base[slot], episode.gap_m = 0, 0, np.inf
        for link in range(joints + 1):
            for axis in range(3):
                links[link, axis] = tables.links[episode.body, link].center[axis]
            links[link, 2], links[link, at.AT_LOAD - 1] = links[link, 2] + episode.lift_m, 1
        episode.friction = _uniform(seed, _OF_PHYSICS, 0, _FRICTION) if varied else 1.0
        episode.mass = _uniform(seed, _OF_PHYSICS, 1, _MASS) if varied else 1.0
        for number in range(joints):
            joint, link = slots.joints[slot, number], tables.links[episode.body, number + 1]
            joint.strength = _uniform(seed, _OF_PHYSICS, 2 + number, _STRENGTH) if varied else 1.0
            joint.action, joint.heat = -link.middle / link.half * (not rules.torque), 0
        center = _center(tables, episode.body, links)
        for axis in range(3):
            episode.origin[axis] = episode.place[axis] = center[axis]
        episode.target[0] = 1
        if rules.goal != FORWARD:
            _draw_target(rules.goal, episode)


@compiled
def command(
    rules: Rules,
    tables: Tables,
    slots: Slots,
    actions: np.ndarray,
    sent: np.ndarray,
    pushes_n: np.ndarray,
) -> None:
    """From (N, J) actions, fill in what is sent to the servos, and the (N, 2) pushes."""
    for slot in range(len(actions)):
        episode = slots.episodes[slot]
        joints, (second, part) = (
            tables.bodies[episode.body].joints,
            divmod(episode.tick, CONTROL_HZ),
        )
        # The noise is a new number each second, and wanders from one to the next in a line.
        first, share = episode.seed % NOISE_LENGTH + second * joints, (part + 1) / CONTROL_HZ
        for number in range(joints):
            link, action = tables.links[episode.body, number + 1], actions[slot, number]
            slots.joints[slot, number].action = action = min(max(action, -1.0), 1.0)
            before, after = (
                NOISE[(first + number) % NOISE_LENGTH],
                NOISE[(first + joints + number) % NOISE_LENGTH],
            )
            noise = rules.noise_rad * link.noise * (before + share * (after - before))
            if rules.torque:
                sent[slot, number] = min(max(action + noise / link.unit, -1.0), 1.0)
            else:
                sent[slot, number] = link.middle + link.half * action + noise
        if rules.push_n:
            since = (
                episode.tick
                - SETTLE_TICKS
                - int(_uniform(episode.seed, _OF_PUSHES, 0, (0.0, 30.0)))
            )
            push, part = divmod(since, _PUSH_PERIOD)
            side = _uniform(episode.seed, _OF_PUSHES, 1 + max(push, 0), (-1.0, 1.0))
            force = math.copysign(rules.push_n, side) * (since >= 0 and part < PUSH_TICKS)
            x, y, _ = wanted(rules.goal, episode)
            pushes_n[slot, 0], pushes_n[slot, 1] = -y * force, x * force


@inlined
def _progress(goal: int, episode: Any) -> float:
    """How much better than standing still the last tick was, in m/s."""
    if goal == FORWARD:
        return episode.moving[0]
    x, y = episode.target[0], episode.target[1]
    if goal == VELOCITY:
        return math.hypot(x, y) - math.hypot(x - episode.smooth[0], y - episode.smooth[1])
    x, y = x - episode.place[0], y - episode.place[1]
    was = math.hypot(x + episode.moving[0] / CONTROL_HZ, y + episode.moving[1] / CONTROL_HZ)
    left = math.hypot(x, y)
    if left < ARRIVED_M:
        episode.reached += 1
        _draw_target(goal, episode)
    return (was - left) * CONTROL_HZ


@compiled
def judge(rules: Rules, tables: Tables, slots: Slots, figures: np.ndarray) -> None:
    """Take in the readings of a tick, and fill in each episode's `FIGURES`."""
    for slot in range(len(figures)):
        episode, links, base = (
            slots.episodes[slot],
            slots.readings.links[slot],
            slots.readings.base[slot],
        )
        body, center = tables.bodies[episode.body], _center(tables, episode.body, links)
        spin = math.sqrt(base[SPIN] ** 2 + base[SPIN + 1] ** 2 + base[SPIN + 2] ** 2)
        # A blow-up flings a body a long way, and must not pay.
        stable = spin <= body.most_spin and math.isfinite(
            center[0] + center[1] + center[2] + base[SLIP]
        )
        for axis in range(3):
            place = center[axis] if stable else episode.place[axis]
            episode.moving[axis] = (place - episode.place[axis]) * CONTROL_HZ
            episode.smooth[axis] += (episode.moving[axis] - episode.smooth[axis]) / _SMOOTH_TICKS
            episode.place[axis] = place
        hottest, squares = 1.0, 0.0
        for number in range(body.joints if stable else 0):
            joint, unit = slots.joints[slot, number], tables.links[episode.body, number + 1].unit
            load = links[number + 1, at.AT_TORQUE] * unit / body.rated_nm
            joint.heat += (load * load - joint.heat) / HEAT_TICKS
            hottest, squares = max(hottest, joint.heat), squares + joint.action**2
        level = 1 - 2 * (links[0, 3] ** 2 + links[0, 4] ** 2)
        down = body.can_fall and (level < _FALLEN_LEVEL or links[0, at.AT_LOAD] > 0)
        episode.tick, episode.gap_m = episode.tick + 1, base[GAP]
        episode.blown, episode.fallen = not stable, down or not stable
        forward = rules.forward_weight * _progress(rules.goal, episode) if stable else 0.0
        # As in evolution, progress is cut for a servo past its rating, and for parts that overlap.
        kept = (episode.gap_m >= 0) / hottest
        x, y = episode.place[0] - episode.origin[0], episode.place[1] - episode.origin[1]
        row = figures[slot]
        row[0], row[1], row[2] = x, y, math.sqrt(x * x + y * y)
        row[3], row[4], row[5] = episode.moving[0], episode.moving[1], forward
        row[6] = rules.healthy_reward * (not episode.fallen)
        row[7] = -rules.ctrl_weight * squares / body.joints
        row[8] = -rules.drag_weight * base[SLIP] if stable else 0.0
        row[9] = -max(forward, 0.0) * (1 - kept)
