"""`Lindenform/LoadTable-v0` and `-v1`."""

import math
from dataclasses import dataclass
from typing import Annotated, Any, Self

import numpy as np
from annotated_types import Interval
from gymnasium import spaces
from gymnasium.utils import EzPickle
from numpy.typing import NDArray

from lindenform.core.constants import GRAVITY
from lindenform.core.errors import InputError
from lindenform.core.settings import configure
from lindenform.envs.base import Environment, Info
from lindenform.grammar.derivation import derive
from lindenform.grammar.design import DesignLike, load_design
from lindenform.render.scene import Camera
from lindenform.sim.engines.bullet_table import FRICTION, RigidTable, beat_s
from lindenform.structures.furniture.turtle import is_furniture
from lindenform.structures.strength.specimen import VOXEL_SIZE_M, Specimen, VoxelSize
from lindenform.structures.strength.statics import Statics
from lindenform.structures.tables.builder import build_table

_STEP_BEATS = 0.25
# A weight placed overlapping the top or another weight would be ejected, adding free energy.
_LEVEL_DEG, _APART_VOXELS = 1.0, 4.5


@dataclass(frozen=True)
class LoadSettings:
    """The options of `LoadTable-v0`. Forces and masses are multiples of the table's own.

    Attributes:
        steps: The length of an episode.
        max_push: The strongest push along each axis.
        max_weight: The heaviest weight. Under much heavier ones the contacts would not converge.
        weights: How many weights there are.
        prize: The reward for toppling the table.
        friction: Between the table and all that it touches.
        voxel_size_m: The side of a voxel.
    """

    steps: Annotated[int, Interval(ge=1, le=10_000)] = 60
    max_push: Annotated[float, Interval(ge=0, le=10)] = 1.0
    max_weight: Annotated[float, Interval(gt=0, le=2)] = 1.0
    weights: Annotated[int, Interval(ge=0, le=12)] = 4
    prize: Annotated[float, Interval(ge=0, le=10_000)] = 10.0
    friction: Annotated[float, Interval(ge=0, le=10)] = FRICTION
    voxel_size_m: VoxelSize = VOXEL_SIZE_M


