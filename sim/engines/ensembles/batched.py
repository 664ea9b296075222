"""An ensemble in the batch engine. Slots with one body and ground share a block of lanes."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numba.np.unsafe.ndarray import to_fixed_tuple

from lindenform.creatures.controllers import CONTROL_HZ
from lindenform.sim.engines.batch import layout as at
from lindenform.sim.engines.batch.kernel import SOURCE_DIGEST, advance
from lindenform.sim.engines.batch.lanes import WIDTH, Rows, inlined, load, new_rows, njit, store
from lindenform.sim.engines.batch.layout import Constants, Guidance, Indices, Model, State, Table
from lindenform.sim.engines.batch.model import compile_model, height_field
from lindenform.sim.engines.batch.sampling import WIDEST_GAP_M
from lindenform.sim.engines.batch.simulation import constants_of
from lindenform.sim.engines.ensembles.ensemble import GAP, SLIP, SPIN, VELOCITY, Readings, Starts
from lindenform.sim.engines.servo_bus import KEPT_TICKS
from lindenform.sim.engines.simulation import Scene
from lindenform.sim.engines.terrain import Terrain

# The kernel's clock runs through this many ticks, over and over. It begins after the first round,
# since the kernel eases targets in at first.
_PERIOD = CONTROL_HZ * KEPT_TICKS
_CONSTANTS = len(Constants._fields)
# A link keeps its rows from ANGLE on. The base keeps as many from QUATERNION, to past VELOCITY.
_JOINT_ROWS = at.LINK_ROWS - at.ANGLE
_ZERO: Any = np.float32(0)
_UNGUIDED = Guidance(np.zeros((1, 0, 3), np.float32), _ZERO, _ZERO, _ZERO, np.zeros(1, "f"), _ZERO)


class _Scenes(NamedTuple):
    """The bodies' tables end to end, and where each one's links, balls, capsules, pairs start."""

    models: Model
    firsts: Indices
    constants: Table
    lags: np.ndarray
    heights: Table


class _Kept(NamedTuple):
    """What lasts from tick to tick. The base has its pose and velocity in place of a joint."""

    trial: Rows
    joints: Rows
    balls: Rows


class _Blocks(NamedTuple):
    """Each block's state, body and ground, and the slot of each of its lanes, or -1."""

    state: _Kept
    bodies: Indices
    grounds: Indices
    slots: Indices


class _Scratch(NamedTuple):
    """What the blocks use in turn. Most of a link's rows are such, and so stay in the cache."""

    links: Rows
    capsules: Rows
    sensed: Rows
    gait: Rows
    gains: Rows
    noise: Rows
    pushes: Rows
    sent: np.ndarray
    sample: Rows


