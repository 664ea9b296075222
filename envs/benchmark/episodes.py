"""Episodes that run side by side. The single and the vector environment are both built on these."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from lindenform.creatures.controllers import CONTROL_HZ
from lindenform.envs.benchmark import rules as task
from lindenform.envs.benchmark.bodies import tables_of
from lindenform.envs.benchmark.senses import Grounds, Layout, observe
from lindenform.envs.benchmark.settings import Setup
from lindenform.sim.engines.batch.model import height_field
from lindenform.sim.engines.ensembles.ensemble import Ensemble, Readings, Starts
from lindenform.sim.engines.simulation import DROP_M, Scene, lift_m
from lindenform.sim.engines.stepped import engine_named
from lindenform.sim.engines.terrain import SEEDED, Terrain
from lindenform.sim.locomotion.disturbances import PUSH_TICKS
from lindenform.sim.locomotion.settings import WalkSettings

# Of a single episode: the numbers of its slot, its body and its ground.
FIRST = np.zeros(1, int)
_GROUNDS = 16
_GOALS = dict(zip(("forward", "velocity", "point"), task.GOALS, strict=True))


class Episodes:
    """The state of some episodes, and what they observe. It holds no physics.

    Args:
        setup: The bodies and the options.
        grounds: The terrains, all of one kind.
        count: How many episodes.

    Attributes:
        slots: Their state.
        figures: (N, F) The `FIGURES` of each one's last step, or zeros at its start.
    """

    def __init__(self, setup: Setup, grounds: Sequence[Terrain], count: int) -> None:
        (bodies, own, walk, width), self.setup, self.grounds = setup, setup, grounds
        self.built = [replace(body.robot.body, payload_kg=walk.payload_kg) for body in bodies]
        self.tables = tables_of(self.built, [body.can_fall for body in bodies], walk)
        self.rules = task.Rules(
            _GOALS[own.goal],
            own.control == "torque",
            own.randomize,
            float(walk.noise_rad),
            walk.push * CONTROL_HZ / PUSH_TICKS,
            float(own.forward_reward_weight),
            float(own.healthy_reward),
            float(own.ctrl_cost_weight),
            float(walk.drag_weight),
        )
        states = np.zeros(count, task.EPISODE), np.zeros((count, width), task.JOINT)
        self.slots = task.Slots(*states, Readings.blank(count, width + 1))
        self.layout, self.figures = Layout.of(own, width), np.zeros((count, len(task.FIGURES)))
        self.sent, self.pushes_n = (np.zeros((count, n), np.float32) for n in (width, 2))
        heights = np.array([height_field(ground)[0] for ground in grounds])
        self._heights = Grounds(heights, *map(float, height_field(grounds[0])[1]))
        self._names = np.array([body.name for body in bodies], object)
        self._parents = np.full((len(bodies), width), -1)
        for row, body in zip(self._parents, self.built, strict=True):
            row[: len(body.joints)] = [joint.parent for joint in body.joints]
        self._lifts_m = np.full((len(bodies), len(grounds)), np.nan)
        self._every = np.arange(count)

    def begin(self, which: np.ndarray, bodies: Any, grounds: Any, seeds: Any) -> Starts:
        """Start these episodes, each with a body, a ground and a seed. Say what physics must do."""
        for body, ground in set(zip(bodies.tolist(), grounds.tolist(), strict=True)):
            if np.isnan(self._lifts_m[body, ground]):
                terrain = self.grounds[ground]
                lift = 0.0 if terrain.name == "flat" else lift_m(self.built[body], terrain)
                self._lifts_m[body, ground] = lift + DROP_M
        new, lifts_m = np.zeros(len(which), task.EPISODE), self._lifts_m[bodies, grounds]
        new["body"], new["ground"], new["seed"], new["lift_m"] = bodies, grounds, seeds, lifts_m
        self.slots.episodes[which], self.figures[which] = new, 0
        task.begin(self.rules, self.tables, self.slots, which)
        begun, strengths = self.slots.episodes[which], self.slots.joints["strength"][which]
        return Starts(which, bodies, grounds, lifts_m, begun["friction"], begun["mass"], strengths)

    def command(self, actions: np.ndarray) -> None:
        """Work out what is `sent` to the servos for (N, J) actions, and the `pushes_n`."""
        task.command(self.rules, self.tables, self.slots, actions, self.sent, self.pushes_n)

    def judge(self) -> None:
        """Take in the readings of a tick."""
        task.judge(self.rules, self.tables, self.slots, self.figures)

    @property
    def rewards(self) -> np.ndarray:
        return self.figures[:, task.FIRST_REWARD :] @ np.ones(len(task.FIGURES) - task.FIRST_REWARD)

    @property
    def terminated(self) -> np.ndarray:
        return self.slots.episodes["fallen" if self.setup.rules.terminate_on_fall else "blown"] > 0

    def parents(self) -> np.ndarray:
        """(N, J) The link from which each joint hangs, or -1 for padding."""
        return self._parents.take(self.slots.episodes["body"], axis=0)

    def poses(self, slot: int) -> np.ndarray:
        """Each link's centre of mass and quaternion, in one episode."""
        links = self.built[self.slots.episodes["body"][slot]].links
        return self.slots.readings.links[slot, :links, :7].astype(float)

    def observed(
        self, which: np.ndarray | None = None, values: np.ndarray | None = None
    ) -> np.ndarray:
        """(N, size) New observations as vectors. Or change some rows of these."""
        if values is None:
            values = np.zeros((len(self._every), self.layout.size), np.float32)
        else:
            values[which] = 0
        given = self.rules.goal, self.tables, self._heights, self.slots
        observe(*given, self._every if which is None else which, self.layout, values)
        return values

    def infos(self) -> dict[str, np.ndarray]:
        """A new array for each key of `info`, with an entry an episode."""
        episodes, parents = self.slots.episodes, self.parents()
        infos: dict[str, Any] = dict(zip(task.FIGURES, self.figures.T.copy(), strict=True))
        infos["fallen"] = episodes["fallen"] > 0
        if self.rules.goal != task.FORWARD:
            infos["target"] = episodes["target"][:, :2].copy()
        if self.rules.goal == task.POINT:
            infos["points_reached"] = episodes["reached"].copy()
        names = self._names[episodes["body"]]
        return infos | {"action_mask": parents >= 0, "parents": parents, "design": names}