class LoadTableEnv(Environment, EzPickle):
    """Topple a rigid table with weights and pushes, for the least effort.

    The unit of time is the "beat", √(size / g), which makes the task independent of scale.
    A step is 1/4 beat.

    | Action | Meaning |
    |---|---|
    | 0, 1 | A level push at the top, along the world's x and y |
    | 2, 3 | A place across the table's width and depth; the nearest voxel of the top is used |
    | 4 | Above 0, the mass of a weight to set there, if the top is level and the place is free |

    | Observation | Size |
    |---|---|
    | The table's rotation matrix, and its shift over its size | 9 + 3 |
    | Their rates of change, per beat | 12 |
    | The elapsed fraction of the episode | 1 |
    | For each weight, once placed: its mass as an action, and its place on the table | 4 |

    The reward is `prize` on toppling, less the effort: the mass placed, plus the push times the
    beats that it lasts. The episode is terminated once the table's centre of mass is past the edge
    of its feet, and truncated after `steps`.

    Args:
        design: A path, the name of a shipped design, or a genome.
        render_mode: `rgb_array`, or None.
        **options: Those of `LoadSettings`.
    """

    def __init__(
        self, design: DesignLike = "four-legs", render_mode: str | None = None, **options: Any
    ) -> None:
        EzPickle.__init__(self, design, render_mode, **options)
        design = load_design(design, "table")
        stored = {"voxel_size_m": design.run.values.get("duty.voxel_size_m")}
        self.settings = configure(LoadSettings(), design.run.inherit(stored, options))
        with design.error_context():
            if is_furniture(design.genome):
                raise InputError("this environment takes voxel tables; test furniture with stress")
            cells = build_table(derive(design.genome), design.genome.grid).cells
            self.specimen = Specimen(cells, self.settings.voxel_size_m)
        self._statics = Statics(self.specimen)
        self._table: RigidTable | None = None
        self._actions: list[np.ndarray] = []
        actions, fps = spaces.Box(-1.0, 1.0, (5,)), 1 / (_STEP_BEATS * beat_s(self.specimen))
        super().__init__(actions, 25 + 4 * self.settings.weights, render_mode, fps)

    def close(self) -> None:
        super().close()
        if self._table:
            self._table.close()
        self._table = None

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        # Weights are added to the world as the episode goes on, so the copy plays it again.
        memo[id(self._table)] = None
        twin = super().__deepcopy__(memo)
        if self._started:
            twin._begin(None)
            for action in self._actions:
                twin._act(action)
        return twin

    def _shared(self) -> tuple[object, ...]:
        return self.specimen, self._statics

    @property
    def _rigid(self) -> RigidTable:
        self._table = self._table or RigidTable(self.specimen, self.settings.friction)
        return self._table

    def _begin(self, seed: int | None) -> Info:
        self._rigid.reset()
        self._steps, self._effort, self._actions = 0, 0.0, []
        self._masses: list[float] = []
        self._before = self._pose()
        return {}

    def _act(self, action: np.ndarray) -> tuple[float, bool, bool, Info]:
        table, rules = self._rigid, self.settings
        self._actions.append(action.copy())
        self._before = self._pose()
        placed = self._place(action[2:4], float(action[4]))
        push = rules.max_push * action[:2]
        table.push(push * self.specimen.mass_kg * GRAVITY)
        table.step(_STEP_BEATS * table.beat_s)
        effort = placed + math.hypot(*push) * _STEP_BEATS
        self._steps += 1
        self._effort += effort
        toppled = self._toppled()
        info = {"reward_prize": rules.prize * toppled, "reward_effort": -effort}
        info |= {"effort": self._effort, "tilt_deg": table.tilt_deg, "is_success": toppled}
        timed_out = self._steps == rules.steps and not toppled
        return rules.prize * toppled - effort, toppled, timed_out, info

    def _place(self, where: np.ndarray, share: float) -> float:
        """Place a weight if possible, and return its mass, or 0."""
        table, specimen = self._rigid, self.specimen
        if share <= 0 or len(self._masses) == self.settings.weights or table.tilt_deg > _LEVEL_DEG:
            return 0.0
        x, y, _ = specimen.centres_m[specimen.top_near(*where * specimen.size_m[:2] / 2)]
        apart_m = _APART_VOXELS * specimen.voxel_size_m
        if any(math.dist(at, (x, y, specimen.size_m[2])) < apart_m for at in self._places()):
            return 0.0
        self._masses.append(share)
        table.place_weight(share * self.settings.max_weight * specimen.mass_kg, x, y)
        return share * self.settings.max_weight

    def _toppled(self) -> bool:
        """Whether the centre of mass, projected vertically, is outside the support polygon."""
        up, center = self._rigid.pose[0][2], self.specimen.centre_of_mass_m
        if up[2] <= 0:
            return True
        return bool(self._statics.leverage((center - up * center[2] / up[2])[None]).max() > 0)

    def _pose(self) -> np.ndarray:
        rotation, shift = self._rigid.pose
        return np.append(rotation, shift / self.specimen.size_m.max())

    def _places(self) -> list[np.ndarray]:
        rotation, shift = self._rigid.pose
        return [(at - shift) @ rotation for _, at in self._rigid.weight_poses]

    def _observe(self) -> np.ndarray:
        pose, weights = self._pose(), np.zeros((self.settings.weights, 4))
        for row, mass, at in zip(weights, self._masses, self._places(), strict=False):
            row[:] = mass, *(at / self.specimen.size_m * (2, 2, 1))
        time = [self._steps / self.settings.steps]
        return np.concatenate([pose, (pose - self._before) / _STEP_BEATS, time, weights.ravel()])

    def _draw(self) -> NDArray[np.uint8]:
        from lindenform.envs.table_shapes import table_shapes
        from lindenform.envs.views import picture

        table, size = self._rigid, self.specimen.size_m
        camera = Camera(table.pose[1] * (1, 1, 0) + (0, 0, size[2] / 2), 4.6 * size.max())
        labels = f"Effort {self._effort:.2f}", f"{table.tilt_deg:.0f}°"
        return picture(table_shapes(table), *labels, camera)


class TimedLoadTableEnv(LoadTableEnv):
    """`LoadTable-v1`. The time is in the observation, so running out of it is a termination."""

    def _act(self, action: np.ndarray) -> tuple[float, bool, bool, Info]:
        reward, toppled, timed_out, info = super()._act(action)
        return reward, toppled or timed_out, False, info
