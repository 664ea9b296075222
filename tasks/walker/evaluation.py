"""A design under its settings: walking it, auditing it, and scoring other gaits for it."""

import copy
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from lindenform.core.errors import InputError, unknown
from lindenform.core.notes import note
from lindenform.core.settings import as_table
from lindenform.creatures.growth import Robot, grow, require_joints
from lindenform.creatures.legacy.body import Creature
from lindenform.envs.agents import Agent, learned_controller
from lindenform.evolve.workers import Workers
from lindenform.grammar.design import Design
from lindenform.grammar.gaits import Oscillator
from lindenform.grammar.genome import Genome
from lindenform.sim.engines.stepped import STEPPED_ENGINES, engine_named
from lindenform.sim.locomotion.disturbances import varied_draws
from lindenform.sim.locomotion.fitness import Fitness
from lindenform.sim.locomotion.measures import Array, Measures
from lindenform.sim.locomotion.objective import built_in_objective, trace_objective
from lindenform.sim.locomotion.rollouts import batch_obstacle, rollouts
from lindenform.sim.locomotion.settings import WalkSettings
from lindenform.sim.locomotion.trace import Trace
from lindenform.sim.locomotion.trials import Trial
from lindenform.tasks.user_objectives import UserObjective, function_for, is_function
from lindenform.tasks.walker.audit_result import Audit
from lindenform.tasks.walker.gait_vector import GaitVector
from lindenform.tasks.walker.reflex_genes import WithReflexes
from lindenform.tasks.walker.replays import audit_robot
from lindenform.tasks.walker.settings import WalkerSettings
from lindenform.tasks.walker.walk_result import Walked, WalkResult

_MOST_TRIALS = 1024
# So many trials are simulated together, which bounds the memory that their traces take.
_AT_ONCE = 256


def fitness_of(settings: WalkerSettings, functions: Mapping[str, UserObjective]) -> Fitness:
    """The trials and objectives that settings name. A user's own is found here by its label."""
    objectives = [
        trace_objective(function_for(label, functions))
        if is_function(label)
        else built_in_objective(label, settings.walk.drag_weight)
        for label in settings.labels
    ]
    return Fitness(settings.walk, settings.scoring, objectives)


@dataclass(frozen=True)
class Evaluation:
    """What can be done with one design, under its conditions, scoring and objective."""

    design: Design
    settings: WalkerSettings
    functions: Mapping[str, UserObjective]
    robot: Robot = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        # It is grown here, since a user's own parts are not registered in the workers.
        with self.design.error_context():
            require_joints((robot := grow(self.design.genome)).body)
        object.__setattr__(self, "robot", robot)

    def walked(self, seed: int, policy: Agent | None = None) -> Walked:
        """Make one trial in PyBullet; of one on each terrain, give the worst."""
        robot = _driven(self.robot, self.design.genome, policy)
        walks = [self._walked(robot, walk, seed) for walk in self.settings.walk.on_each_terrain()]
        return min(walks, key=lambda walked: walked.result.fitness)

    def _walked(self, robot: Robot, walk: WalkSettings, seed: int) -> Walked:
        trial = Trial(robot.body, robot.controller(), walk, seed)
        trial.run()
        log, measures = trial.log(), Measures.of_trial(trial)
        objective = fitness_of(self.settings, self.functions).objectives[0]
        limit_nm = self.settings.scoring.max_rms_share * robot.body.servo.stall_nm
        # A user's own function is reported as it is.
        score = objective(measures, math.inf if objective.needs_traces else limit_nm)[0]
        distance_m = (
            log.distances_m[-1] * measures.stable[0] if walk.has_goals else measures.distance_m[0]
        )
        figures = distance_m, measures.drag_m[0], max(score, objective.failure)
        result = WalkResult(*map(float, figures), not trial.fault)  # type: ignore[call-arg, arg-type]
        reason = trial.fault or (None if result.fitness else objective.zero)
        if not (trial.fault or result.fitness or measures.upright.any() or objective.needs_traces):
            reason = f"it was never upright: it was tilted past {walk.max_tilt_deg:g}°"
            reason += ", or more than its feet were down"
        if reason and 0 < measures.goals == measures.passed[0, 0]:
            reason = "it passed its last goal in the two seconds before scoring began"
        vars(result).update(log.figures(), reason=reason, conditions=as_table(walk))
        return Walked(result, trial.body, trial.terrain, log)

    def audits(
        self,
        genomes: Sequence[Genome],
        workers: Workers | None = None,
        engine: str = "pybullet",
        policy: Agent | None = None,
    ) -> list[Audit]:
        """Audit this design, or others under the same settings."""
        fitness = fitness_of(self.settings, self.functions)
        mapper = partial((workers or Workers(1)).map, patience_s=900)
        return [audit_robot(_driven(grow(g), g, policy), fitness, engine, mapper) for g in genomes]

    def gait_problem(self, symmetric: bool, engine: str | None, trials: int) -> Any:
        """Its gait as a vector with a score."""
        robot, named = self.robot, (engine or self.settings.scoring.engine).lower()
        if named not in ("batch", *STEPPED_ENGINES):
            raise InputError(unknown("engine", str(engine), ("batch", *STEPPED_ENGINES)))
        if not 1 <= trials <= _MOST_TRIALS:
            raise InputError(f"trials must be from 1 to {_MOST_TRIALS:,}, not {trials}")
        if named == "batch" and (what := batch_obstacle(robot)):
            note(f"the batch engine cannot simulate {what}, so gaits are scored in PyBullet")
            named = "pybullet"
        if named != "batch":
            engine_named(named)
        fitness = fitness_of(self.settings, self.functions)
        return ScoredGaits(self.design.genome, robot, symmetric, fitness, named, trials)


