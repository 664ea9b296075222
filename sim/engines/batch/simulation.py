"""Any number of trials of one body, run whole or stepped from outside."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lindenform.core.errors import InputError
from lindenform.creatures.controllers import CONTROL_HZ, RAMP_S
from lindenform.creatures.morphology import Array
from lindenform.sim.engines.batch import layout as at
from lindenform.sim.engines.batch.kernel import advance
from lindenform.sim.engines.batch.lanes import WIDTH, Rows, new_rows
from lindenform.sim.engines.batch.layout import Constants, Guidance, State, Table
from lindenform.sim.engines.batch.model import compile_model, height_field, unsupported
from lindenform.sim.engines.batch.sampling import WIDEST_GAP_M
from lindenform.sim.engines.navigator import Navigator
from lindenform.sim.engines.sensors import BASE_READINGS, NOISE, NOISE_LENGTH
from lindenform.sim.engines.simulation import DROP_M, Scene, lift_m


@dataclass(frozen=True)
class Variation:
    """How trials differ from their scene. Each is a number, or an array with one for each trial.

    Attributes:
        friction: What the ground's friction is multiplied by.
        mass: Likewise each link's mass and inertia.
        gain: Likewise the servos' gain.
        ground_shift_m: The x and y on the terrain at which the body starts.
        strengths: (N, J) What each servo's torque is multiplied by. At 0 it hangs limp.
    """

    friction: ArrayLike = 1.0
    mass: ArrayLike = 1.0
    gain: ArrayLike = 1.0
    ground_shift_m: ArrayLike = (0.0, 0.0)
    strengths: ArrayLike = 1.0


@dataclass(frozen=True)
class Commands:
    """Where trials are told to go, and how their reflexes sense.

    Attributes:
        routes: One for each trial, as a `Navigator` takes it, all of one length; or none.
        speed: The commanded share of full speed.
        front_rad: The way that the body travels.
        noise_rad: As for `SensorModel`.
        seeds: Likewise, for each trial.
    """

    routes: Sequence[Array] = ()
    speed: float = 1.0
    front_rad: float = 0.0
    noise_rad: float = 0.0
    seeds: Sequence[int] = (0,)


# A tick's readings may run past the table's end.
_NOISE = np.tile(NOISE, 2)


class BatchSimulation:
    """Trials of one body, which all begin at rest. Arrays have a first axis for the trials.

    Args:
        scene: The body and its world. Links never collide, and there is no solver to set.
        count: How many trials.
        variation: How they differ.
        max_tilt_deg: The base counts as upright within this angle of level.
        commands: What they are told.

    Raises:
        InputError: The engine cannot simulate this body, or the rate is no multiple of 30.
    """

    def __init__(
        self,
        scene: Scene,
        count: int,
        variation: Variation = Variation(),
        max_tilt_deg: float = 30,
        commands: Commands = Commands(),
    ) -> None:
        body, servo = scene.body, scene.body.servo
        self._world = constants_of(scene, max_tilt_deg)
        self.scene, self.count, self.tick = scene, count, 0
        self._model, center = compile_model(body)
        self._heights = height_field(scene.terrain)[0]
        start = np.zeros((count, at.TRIAL_ROWS))
        start[:, at.FRICTION] = np.multiply(scene.friction, variation.friction)
        start[:, at.MASS_SCALE] = variation.mass
        start[:, at.GAIN] = np.multiply(servo.gain_nm_rad, variation.gain)
        start[:, at.GROUND_SHIFT : at.GROUND_SHIFT + 2] = variation.ground_shift_m
        lift = 0.0 if scene.terrain.name == "flat" else lift_m(body, scene.terrain)
        start[:, at.PLACE : at.PLACE + 3] = center + np.array([0, 0, lift + DROP_M])
        start[:, at.CLEARANCE] = WIDEST_GAP_M
        self._guidance = _guide(start, commands, scene)
        self._start = self._spread(start)
        self._state = State(
            self._spread(start),
            new_rows(self._blocks, body.links, at.LINK_ROWS),
            new_rows(self._blocks, len(self._model.balls), at.BALL_ROWS),
            new_rows(self._blocks, len(self._model.capsules), 6),
            new_rows(self._blocks, BASE_READINGS + 2 * len(body.joints)),
        )
        self._state.links[:, 0, at.QUATERNION + 3] = 1
        strengths = np.broadcast_to(variation.strengths, (count, len(body.joints)))
        self._state.links[:, 1:, at.STRENGTH] = self._spread(strengths)

    def run(
        self,
        gaits: ArrayLike,
        ticks: int,
        noise: ArrayLike | None = None,
        pushes_n: ArrayLike | None = None,
        whole: bool = False,
    ) -> Table:
        """Simulate with the controller inside, and give a sample for each tick, as in `layout`.

        Args:
            gaits: (N, J, 4) The parameters of each trial's `Oscillators`. With 10 more columns,
                those are the gains of its `Reflexes`.
            ticks: How many control ticks.
            noise: (N, K, J) An error in each target at each second of the whole trial.
            pushes_n: (N, ticks, 2) A level force on the base, along the commanded way and to its
                left. With no route that is along x and y.
            whole: Whether a sample also has the rows of each link.
        """
        links, steps = len(self._model.links), self.scene.rate_hz // CONTROL_HZ
        gaits = np.asarray(gaits)
        gait = self._spread(gaits[..., :4])
        gains = self._spread(gaits[..., 4:]) if gaits.shape[2] > 4 else new_rows(self._blocks, 0, 1)
        errors = new_rows(self._blocks, 1, links) if noise is None else self._spread(noise)
        pushes = new_rows(self._blocks, ticks, 2) if pushes_n is None else self._spread(pushes_n)
        times_s = np.arange(self.tick * steps, (self.tick + ticks) * steps) / self.scene.rate_hz
        sent = (self.scene.body.servo.command_time(times_s) * CONTROL_HZ).reshape(ticks, steps)
        samples = new_rows(
            self._blocks, ticks, at.SAMPLE_ROWS + whole * links * at.LINK_SAMPLE_ROWS
        )
        fixed = self._model, self._world, self._heights, self._guidance
        for block in range(self._blocks):
            state = State(*(rows[block] for rows in self._state))
            given = gait[block], gains[block], errors[block], pushes[block]
            advance(*fixed, state, *given, self.tick, sent, samples[block])
        self.tick += ticks
        return self._gathered(samples)

    def step(self, targets: ArrayLike, pushes_n: ArrayLike | None = None) -> Table:
        """Simulate one tick towards (N, J) targets, under (N, 2) forces. Give a whole sample."""
        gaits = np.zeros((self.count, len(self._model.links) - 1, 4))
        gaits[..., 0] = np.divide(targets, min((self.tick + 1) / CONTROL_HZ / RAMP_S, 1))
        pushes = None if pushes_n is None else np.asarray(pushes_n)[:, None]
        return self.run(gaits, 1, pushes_n=pushes, whole=True)[:, 0]

    def reset(self, trials: ArrayLike) -> None:
        """Stand the trials with these numbers at the start again."""
        blocks, lanes = np.divmod(trials, WIDTH)
        strengths = self._state.links[:, :, at.STRENGTH].copy()
        for rows in self._state:
            rows[blocks, ..., lanes] = 0
        self._state.links[:, :, at.STRENGTH] = strengths
        self._state.trial[blocks, :, lanes] = self._start[blocks, :, lanes]
        self._state.links[blocks, 0, at.QUATERNION + 3, lanes] = 1

    def link_rows(self, first: int, count: int = 1) -> Table:
        """(N, L, count) Some of each link's state, such as `layout.SPEED`."""
        return self._gathered(self._state.links[:, :, first : first + count])

    def set_link_rows(self, first: int, values: ArrayLike, link: int | slice = slice(None)) -> None:
        """The inverse of `link_rows`, for all links or for one."""
        spread = self._spread(values)
        self._state.links[:, link, first : first + spread.shape[-2]] = spread

    def trial_row(self, row: int) -> Table:
        """(N,) One of each trial's totals, such as `layout.CLEARANCE`."""
        return self._gathered(self._state.trial[:, row])

    @property
    def _blocks(self) -> int:
        return -(-self.count // WIDTH)

    def _spread(self, values: ArrayLike) -> Rows:
        """Move the axis of the trials into blocks of lanes. Spare lanes repeat the last trial."""
        values = np.asarray(values)
        if self.count % WIDTH:
            values = values[np.minimum(np.arange(self._blocks * WIDTH), self.count - 1)]
        rows = new_rows(self._blocks, *values.shape[1:])
        rows.reshape(self._blocks, -1, WIDTH)[:] = values.reshape(self._blocks, WIDTH, -1).mT
        return rows

    def _gathered(self, rows: Rows) -> NDArray[np.float32]:
        lanes = rows.reshape(self._blocks, -1, WIDTH).mT.copy()
        return lanes.reshape(self._blocks * WIDTH, *rows.shape[1:-1])[: self.count]


def constants_of(scene: Scene, max_tilt_deg: float = 30) -> Constants:
    """What the kernel needs to know of a scene's servo and world, or an error if it cannot cope."""
    body, servo = scene.body, scene.body.servo
    if what := unsupported(body):
        raise InputError(f"the batch engine cannot simulate {what}; use the engine pybullet")
    if scene.rate_hz % CONTROL_HZ:
        raise InputError(f"the batch engine's step rate must be a multiple of {CONTROL_HZ}")
    world = 1 / scene.rate_hz, scene.gravity_m_s2, body.mass_kg, body.ball_radius_m
    motor = servo.stall_nm, servo.damping_nm_s, servo.armature_kg_m2, servo.friction_nm
    rest = servo.backlash_rad, math.cos(math.radians(max_tilt_deg)), *height_field(scene.terrain)[1]
    return Constants(*np.array([*world, *motor, *rest], np.float32))


def _guide(start: Array, commands: Commands, scene: Scene) -> Guidance:
    """Put the commands into the trials' first rows, and give what the kernel reads besides."""
    routes = np.reshape(commands.routes, (len(start), -1, 3)).astype(np.float32)
    start[:, at.WAY] = 1
    start[:, at.NOISE_PLACE] = [seed % NOISE_LENGTH for seed in commands.seeds]
    if routes.size:
        middle = scene.body.center_of_mass
        start[:, at.ROUTE] = np.arange(len(start)) * routes[0].size
        start[:, at.MIDDLE : at.MIDDLE + 2] = middle
        start[:, at.WAY : at.WAY + 2] = [Navigator(route, middle).way for route in commands.routes]
    front = math.cos(commands.front_rad), math.sin(commands.front_rad)
    speed, cos, sin, noise_rad = np.array([commands.speed, *front, commands.noise_rad], np.float32)
    return Guidance(routes, speed, cos, sin, _NOISE, noise_rad)
