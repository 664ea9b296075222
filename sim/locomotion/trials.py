"""One walking trial, stepped from Python. The audit, the films and `walk` all make this one."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from lindenform.creatures.controllers import CONTROL_HZ, Controller, Duties, Reading
from lindenform.creatures.mechanics import mechanics
from lindenform.creatures.morphology import Morphology
from lindenform.sim.engines.navigator import Navigator
from lindenform.sim.engines.sensors import BASE_READINGS, SensorModel
from lindenform.sim.engines.servo_bus import ServoBus
from lindenform.sim.engines.simulation import Array, Engine, Scene
from lindenform.sim.engines.stepped import engine_named
from lindenform.sim.locomotion.disturbances import Draw, wander
from lindenform.sim.locomotion.routes import route_of
from lindenform.sim.locomotion.settings import MAX_SPIN_RAD_S, SETTLE_TICKS, WalkSettings
from lindenform.sim.locomotion.trace import Journey, Log, trace_of


def spin_limit_rad_s(body: Morphology, settings: WalkSettings) -> float:
    """The spin of the base past which a simulation has blown up.

    A `relative` limit allows for what the longest chain of joints adds up to, and for an impact.
    """
    if settings.spin_guard == "fixed":
        return MAX_SPIN_RAD_S
    return 2 * MAX_SPIN_RAD_S + max(body.depths) * body.servo.no_load_rad_s


class Trial:
    """A body on the ground under a controller, advanced and recorded one control tick at a time.

    It is the controller's `Sensors`.

    Args:
        body: A body with at least one joint.
        controller: What sets its targets.
        settings: The conditions.
        seed: Decides the noise, and the terrain, goals and pushes that are drawn.
        engine: The physics engine, or its name.
        exact_bars: Collide with the whole exported model, even where its balls would do.
        strengths: What each servo's torque is multiplied by.
        pushes_n: (ticks, 2) A level force on the base, as a `Draw` gives it, in place of the pushes
            of the settings.
        turn_deg: As for `route_of`.

    Attributes:
        fault: Why the simulation counts as blown up, if it does.
        navigator: What tells it which way to go.
        speed: The share of its full speed that it is told to keep.
    """

    def __init__(
        self,
        body: Morphology,
        controller: Controller,
        settings: WalkSettings,
        seed: int,
        engine: str | Engine = "pybullet",
        *,
        exact_bars: bool = False,
        strengths: Array | float = 1.0,
        pushes_n: Array | None = None,
        turn_deg: float = 0.0,
    ) -> None:
        self.body = body = replace(body, payload_kg=settings.payload_kg)
        self.controller, self.settings, self.terrain = controller, settings, settings.ground(seed)
        solver = settings.rate_hz, settings.solver_iterations, settings.self_collision, exact_bars
        scene = Scene(body, self.terrain, *solver, settings.friction, settings.gravity_m_s2)
        self.simulation = (engine_named(engine) if isinstance(engine, str) else engine)(scene)
        self.tick = 0
        self.fault: str | None = None
        self._bus = ServoBus(body, settings.rate_hz, strengths)
        if pushes_n is None:
            pushes_n = Draw(seed).pushes_n(body.mass_kg, settings.ticks, settings.push)
        self._pushes_n = pushes_n
        free = np.array([joint.unit * (not joint.in_loop) for joint in body.joints])
        times = np.arange(settings.ticks + 1) / CONTROL_HZ
        self._noise = settings.noise_rad * free * wander(seed, times, len(free))
        self._spin_limit = spin_limit_rad_s(body, settings)
        self._masses = np.array([link.mass_kg for link in mechanics(body).links])
        self._loads: dict[int, float] = {}
        self._poses, self._drag_m = [self.simulation.poses()], 0.0
        self._samples: list[tuple] = []
        self._steps: list[tuple[Array, Array]] = []
        self.navigator = Navigator(route_of(settings, seed, turn_deg), body.center_of_mass)
        self.speed = settings.speed
        self._journey: list[tuple[float, ...]] = [(0, 0, 0, 0)]
        self._units = np.array([joint.unit for joint in body.joints])
        self._sensors = SensorModel(len(free), settings.noise_rad, seed)
        self._torques, self._reading = np.zeros((1, len(free))), dict[int, Reading]()
        controller.reset()

    @property
    def done(self) -> bool:
        return self.tick >= self.settings.ticks or bool(self.fault)

    def reading(self) -> Reading:
        if self.tick not in self._reading:
            vectors = (0, 0, 1), self.base_velocity()[1], (*self.navigator.way, 0)
            loads = self.motor_torques() * self._units / self.body.servo.stall_nm
            joints = np.column_stack([self.joint_states()[0] / self._units, loads])
            read = self._sensors.read(np.append(vectors @ self.base_rotation(), joints))
            up, spin, way = read[:BASE_READINGS].reshape(3, 3)
            angles, loads = read[BASE_READINGS:].reshape(-1, 2).T
            speed = 0.0 if self.navigator.finished else self.speed
            self._reading = {self.tick: Reading(up, spin, way, speed, angles * self._units, loads)}
        return self._reading[self.tick]

    def joint_states(self) -> Array:
        return self.simulation.joint_states()

    def base_rotation(self) -> Array:
        return self.simulation.base_rotation()

    def base_velocity(self) -> tuple[Sequence[float], Sequence[float]]:
        return self.simulation.base_velocity()

    def contact_forces(self) -> Mapping[int, float]:
        return self._loads

    def motor_torques(self) -> Array:
        """The mean of each motor's effort over the last tick."""
        return self._torques.mean(axis=0)

    def center_of_mass(self) -> Array:
        """Where the centre of mass is now."""
        return self._masses @ self._poses[-1][:, :3] / self._masses.sum()

    def step(self) -> None:
        """Ask the controller for an action, and simulate one tick."""
        action, noise = self.controller.act(self), self._noise[self.tick + 1]
        if isinstance(action, Duties):
            action = Duties(np.clip(action.shares + noise, -1, 1))
        else:
            action = action + noise
        (along, aside), (x, y) = self._pushes_n[self.tick].tolist(), self.navigator.way
        push = along * x - aside * y, along * y + aside * x
        speeds, torques = self._bus.drive(self.simulation, action, push if any(push) else None)
        self.tick += 1
        if not (spin := math.hypot(*self.base_velocity()[1])) <= self._spin_limit:
            what = f"its base spun at {spin:.0f} rad/s, past the limit of {self._spin_limit:.0f}"
            what = what if math.isfinite(spin) else "its motion stopped being a finite number"
            self.fault = f"the simulation blew up after {self.tick / CONTROL_HZ:.1f} s: {what}"
        else:
            self._record(speeds, torques)
            if len(self.navigator.route):
                self.navigator.follow(self.center_of_mass().tolist(), self.tick)
            self._journey.append((self.navigator.passed, self.navigator.progress_m, *push))

    def run(self) -> None:
        """Step to the end."""
        while not self.done:
            self.step()

    def log(self) -> Log:
        """All that has been measured. A blow-up ends the record a tick before."""
        poses, none = np.array(self._poses), np.empty((0, len(self.body.joints)))
        trace = trace_of(self.body, list(zip(*self._samples, strict=True)), poses[SETTLE_TICKS:])
        distances = np.zeros(len(poses))
        distances[SETTLE_TICKS:] = np.hypot(*(trace.centre_m - trace.centre_m[:1]).T[:2])
        rows, goals = np.array(self._journey), self.navigator.route[:, :2]
        journey = Journey(goals, rows[:, 0].astype(int), rows[:, 2:])
        if len(goals):
            distances[SETTLE_TICKS:] = rows[SETTLE_TICKS:, 1] - rows[SETTLE_TICKS:, 1][:1]
        speeds, torques = (np.vstack([none, *(step[at] for step in self._steps)]) for at in (0, 1))
        return Log(trace, poses, distances, speeds, torques, self.settings.gravity_m_s2, journey)

    def _record(self, speeds: Array, torques: Array) -> None:
        self._poses.append(poses := self.simulation.poses())
        (slip, self._loads), self._torques = self.simulation.ground_loads(), torques
        if self.tick > SETTLE_TICKS:
            self._drag_m += slip / CONTROL_HZ
            self._steps.append((speeds, torques))
        if self.tick >= SETTLE_TICKS:
            x, y = poses[0, 3:5].tolist()
            level = 1 - 2 * (x * x + y * y) >= math.cos(math.radians(self.settings.max_tilt_deg))
            pressed = [self._loads.get(link, 0.0) for link in range(len(poses))]
            joints = self.joint_states()[0], speeds.mean(axis=0), torques.mean(axis=0)
            upright = level and self.body.tips.issuperset(self._loads)
            self._samples.append((self.center_of_mass(), *joints, pressed, upright, self._drag_m))