class BatchEnsemble:
    """An `Ensemble` that is fastest when its slots start in groups with the same body."""

    def __init__(
        self, scenes: Sequence[Scene], grounds: Sequence[Terrain], count: int, duties: bool
    ) -> None:
        constants = np.array([constants_of(scene) for scene in scenes])
        models, centers = zip(*(compile_model(scene.body) for scene in scenes), strict=True)
        sizes = np.array([[*map(len, (m.links, m.balls, m.capsules, m.pairs))] for m in models])
        steps, (links, balls, capsules, _) = scenes[0].rate_hz // CONTROL_HZ, sizes.max(axis=0)
        ticks = CONTROL_HZ + np.arange(CONTROL_HZ)[:, None]
        times_s = (ticks + np.arange(steps) / steps) / CONTROL_HZ
        self._scenes = _Scenes(
            Model(*map(np.concatenate, zip(*models, strict=True))),
            np.vstack([0 * sizes[0], sizes.cumsum(axis=0)]),
            constants,
            np.array([s.body.servo.command_time(times_s) * CONTROL_HZ - ticks for s in scenes]),
            np.array([height_field(ground)[0] for ground in grounds]),
        )
        self._centers, self._friction, self._duties = np.array(centers), scenes[0].friction, duties
        self._gains = np.array([scene.body.servo.gain_nm_rad * (not duties) for scene in scenes])
        # Every slot may need a block of its own, but memory is taken only for those that are used.
        most = min(count, len(scenes) * len(grounds) * -(-count // WIDTH))
        shapes = (at.TRIAL_ROWS,), (links, _JOINT_ROWS), (balls, at.BALL_ROWS)
        state = _Kept(*(new_rows(most, *shape) for shape in shapes))
        bodies, ground = np.zeros((2, most), np.int64)
        self._blocks = _Blocks(state, bodies, ground, np.full((most, WIDTH), -1))
        self._scratch = _Scratch(
            new_rows(links, at.LINK_ROWS),
            new_rows(capsules, 6),
            new_rows(1),
            new_rows(links - 1, 4),
            new_rows(0, 1),
            new_rows(1, links),
            new_rows(1, 2),
            np.zeros((1, steps)),
            new_rows(1, at.SAMPLE_ROWS + links * at.LINK_SAMPLE_ROWS),
        )
        self._places: dict[int, tuple[tuple[int, int], int, int]] = {}
        self._free_lanes: dict[tuple[int, int], dict[int, list[int]]] = {}
        self._free_blocks, self._tick = list(range(most))[::-1], 0

    def start(self, starts: Starts) -> None:
        slots, kinds = starts.slots.tolist(), (starts.bodies.tolist(), starts.grounds.tolist())
        for slot in slots:
            self._leave(slot)
        blocks, lanes = np.array([*map(self._enter, slots, zip(*kinds, strict=True))]).T
        trial, joints, balls = self._blocks.state
        first = np.zeros((len(slots), at.TRIAL_ROWS))
        first[:, at.FRICTION], first[:, at.MASS_SCALE] = (
            self._friction * starts.friction,
            starts.mass,
        )
        first[:, at.GAIN], first[:, at.WAY] = self._gains[starts.bodies], 1
        first[:, at.PLACE : at.PLACE + 3] = self._centers[starts.bodies]
        first[:, at.PLACE + 2] += starts.lifts_m
        first[:, at.CLEARANCE] = WIDEST_GAP_M
        trial[blocks, :, lanes] = first
        joints[blocks, ..., lanes], balls[blocks, ..., lanes] = 0, 0
        joints[blocks, 0, at.QUATERNION + 3, lanes] = 1
        strengths = starts.strengths[:, : joints.shape[1] - 1]
        joints[blocks, 1:, at.STRENGTH - at.ANGLE, lanes] = strengths

    def step(self, actions: Table, pushes_n: Table, readings: Readings) -> None:
        fixed, tick = (self._scenes, _UNGUIDED, self._blocks, self._scratch), _PERIOD + self._tick
        _step(*fixed, tick, self._duties, actions, pushes_n, readings)
        self._tick = (self._tick + 1) % _PERIOD

    def mark(self, group: int) -> Callable[[], None]:
        """Give a function that puts each run of so many slots in the state that its first has now.

        The slots of a run must have started together, and fill whole blocks.
        """
        blocks, tick = np.flatnonzero(self._blocks.slots[:, 0] >= 0), self._tick
        firsts = (self._blocks.slots[blocks, 0] // group * group).tolist()
        sources, lanes = np.array([self._places[slot][1:] for slot in firsts]).T
        saved = [rows[sources, ..., lanes, None] for rows in self._blocks.state]

        def rewind() -> None:
            self._tick = tick
            for rows, state in zip(self._blocks.state, saved, strict=True):
                rows[blocks] = state

        return rewind

    def _leave(self, slot: int) -> None:
        if place := self._places.pop(slot, None):
            kind, block, lane = place
            self._blocks.slots[block, lane] = -1
            (lanes := self._free_lanes[kind].setdefault(block, [])).append(lane)
            if len(lanes) == WIDTH:
                del self._free_lanes[kind][block]
                self._free_blocks.append(block)

    def _enter(self, slot: int, kind: tuple[int, int]) -> tuple[int, int]:
        if not (open_blocks := self._free_lanes.setdefault(kind, {})):
            open_blocks[block := self._free_blocks.pop()] = list(range(WIDTH))[::-1]
            self._blocks.bodies[block], self._blocks.grounds[block] = kind
        lane = open_blocks[block := next(iter(open_blocks))].pop()
        if not open_blocks[block]:
            del open_blocks[block]
        self._places[slot], self._blocks.slots[block, lane] = (kind, block, lane), slot
        return block, lane


@njit(forceinline=True, _nrt=False)
def _model_of(scenes: _Scenes, body: int) -> Model:
    all_of, (a, b, c, d), (e, f, g, h) = scenes.models, scenes.firsts[body], scenes.firsts[body + 1]
    links, balls = (
        (all_of.links[a:e], all_of.parents[a:e]),
        (all_of.balls[b:f], all_of.ball_links[b:f]),
    )
    capsules = all_of.capsules[c:g], all_of.capsule_links[c:g]
    return Model(*links, *balls, *capsules, all_of.pairs[d:h], all_of.needed_m[d:h])


@inlined
def _exchange(links: Rows, joints: Rows, count: int, keep: bool) -> None:
    """Copy a block's kept rows into the links' rows, or to `keep` them back."""
    for link in range(count):
        first = link * at.LINK_ROWS + at.ANGLE if link else at.QUATERNION
        for row in range(_JOINT_ROWS):
            if keep:
                store(joints, link * _JOINT_ROWS + row, load(links, first + row))
            else:
                store(links, first + row, load(joints, link * _JOINT_ROWS + row))


def _compiled(source_digest: int) -> Any:
    # The digest is in the closure so that Numba's cache follows changes to the kernel.
    @njit(error_model="numpy", _nrt=False, nogil=True, cache=True)
    def step(
        scenes: _Scenes,
        guidance: Guidance,
        blocks: _Blocks,
        scratch: _Scratch,
        tick: int,
        duties: bool,
        actions: Table,
        pushes_n: Table,
        readings: Readings,
    ) -> int:
        links, capsules, sensed, gait, gains, noise, pushes, sent, samples = scratch
        every, sample = blocks.state, samples[0]
        for block in range(len(blocks.bodies)):
            slots, body, used = blocks.slots[block], blocks.bodies[block], False
            for lane in range(WIDTH):
                used |= slots[lane] >= 0
            if not used:
                continue
            model = _model_of(scenes, body)
            world = Constants(*to_fixed_tuple(scenes.constants[body], _CONSTANTS))  # type: ignore[call-arg]
            trial, joints = every.trial[block], every.joints[block]
            state = State(trial, links, every.balls[block], capsules, sensed)
            _exchange(links, joints, len(model.links), False)
            for lane in range(WIDTH):
                slot = max(slots[lane], 0)
                for joint in range(len(model.links) - 1):
                    gait[joint, 0, lane] = actions[slot, joint]
                    if duties:
                        links[joint + 1, at.FED, lane] = world.stall_nm * actions[slot, joint]
                pushes[0, 0, lane], pushes[0, 1, lane] = pushes_n[slot, 0], pushes_n[slot, 1]
                trial[at.DRAG, lane] = 0
                # Gaps are measured at every other tick.
                if tick % 2 == 0:
                    trial[at.CLEARANCE, lane] = WIDEST_GAP_M
            for part in range(sent.shape[1]):
                sent[0, part] = tick + scenes.lags[body, tick % CONTROL_HZ, part]
            heights = scenes.heights[blocks.grounds[block]]
            advance(
                model,
                world,
                heights,
                guidance,
                state,
                gait,
                gains,
                noise,
                pushes,
                tick,
                sent,
                samples,
            )
            _exchange(links, joints, len(model.links), True)
            for lane in range(WIDTH):
                slot = slots[lane]
                if slot < 0:
                    continue
                for link in range(len(model.links)):
                    for column in range(at.LINK_SAMPLE_ROWS):
                        row = at.SAMPLE_ROWS + link * at.LINK_SAMPLE_ROWS + column
                        readings.links[slot, link, column] = sample[row, lane]
                for axis in range(3):
                    readings.base[slot, SPIN + axis] = links[0, at.VELOCITY + axis, lane]
                    readings.base[slot, VELOCITY + axis] = links[0, at.VELOCITY + 3 + axis, lane]
                readings.base[slot, SLIP] = trial[at.DRAG, lane] * CONTROL_HZ
                readings.base[slot, GAP] = trial[at.CLEARANCE, lane]
        return source_digest

    return step


_step = _compiled(SOURCE_DIGEST)
