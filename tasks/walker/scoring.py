"""What the workers do with a genome: grow it, tune its gait, judge it, and confirm it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lindenform.core.seeds import derive_seed
from lindenform.creatures.bounds import BodySettings
from lindenform.creatures.controllers import ControllerKind
from lindenform.creatures.growth import Robot, grow
from lindenform.creatures.servo import ServoModel
from lindenform.evolve.problem import Outcome, Score
from lindenform.grammar.genome import Genome
from lindenform.sim.locomotion.disturbances import Draw, varied_draws
from lindenform.sim.locomotion.fitness import BATCH_TRIALS, Fitness, Judged
from lindenform.sim.locomotion.measures import Array, Measures
from lindenform.tasks.walker.body_plan import BodyPlan
from lindenform.tasks.walker.gait_vector import GaitVector
from lindenform.tasks.walker.reflex_tuning import tune_reflexes
from lindenform.tasks.walker.rule_genes import RuleGenes

# Each gait that is tried changes about this share of the numbers.
_CHANGED_SHARE = 0.5
_SCREENING_TRIALS, _SCREENING_QUANTILE, _SCREENING_PACE = 8, 0.3, 1.02


class WalkMeasures(NamedTuple):
    """The `measures` of a walker's score, under one objective. Under several they are its scores.

    Attributes:
        distance_m: The least distance of its trials.
        drag_m: How far its feet slid.
        bars: Its size.
        tumbling_rad_s: How fast it rolls over.
        contact_share: The share of its links that are on the ground.
    """

    distance_m: float
    drag_m: float
    bars: float
    tumbling_rad_s: float
    contact_share: float


@dataclass(frozen=True)
class WalkerScorer:
    """Scores genomes as they are. `improve` and `confirm` have the same form.

    Attributes:
        fitness: The trials.
        plan: Rejects bodies, and has the run's bounds.
        parts: The servo model and the kind of controller.
    """

    fitness: Fitness
    plan: BodyPlan
    parts: tuple[ServoModel, ControllerKind]

    def robot(self, genome: Genome) -> Robot:
        """Grow a genome within the run's limits."""
        bounds: BodySettings = self.plan.body
        limits = self.plan.settings.max_steps, bounds.max_bars, bounds.max_joints
        return grow(genome, *limits, self.parts)

    def rejection(self, robot: Robot) -> str | None:
        """Why a robot gets no trial, if it gets none."""
        # The plan's rules come first, since they reject most, and soonest.
        return (robot.body.joints and self.plan.rejection(robot.body)) or self.plan.body.size_fault(
            robot.body
        )

    def __call__(self, genome: Genome, fitness_to_beat: float) -> Score:
        if self.rejection(robot := self.robot(genome)):
            return self._failure
        return self.score_of(robot, self.fitness.judge(robot, fitness_to_beat))

    def improve(self, genome: Genome, fitness_to_beat: float) -> Outcome:
        """Tune the gait that a genome has inherited, and judge it if it may beat its parent."""
        if self.rejection(robot := self.robot(genome)):
            return Outcome(self._failure, {})
        trials, tuned, hopeless = 0, None, None
        if self.fitness.scoring.tuning_rounds and self.fitness.in_batches(robot):
            tuned, gait, hopeless, trials = self._tune(genome, robot, fitness_to_beat)
            robot = robot.with_gait(gait)
        if not hopeless and self.fitness.tunes_reflexes(robot):
            given = self.fitness, tuned or genome, robot, fitness_to_beat
            tuned, robot, hopeless, more = tune_reflexes(*given)
            trials += more
        judged = hopeless or self.fitness.judge(robot, fitness_to_beat)
        score = self.score_of(robot, judged, estimated=bool(hopeless))
        return Outcome(score, {"bodies": 1, "trials": trials + judged.trials}, tuned)

    def confirm(self, genome: Genome, fitness_to_beat: float) -> Outcome:
        """Score a genome in PyBullet."""
        judged = self.fitness.confirm(robot := self.robot(genome))
        return Outcome(self.score_of(robot, judged), {"trials": judged.trials})

    def rival(self, robot: Robot, trials: Measures, fitness_to_beat: float) -> float:
        """The fitness that a robot must beat, given its best trial so far."""
        return fitness_to_beat

    def _tune(
        self, genome: Genome, robot: Robot, fitness_to_beat: float
    ) -> tuple[Genome, Array, Judged | None, int]:
        """A (1 + 15) evolution strategy. Give the best genome and gait, and the number of trials.

        If it was stopped at a hurdle, an estimate of its score comes third.
        """
        scoring, steps = self.fitness.scoring, self.plan.settings.max_steps
        space = GaitVector(genome, robot) if genome.gait else RuleGenes(genome, robot, steps)
        seed = derive_seed(robot.body.digest, robot.gait.parameters.tobytes())
        chance, best = np.random.default_rng(seed), space.initial
        racing = self.fitness.races
        for made in range(1, scoring.tuning_rounds + 1):
            sizes = chance.choice(self.plan.tuning_sizes, (BATCH_TRIALS, 1)) * space.steps
            changes = sizes * chance.standard_normal(sizes.shape)
            changes[chance.random(sizes.shape) > _CHANGED_SHARE] = changes[0] = 0
            gaits = space.parameters(xs := space.rows(best + changes))
            measures = self.fitness.short_trials(robot, gaits, [Draw(seed + made)] * len(gaits))
            scores = self.fitness.scores(measures)
            # With several objectives, each genome is tuned for one of them.
            winner = int(scores[seed % len(scores)].argmax())
            best, reached = xs[winner], float(scores[0, winner])
            robot = robot.with_gait(gaits[winner])
            rival = (
                self.rival(robot, measures.trial(winner), fitness_to_beat) if racing else -np.inf
            )
            if racing and reached < scoring.hurdle(made, scoring.tuning_rounds) * rival:
                # Short trials in the nominal world flatter a gait.
                estimate = Judged((0.8 * reached,), measures, 0)
                return space.genome(best), gaits[winner], estimate, made * BATCH_TRIALS
        fragile = self._fragile(robot, rival) if racing and scoring.endurance > 1 else None
        trials = made * BATCH_TRIALS + _SCREENING_TRIALS * (racing and scoring.endurance > 1)
        return space.genome(best), gaits[winner], fragile, trials

    def _fragile(self, robot: Robot, rival: float) -> Judged | None:
        """An estimate, if short varied trials show that long ones would be wasted on a gait."""
        draws = varied_draws(robot.body.seed("screening"), _SCREENING_TRIALS)
        gaits = np.tile(robot.gait.parameters, (len(draws), 1, 1))
        measures = self.fitness.short_trials(robot, gaits, draws)
        low = float(np.quantile(self.fitness.scores(measures), _SCREENING_QUANTILE, method="lower"))
        return None if low >= _SCREENING_PACE * rival else Judged((low,), measures, 0)

    @property
    def _failure(self) -> Score:
        return Score(min(each.failure for each in self.fitness.objectives))

    def score_of(self, robot: Robot, judged: Judged, estimated: bool = False) -> Score:
        """A judgement as a score, with its measures. A robot that was dropped has an estimate."""
        if not np.isfinite(judged.scores).all():
            return self._failure
        objectives, measures = self.fitness.objectives, judged.measures
        scores = tuple(map(max, judged.scores, [each.failure for each in objectives]))
        if len(scores) > 1:
            return Score(scores[0], scores)
        scale = self.fitness.walk.seconds / measures.seconds
        named = WalkMeasures(
            scale * measures.distance_m.min(),
            scale * measures.drag_m.mean(),
            len(measures.body.bars),
            measures.tumbling_rad_s.mean(),
            measures.contact_share.mean(),
        )
        return Score(scores[0], named)
