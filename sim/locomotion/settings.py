"""The conditions of a trial, and how evolution scores by trials."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, Literal

from annotated_types import Interval

from lindenform.core.constants import GRAVITY
from lindenform.creatures.controllers import CONTROL_HZ
from lindenform.creatures.morphology import FRICTION
from lindenform.sim.engines.height_maps import mapped_terrain
from lindenform.sim.engines.terrain import SEEDED, Terrain, TerrainName, make_terrain

# Falling over moves the centre of mass too, so the first moments are not scored.
SETTLE_TICKS = 2 * CONTROL_HZ
MAX_SPIN_RAD_S = 25.0
# With its motors still a body may settle, by this share of its distance or this far.
_STILL_SHARE, _STILL_M = 0.05, 0.05

MAX_GOALS = 1000

_Place = Annotated[float, Interval(ge=-1000, le=1000)]
_Share = Annotated[float, Interval(gt=0, le=1)]
_Rate = Annotated[int, Interval(ge=30, le=9600)]


@dataclass(frozen=True)
class WalkSettings:
    """The conditions of a trial.

    Attributes:
        seconds: The scored time, which follows two seconds to settle.
        rate_hz: Physics steps a second. The motors get new targets 30 times a second.
        noise_rad: The deviation of an error that wanders on each joint that is in no loop.
        drag_weight: The score is the distance less this much of the distance dragged.
        terrain: The ground.
        self_collision: Links that share no node collide.
        solver_iterations: The most that the engine spends on each step's contacts and motors.
        friction: The coefficient between the body and the ground.
        gravity_m_s2: The pull of gravity.
        spin_guard: When a simulation counts as blown up. `fixed`: its base spins faster than
            25 rad/s. `relative`: it spins that much faster than its joints could turn it, for
            longer than the tick of one impact.
        payload_kg: A load that is fixed to the trunk.
        height_map: A file of heights for the ground, in place of `terrain`: a grey picture, or
            metres in a `.csv` or `.npy` file. Its middle is the start, and its right is +x.
        height_map_cell_m: The distance between two of its points.
        height_map_white_m: The height of white in a picture. Black is 0.
        max_tilt_deg: The base counts as upright within this angle of level.
        more_terrains: The trial is made on each of these too, and the worst counts.
        goals: Waypoints to pass in order, as x and y in metres from the start.
        random_goals: With no `goals`, the seed draws waypoints, 2 to 4 m apart in any direction.
        push: The impulse in N·s of a sideways push on the base, which comes every 3 s.
        speed: The share of its full speed that a body with reflexes is told to keep.
    """

    seconds: Annotated[float, Interval(ge=0.1, le=600)] = 10.0
    rate_hz: _Rate = 150
    noise_rad: Annotated[float, Interval(ge=0, le=1)] = 0.03
    drag_weight: Annotated[float, Interval(ge=0, le=100)] = 0.1
    terrain: TerrainName = "flat"
    self_collision: bool = False
    solver_iterations: Annotated[int, Interval(ge=1, le=1000)] = 20
    friction: Annotated[float, Interval(ge=0, le=5)] = FRICTION
    gravity_m_s2: Annotated[float, Interval(gt=0, le=100)] = GRAVITY
    spin_guard: Literal["fixed", "relative"] = "fixed"
    payload_kg: Annotated[float, Interval(ge=0, le=1000)] = 0.0
    height_map: Annotated[str, "file"] = ""
    height_map_cell_m: Annotated[float, Interval(ge=0.01, le=10)] = 0.1
    height_map_white_m: Annotated[float, Interval(gt=0, le=100)] = 0.1
    max_tilt_deg: Annotated[float, Interval(gt=0, le=180)] = 30.0
    more_terrains: tuple[TerrainName, ...] = ()
    goals: tuple[tuple[_Place, _Place], ...] = ()
    random_goals: bool = False
    push: Annotated[float, Interval(ge=0, le=1000)] = 0.0
    speed: Annotated[float, Interval(ge=0, le=1)] = 1.0

    def __post_init__(self) -> None:
        if self.height_map and self.terrain != "flat":
            raise ValueError(f"give either a height_map or the terrain {self.terrain}, not both")
        if len(self.goals) > MAX_GOALS:
            raise ValueError(
                f"there are {len(self.goals):,} goals, past the limit of {MAX_GOALS:,}"
            )

    @property
    def has_goals(self) -> bool:
        """Whether there are waypoints, given or drawn."""
        return bool(self.goals) or self.random_goals

    @property
    def is_steady(self) -> bool:
        """Whether a trial asks the same from start to end, so that a part stands for the whole."""
        return not self.goals and "course" not in (self.terrain, *self.more_terrains)

    @property
    def is_random(self) -> bool:
        """Whether a trial's seed decides its ground, its pushes or its waypoints."""
        seeded = any(name in SEEDED for name in (self.terrain, *self.more_terrains))
        return seeded or bool(self.push) or (self.random_goals and not self.goals)

    def undisturbed(self) -> "WalkSettings":
        """These conditions with no noise, pushes or goals."""
        return replace(self, noise_rad=0.0, push=0.0, goals=(), random_goals=False)

    def on_each_terrain(self) -> list["WalkSettings"]:
        """These conditions, once for each of their grounds."""
        if not self.more_terrains:
            return [self]
        first = replace(self, more_terrains=())
        return [first, *(replace(first, terrain=t, height_map="") for t in self.more_terrains)]

    @property
    def ticks(self) -> int:
        """The control ticks of a trial, settling included."""
        return SETTLE_TICKS + round(self.seconds * CONTROL_HZ)

    def ground(self, seed: int) -> Terrain:
        """The terrain of a trial with this seed."""
        if self.height_map:
            scale = self.height_map_cell_m, self.height_map_white_m
            return mapped_terrain(Path(self.height_map), *scale)
        return make_terrain(self.terrain, seed if self.terrain in SEEDED else 0)


