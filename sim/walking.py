"""One walking trial. Evolution, the audit, videos and the environments all step this one."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple

import numpy as np
from annotated_types import Interval
from numpy.typing import NDArray

from lindenform.creatures.body import Creature
from lindenform.creatures.brain import Network
from lindenform.creatures.gait import oscillator_actions
from lindenform.creatures.mechanics import mechanics
from lindenform.sim.bullet import World
from lindenform.sim.bullet_rig import BulletRig
from lindenform.sim.rig import Rig
from lindenform.sim.servos import CONTROL_HZ, Order, Servos
from lindenform.sim.terrain import TerrainName, make_terrain

# Falling over moves the centre of mass too, so the first moments are not scored.
SETTLE_TICKS = 2 * CONTROL_HZ
MAX_SPIN_RAD_S = 25.0
_SAMPLE_TICKS = 5

Engine = Literal["pybullet", "mujoco"]


@dataclass(frozen=True)
class WalkSettings:
    """The conditions of a trial. By default it is the finest of those that evolution makes.

    Attributes:
        seconds: The scored time, which follows two seconds to settle.
        rate_hz: Physics steps a second. The motors get new targets 30 times a second.
        noise_rad: The deviation of an error that wanders on each joint that is in no loop.
        drag_weight: The score is the distance less this much of the distance dragged.
        terrain: The ground.
        self_collision: Links that share no node collide.
        solver_iterations: The most that the engine spends on each step's contacts and motors.
    """

    seconds: Annotated[float, Interval(ge=0.1, le=600)] = 10.0
    rate_hz: Annotated[int, Interval(ge=30, le=9600)] = 150
    noise_rad: Annotated[float, Interval(ge=0, le=1)] = 0.03
    drag_weight: Annotated[float, Interval(ge=0, le=100)] = 0.1
    terrain: TerrainName = "flat"
    self_collision: bool = False
    solver_iterations: Annotated[int, Interval(ge=1, le=1000)] = 20


# Finer than any trial that evolution or training makes, for judging their results.
FINE = WalkSettings(rate_hz=240, solver_iterations=50)


class Walk(NamedTuple):
    """The result of a trial. A simulation that blew up has `stable` false and scores 0."""

    distance_m: float
    drag_m: float
    fitness: float
    stable: bool = True


Policy = Callable[["Trial"], NDArray[np.float32]]


class Trial:
    """A creature on the ground, advanced one control tick at a time.

    Args:
        world: The world to use; it is emptied first.
        creature: A body with at least one joint.
        settings: The conditions.
        seed: Decides the noise and the rough terrain.
        engine: The physics engine.
        exact_bars: Collide with the exported URDF's bars even where hulls would do.
    """

    def __init__(
        self,
        world: World,
        creature: Creature,
        settings: WalkSettings,
        seed: int,
        engine: Engine = "pybullet",
        exact_bars: bool = False,
    ) -> None:
        self.creature, self.settings = creature, settings
        self.terrain = make_terrain(settings.terrain, seed if settings.terrain == "rough" else 0)
        self.rig = self._make_rig(world, engine, exact_bars)
        self.tick = 0
        self.ticks = SETTLE_TICKS + round(settings.seconds * CONTROL_HZ)
        self.stable = True
        self.drag_m = 0.0
        self._oscillators = oscillator_actions(creature, np.arange(1, self.ticks + 2) / CONTROL_HZ)
        self._servos = Servos(creature, self.ticks, settings.rate_hz, settings.noise_rad, seed)
        self._network = Network(creature.brain) if creature.brain else None
        self._weights = np.array([link.mass_kg for link in mechanics(creature).links])
        self._weights /= self._weights.sum()
        self._start = np.zeros(3)
        self._travel_tick, self._travel = 0, (0.0, 0.0)
        self._samples: list[tuple[float, float, int]] = []

    def _make_rig(self, world: World, engine: Engine, exact_bars: bool) -> Rig:
        settings = self.settings
        if engine == "mujoco":
            from lindenform.sim.mujoco_rig import MujocoRig

            return MujocoRig(self.creature, settings.rate_hz, settings.self_collision)
        world.reset(settings.rate_hz, settings.solver_iterations)
        hulls = settings.terrain == "flat" and not (exact_bars or settings.self_collision)
        return BulletRig(
            world, self.creature, self.terrain, settings.rate_hz, hulls, settings.self_collision
        )

    @property
    def done(self) -> bool:
        return self.tick >= self.ticks or not self.stable

    @property
    def scored_s(self) -> float:
        """The time since settling ended."""
        return max(self.tick - SETTLE_TICKS, 0) / CONTROL_HZ

    @property
    def action(self) -> NDArray[np.float64]:
        """The last action, after the speed limit."""
        return self._servos.action

    def own_action(self) -> NDArray[np.float32]:
        """The action that the creature's own controller gives for the coming tick."""
        action = self._oscillators[self.tick]
        if self._network:
            return np.clip(action + self._network.outputs, -1, 1).astype(np.float32)
        return action

    def step(self, action: NDArray[np.floating]) -> None:
        """Move the targets toward an action in [-1, 1], as fast as motors may, and simulate."""
        self._obey(self._servos.order(self.tick, action))

    def _obey(self, order: Order) -> None:
        self.rig.drive(*order)
        self.tick += 1
        if self._network:
            angles = self._servos.as_action(self.rig.joint_states()[0])
            self._network.sense(angles, self.rig.touching())
        spin = self.rig.base_velocity()[1]
        if not math.hypot(*spin) <= MAX_SPIN_RAD_S:
            self.stable = False
        elif self.tick == SETTLE_TICKS:
            self._start = self.center()
        elif self.tick > SETTLE_TICKS and self.tick % _SAMPLE_TICKS == 0:
            slip, touching = self.rig.footing()
            self.drag_m += slip * _SAMPLE_TICKS / CONTROL_HZ
            self._samples.append((spin[0], spin[1], touching))

    def run(self, policy: Policy = own_action, until_s: float = math.inf) -> Walk:
        """Step to the end, or until this much time has been scored."""
        last = math.ceil(min(SETTLE_TICKS + until_s * CONTROL_HZ, self.ticks))
        if policy is Trial.own_action and not self._network and self.tick < last:
            # Oscillators sense nothing, so their orders can all be worked out first.
            for order in self._servos.orders(self.tick, self._oscillators[self.tick : last]):
                if not self.stable:
                    break
                self._obey(order)
        while self.tick < last and not self.done:
            self.step(policy(self))
        return self.result()

    def center(self) -> NDArray[np.float64]:
        """The centre of mass."""
        return self._weights @ self.rig.centers()

    @property
    def travel_m(self) -> tuple[float, float]:
        """The level shift of the centre of mass since settling ended."""
        if self.tick > max(self._travel_tick, SETTLE_TICKS):
            x, y, _ = (self.center() - self._start).tolist()
            self._travel_tick, self._travel = self.tick, (x, y)
        return self._travel

    def style(self) -> tuple[float, float]:
        """Describe the gait: net tumbling in rad/s, and the share of links on the ground."""
        roll, pitch, touching = np.mean(self._samples or [(0, 0, 0)], axis=0).tolist()
        return math.hypot(roll, pitch), touching / self.creature.links

    def result(self) -> Walk:
        """The score so far: level distance from where settling ended, less the drag penalty."""
        distance = math.hypot(*self.travel_m) if self.stable else 0.0
        if not (self.stable and math.isfinite(distance + self.drag_m)):
            return Walk(0.0, 0.0, 0.0, stable=False)
        score = distance - self.settings.drag_weight * self.drag_m
        return Walk(distance, self.drag_m, max(score, 0.0))
