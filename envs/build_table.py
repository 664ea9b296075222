"""`Lindenform/BuildTable-v0`."""

from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from annotated_types import Interval
from gymnasium.utils import EzPickle
from numpy.typing import NDArray

from lindenform.core.settings import configure
from lindenform.envs.base import Info
from lindenform.envs.building import BuildEnv
from lindenform.envs.table_shapes import TABLE_COLOR
from lindenform.grammar.commands import VOCABULARIES, Op
from lindenform.grammar.genome import MAX_GRID_SIDE, Genome
from lindenform.render.scene import boxes
from lindenform.structures.tables.builder import build_table, measure_table
from lindenform.structures.tables.mesh import standing_boxes
from lindenform.structures.tables.table import Measures

_Side = Annotated[int, Interval(ge=1, le=MAX_GRID_SIDE)]


@dataclass(frozen=True)
class TableRules:
    """The options of `BuildTable-v0`.

    Attributes:
        commands: The actions in an episode.
        grid: The largest width, height and depth, in voxels. No argument exceeds the longest.
    """

    commands: Annotated[int, Interval(ge=1, le=10_000)] = 64
    grid: tuple[_Side, _Side, _Side] = Genome.grid


class BuildTableEnv(BuildEnv, EzPickle):
    """Build a table, one command at a time. See `BuildEnv` for the actions.

    Each reward is the change in the table's fitness, so the return is its fitness.

    | The observation ends with | Size |
    |---|---|
    | The turtle's place in the bounding box, and the box's size, both over the grid | 3 + 3 |
    | `log(1 + x) / 10` of height, surface, stability and excess | 4 |

    Args:
        render_mode: `rgb_array`, or None.
        **options: Those of `TableRules`.
    """

    def __init__(self, render_mode: str | None = None, **options: Any) -> None:
        EzPickle.__init__(self, render_mode, **options)
        self.settings = rules = configure(TableRules(), options)
        self._grid = np.array(rules.grid)
        blank, ops = Genome("table", (), grid=rules.grid), VOCABULARIES["table"]
        super().__init__(blank, ops, rules.commands, max(rules.grid), 10, render_mode)

    def _begin(self, seed: int | None) -> Info:
        self._low = self._high = np.zeros(3)
        self._measures = Measures(height=0, surface=1, stability=0.0, excess=0)
        return super()._begin(seed)

    def _build(self, op: Op, argument: int) -> bool:
        wanted = self._place + self._frame[:, 0] * (argument if op == Op.FORWARD else -argument)
        walls = self._high - self._grid + 1, self._low + self._grid - 1
        self._place = np.minimum(np.maximum(wanted, walls[0]), walls[1])
        self._low = np.minimum(self._low, self._place)
        self._high = np.maximum(self._high, self._place)
        self._measures = measure_table(self._commands, self.settings.grid)
        return True

    def _score(self, over: bool) -> float:
        return self._measures.fitness

    def _describe(self) -> np.ndarray:
        spans = np.array([self._place - self._low, self._high - self._low + 1]) / self._grid
        return np.concatenate([spans.ravel(), np.log1p(self._measures) / 10])

    def _draw(self) -> NDArray[np.uint8]:
        from lindenform.envs.views import picture

        centers, halves = standing_boxes(build_table(self._commands, self.settings.grid).cells, 1)
        shapes = [boxes(centers, np.eye(3), halves, TABLE_COLOR)]
        return picture(shapes, f"Command {self._steps}", f"{self._fitness:,.0f}")