@dataclass(frozen=True)
class ScoringSettings:
    """How evolution scores a creature.

    Attributes:
        rates_hz: PyBullet makes a trial at each of these step rates, and the lowest counts. They
            confirm the leaders, and give the training distance.
        solver_iterations: For those trials; the audit uses the iterations of `walk`.
        endurance: A trial goes on for this many times as long, and counts at its average pace.
            Without it, one lunge and a circle can beat a steady walk.
        racing: Stop early on a creature that cannot beat its parent.
        still: A creature that travels with its motors still scores 0. Large bodies need this,
            since they are far from settled when scoring starts.
        hurdles: For racing, pairs of shares. At the first share of its tuning, or of a trial that
            is not in a batch, a creature is dropped if it is below the second share of its parent.
        max_rms_share: A score is cut if any motor's root mean square torque is above this share of
            its stall torque, since it would overheat.
        engine: The engine of the search. What `batch` cannot simulate goes to PyBullet.
        batch_rate_hz: The batch engine's step rate, a multiple of 30.
        tuning_rounds: The most batches of 16 short trials in which a child tunes its gait.
        tuning_seconds: The scored time of one of those trials.
        quantile: The score is this quantile of 16 trials with varied noise, friction, mass and
            gain.
        confirmations: The most would-be leaders that PyBullet confirms in a generation.
        reflex_rounds: The batches in which a child that beats its parent then tunes its reflexes.
        turn_deg: The turn by which those trials teach it to steer. With 0 it is not taught.
    """

    rates_hz: tuple[_Rate, ...] = (60, 90, 150)
    solver_iterations: Annotated[int, Interval(ge=1, le=1000)] = 20
    endurance: Annotated[int, Interval(ge=1, le=10)] = 3
    racing: bool = True
    still: bool = False
    hurdles: tuple[tuple[_Share, _Share], ...] = ((0.2, 0.25), (0.5, 0.55))
    max_rms_share: _Share = 1.0
    engine: Literal["batch", "pybullet", "mujoco"] = "pybullet"
    batch_rate_hz: Annotated[int, Interval(ge=60, le=9600)] = 240
    tuning_rounds: Annotated[int, Interval(ge=0, le=1000)] = 4
    tuning_seconds: Annotated[float, Interval(ge=0.1, le=600)] = 3.0
    quantile: Annotated[float, Interval(ge=0, le=1)] = 0.15
    confirmations: Annotated[int, Interval(ge=1, le=1000)] = 2
    reflex_rounds: Annotated[int, Interval(ge=0, le=1000)] = 3
    turn_deg: Annotated[float, Interval(ge=0, le=180)] = 110.0

    def __post_init__(self) -> None:
        if not self.rates_hz:
            raise ValueError("scoring.rates_hz needs at least one rate")
        if self.batch_rate_hz % CONTROL_HZ:
            raise ValueError(f"scoring.batch_rate_hz must be a multiple of {CONTROL_HZ}")

    def hurdle(self, made: int, rounds: int) -> float:
        """The share of its parent's fitness that a child needs after so many of its rounds."""
        return max((pace for at, pace in self.hurdles if at * rounds <= made), default=0)


def stays_put(drift_m: float, distance_m: float) -> bool:
    """Whether a drift with the motors still is too small to explain a distance walked."""
    return drift_m <= max(_STILL_SHARE * distance_m, _STILL_M)


def with_terrain_file(changes: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Changes to `WalkSettings`, whose `terrain` may be a list, or a height map's file.

    Args:
        changes: The changes.
        prefix: What their keys start with.
    """
    changes, key = dict(changes), f"{prefix}terrain"
    if isinstance(names := changes.get(key), str) and not Path(names).suffix:
        names = [name.strip() for name in names.split(",")]
    if isinstance(names, list | tuple) and names:
        # Only the first may be a file.
        changes[key], *more = sorted(names, key=lambda name: not Path(str(name)).suffix)
        if more:
            changes[f"{prefix}more_terrains"] = more
    if Path(str(changes.get(key, ""))).suffix:
        changes[f"{prefix}height_map"] = changes.pop(key)
    return changes


def with_walk_terrains(changes: Mapping[str, Any]) -> dict[str, Any]:
    """`with_terrain_file`, for the `walk` table among a run's settings."""
    changes = with_terrain_file(changes, "walk.")
    if isinstance(table := changes.get("walk"), Mapping):
        changes["walk"] = with_terrain_file(table)
    return changes


# Finer than any trial that evolution or training makes, for judging their results.
FINE = WalkSettings(rate_hz=240, solver_iterations=50)