class ScoredGaits(WithReflexes):
    """A gait as a vector, of which a higher `score` is better. It can be sent to other processes.

    Attributes:
        engine: Where gaits are tried. Every gait meets the same noise, in any engine.
        trials: With 1, a score is that of one trial in the nominal world. With more it is a low
            quantile, over varied friction, mass and gain, in which reflexes must also steer.
    """

    def __init__(
        self,
        genome: Genome,
        robot: Robot,
        symmetric: bool,
        fitness: Fitness,
        engine: str,
        trials: int,
    ) -> None:
        super().__init__(GaitVector(genome, robot, symmetric), genome, robot)
        self._robot, self._fitness, self.engine, self.trials = robot, fitness, engine, trials
        self._seed: int | None = None

    def redrawn(self, seed: int) -> Self:
        """The problem on other ground, pushes and waypoints, where a score is the trials' mean."""
        other = copy.copy(self)
        other._seed = seed
        return other

    def score(self, x: ArrayLike, fitness_to_beat: float = -math.inf) -> float:
        """The score of a vector. An entry that is out of bounds is taken at its bound."""
        return float(self.score_many([x])[0])

    def score_many(self, xs: Any, fitness_to_beat: float = -math.inf) -> Array:
        """The score of each row. In the batch engine this is much quicker than one at a time."""
        return self._evaluate(xs, False)[0]

    def evaluate_many(self, xs: Any) -> tuple[Array, list[Trace]]:
        """As `score_many`, and from the same simulation each row's trace in the nominal world."""
        return self._evaluate(xs, True)

    def _evaluate(self, xs: Any, with_traces: bool) -> tuple[Array, list[Trace]]:
        fitness, rows, scores, traces = self._fitness, self.rows(xs), [], list[Trace]()
        objective, settings = fitness.objectives[0], fitness.training_settings(0)
        seed = self._robot.body.seed(0) if self._seed is None else self._seed
        draws, tracing = varied_draws(seed, self.trials), objective.needs_traces
        if self.engine == "batch":
            settings = replace(settings, rate_hz=fitness.scoring.batch_rate_hz)
        for first in range(0, len(rows), size := max(_AT_ONCE // self.trials, 1)):
            gaits = self.parameters(rows[first : first + size])
            trials = gaits.repeat(self.trials, axis=0), draws * len(gaits)
            made = partial(
                rollouts, self._robot, *trials, engine=self.engine, traces=tracing or with_traces
            )
            measures = fitness.on_worst_terrain(settings, made)
            each = np.maximum(fitness.scores(measures)[0], objective.failure)
            each = each.reshape(len(gaits), -1)
            low = np.quantile(each, fitness.scoring.quantile, axis=1, method="lower")
            low = low if self._seed is None else each.mean(axis=1)
            if self.trials > 1 and self.engine == "batch":
                low = fitness.less_for_steering(self._robot, gaits, low[None])[0]
            scores += low.tolist()
            traces += measures.traces[:: self.trials] if with_traces else ()
        return np.array(scores), traces

    def oscillators(self, x: ArrayLike) -> tuple[Oscillator, ...]:
        """The `gait` lines that a vector stands for."""
        return self.genome(x).gait

    def creature(self, x: ArrayLike) -> Creature:
        """The body with this gait, in its released form."""
        return Creature.of(self._robot.with_gait(self.parameters(self.rows([x]))[0]))


def _driven(robot: Robot, genome: Genome, policy: Agent | None) -> Robot:
    if policy is None:
        return robot
    return replace(
        robot, kind=learned_controller(policy, robot, genome.plan == "legged"), reflexes=None
    )
