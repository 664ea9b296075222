"""Tuning a child's reflexes, once its gait is tuned.

The two are tuned apart. A search that tuned both at once, through turns, found walkers of half the
speed.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lindenform.core.seeds import derive_seed
from lindenform.creatures.growth import Robot
from lindenform.creatures.morphology import Array
from lindenform.creatures.reflex_gains import joint_gains
from lindenform.grammar.genome import Genome
from lindenform.grammar.reflexes import ReflexGains
from lindenform.sim.locomotion.disturbances import Draw, varied_draws
from lindenform.sim.locomotion.fitness import BATCH_TRIALS, Fitness, Judged, with_turns
from lindenform.tasks.walker.reflex_genes import STEPS, within_limits

_CHANGED_SHARE, _SIZES = 0.4, (0.3, 0.6, 1.2)
_SCREENING_TRIALS = 8
# Inherited gains are already near their best, so a child starts at a high hurdle.
_LEAST_HURDLE = 0.9
# Short trials flatter, so the estimate of a dropped child is this share of them.
_MISTRUST = 0.8


class Tuned(NamedTuple):
    """A design with better reflexes, and what it grows. One that is hopeless has an estimate."""

    genome: Genome
    robot: Robot
    estimate: Judged | None
    trials: int


def tune_reflexes(fitness: Fitness, genome: Genome, robot: Robot, fitness_to_beat: float) -> Tuned:
    """An elitist evolution strategy, in which each round also tries the last one's gains together.

    Args:
        fitness: The trials.
        genome: The design.
        robot: What it grows.
        fitness_to_beat: A child that falls behind this is dropped, at the hurdles of `scoring`.
    """
    scoring, (*own, front) = fitness.scoring, genome.reflexes or ReflexGains()
    seed = derive_seed(robot.body.digest, robot.gait.parameters.tobytes(), "reflexes")
    chance, best, together = np.random.default_rng(seed), np.array(own), np.array(own)
    gaits, trials = np.tile(robot.gait.parameters, (BATCH_TRIALS, 1, 1)), 0
    if racing := fitness.races and fitness_to_beat > 0:
        draws = varied_draws(seed, trials := _SCREENING_TRIALS)
        screened = fitness.short_trials(robot, gaits[:trials], draws)
        straight = float(np.quantile(fitness.scores(screened), scoring.quantile, method="higher"))
        if straight < fitness_to_beat:
            return Tuned(genome, robot, Judged((_MISTRUST * straight,), screened, 0), trials)
    for made in range(1, scoring.reflex_rounds + 1):
        sizes = chance.choice(_SIZES, (BATCH_TRIALS, 1)) * STEPS
        changes = sizes * chance.standard_normal(sizes.shape)
        changes[chance.random(sizes.shape) > _CHANGED_SHARE] = 0
        xs = within_limits(np.vstack([best, together, best + changes[2:]]))
        tried = np.dstack([gaits, joint_gains(robot.body, front, gaits, xs)])
        scores = fitness.scores(fitness.reflex_trials(robot, tried, [Draw(seed + made)] * len(xs)))
        # With several objectives, each genome is tuned for one of them.
        winner = int((own_scores := scores[seed % len(scores)]).argmax())
        best, together, trials = xs[winner], _combined(xs, own_scores), trials + BATCH_TRIALS
        if racing and fitness.steers(robot):
            reached = float(with_turns(straight, own_scores[winner]))
            hurdle = max(scoring.hurdle(made, scoring.reflex_rounds), _LEAST_HURDLE)
            if reached < hurdle * fitness_to_beat:
                return Tuned(genome, robot, Judged((_MISTRUST * reached,), screened, 0), trials)
    gains = ReflexGains._make((*best.tolist(), front))
    return Tuned(replace(genome, reflexes=gains), robot.with_gait(tried[winner]), None, trials)


def _combined(xs: Array, scores: Array) -> Array:
    """The first vector, plus each change to it that did better, by how much better."""
    with np.errstate(invalid="ignore"):
        gains = np.nan_to_num(np.maximum(scores - scores[0], 0), posinf=0)
    return xs[0] + gains / (np.linalg.norm(gains) + 1e-12) @ (xs - xs[0])