class SimulatedEpisodes(Episodes):
    """Episodes with an engine that moves them."""

    def __init__(self, setup: Setup, grounds: Sequence[Terrain], count: int) -> None:
        super().__init__(setup, grounds, count)
        walk, engine = setup.walk, setup.rules.engine
        solver = walk.rate_hz, walk.solver_iterations, walk.self_collision, False
        world = *solver, walk.friction, walk.gravity_m_s2
        scenes = [Scene(body, grounds[0], *world) for body in self.built]
        self._physics: Ensemble = _ensemble(engine)(scenes, grounds, count, self.rules.torque)

    def start(self, which: np.ndarray, bodies: Any, grounds: Any, seeds: Any) -> None:
        """`begin` these episodes, and stand their bodies in the engine."""
        self._physics.start(self.begin(which, bodies, grounds, seeds))

    def step(self, actions: np.ndarray) -> None:
        """Advance every episode by a tick, under (N, J) 32-bit actions."""
        self.command(actions)
        self._physics.step(self.sent, self.pushes_n, self.slots.readings)
        self.judge()

    def mark(self, group: int) -> Callable[[], None]:
        """As `BatchEnsemble.mark`, with the episodes' own state. Other engines cannot rewind."""
        physics: Any = self._physics
        arrays, bodies = [*self.slots[:2], *self.slots.readings], physics.mark(group)
        saved = [array[::group, None].copy() for array in arrays]

        def rewind() -> None:
            bodies()
            for array, state in zip(arrays, saved, strict=True):
                array.reshape(-1, group, *array.shape[1:])[...] = state

        return rewind


def drawn_grounds(walk: WalkSettings, chance: np.random.Generator) -> list[Terrain]:
    """The grounds for many episodes: several of a terrain that has a seed, or else the one."""
    seeds = chance.integers(2**62, size=_GROUNDS).tolist() if walk.terrain in SEEDED else [0]
    return [walk.ground(seed) for seed in seeds]


def _ensemble(engine: str) -> Any:
    # Each is imported only if it is used, since its first use compiles.
    if engine == "batch":
        from lindenform.sim.engines.ensembles.batched import BatchEnsemble

        return BatchEnsemble
    from lindenform.sim.engines.ensembles.stepped import SteppedEnsemble

    return partial(SteppedEnsemble, engine_named(engine))
