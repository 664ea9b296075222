"""One short run from random genomes, which gives a few audited bodies of different trees."""

import math
import random
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import astuple, dataclass, replace
from functools import partial
from typing import Annotated, Any

import numpy as np
from annotated_types import Interval

from lindenform.core.errors import InputError, LimitError
from lindenform.core.notes import holding_notes
from lindenform.core.settings import configure
from lindenform.creatures.body_figures import figures_of, kinematic_tree
from lindenform.creatures.growth import Robot
from lindenform.evolve.seeding import seeded
from lindenform.experiments.learning.protocol import reference_of
from lindenform.grammar.commands import Op
from lindenform.grammar.design import Design
from lindenform.grammar.genome import Genome
from lindenform.grammar.writer import write_genome
from lindenform.sim.locomotion.disturbances import Draw
from lindenform.sim.locomotion.fitness import Fitness
from lindenform.sim.locomotion.measures import Array, Measures
from lindenform.sim.locomotion.objective import Objective
from lindenform.sim.locomotion.rollouts import rollout
from lindenform.tasks.configuring import new_task
from lindenform.tasks.walker.anatomy import turn
from lindenform.tasks.walker.auditing import audit
from lindenform.tasks.walker.descriptors import locomotion
from lindenform.tasks.walker.replays import OVERLOAD
from lindenform.tasks.walker.scoring import WalkerScorer
from lindenform.tasks.walker.task import WalkerTask

_COMMON = {"controller": "oscillator", "scoring.batch_rate_hz": 120, "scoring.endurance": 1}
# The world and the objective are the benchmark's, and the search is not that of `evolve`.
_OPEN_TO_USERS = "body."
# Short trials at the benchmark's own step rate. The default audit would take four times as long.
AUDIT: dict[str, Any] = {"seconds": 3, "rate_hz": 120, "solver_iterations": 30}
_FEWEST_JOINTS, _RANDOM_SHARE, _TOURNAMENT = 4, 0.25, 4
# A run passes over the trees that have this share of the set. A few small ones would fill it.
# Once the set is about half made, the open plan turns to rare trees.
_FULL_SHARES, _LATE, _MOST_DRAWS = {"open": (0.013, 0.006), "legged": (0.04, 0.04)}, 0.52, 2
# An audit is wasted on a gait that keeps less than this share of its median distance in any trial.
_STEADY_SHARE = 0.8


@dataclass(frozen=True)
class Effort:
    """The size of a run.

    Attributes:
        genomes: How many genomes it tries.
        kept: The most bodies that it goes on to tune and audit.
        tuning_rounds: The batches of 16 trials in which each of those is tuned.
        least_m: The least fitness that earns an audit, in metres in 10 s.
    """

    genomes: Annotated[int, Interval(ge=2, le=1_000_000)] = 600
    kept: Annotated[int, Interval(ge=1, le=1000)] = 14
    tuning_rounds: Annotated[int, Interval(ge=1, le=1000)] = 10
    least_m: Annotated[float, Interval(ge=0.2, le=100)] = 2.0


def plan_of(seed: int) -> str:
    """The legged plan has few trees, so it has one run in three."""
    return "legged" if seed % 3 == 1 else "open"


def scorer_of(seed: int, changes: Mapping[str, Any]) -> WalkerScorer:
    """What draws, tunes and scores the bodies of one run."""
    settings = {**_COMMON, "body.max_joints": 16, "body.plan": plan_of(seed), **changes}
    with holding_notes():
        scorer = new_task(WalkerTask, [], None, settings).scorer
    if not isinstance(scorer, WalkerScorer):
        raise InputError("a benchmark set is of bodies on measured servos")
    return scorer


def runs_of(
    settings: Mapping[str, Any],
) -> Callable[[Mapping[str, float], int], list[dict[str, Any]]]:
    """Check the table `effort` and the other settings, and bind `evolve_bodies` to them."""
    own = {key[7:]: value for key, value in settings.items() if key.startswith("effort.")}
    changes = {key: value for key, value in settings.items() if not key.startswith("effort.")}
    for key in (key for key in changes if key == "body.plan" or not key.startswith(_OPEN_TO_USERS)):
        advice = "it takes the table effort, and the table body apart from its plan"
        raise InputError(f"a benchmark set has no setting {key}; {advice}")
    for seed in (0, 1):
        scorer_of(seed, changes)
    return partial(evolve_bodies, changes, configure(Effort(), own, "effort."))


def evolve_bodies(
    changes: Mapping[str, Any], effort: Effort, shares: Mapping[str, float], seed: int
) -> list[dict[str, Any]]:
    """Evolve, tune and audit. Give the design and the figures of each body that passes.

    Args:
        changes: Settings of `evolve walker`.
        effort: The size of the run.
        shares: The share of the whole set that each kinematic tree has filled so far.
        seed: The run's.
    """
    scorer, plan = scorer_of(seed, changes), plan_of(seed)
    genomes, kept, rounds, least_m = astuple(effort)
    if plan == "legged":
        genomes, kept = genomes * 2 // 3, -(-kept // 3)
    most = _FULL_SHARES[plan][math.fsum(shares.values()) > _LATE]
    full = {tree for tree, share in shares.items() if share >= most}
    with seeded(seed, "body set"):
        elites = _elites(scorer, genomes, full)
    ranked = sorted(elites, key=lambda tree: (-elites[tree][0], tree))
    scoring = replace(scorer.fitness.scoring, tuning_rounds=rounds, racing=False)
    fitness, found = replace(scorer.fitness, scoring=scoring), list[dict[str, Any]]()
    if plan == "open":
        fitness = replace(fitness, objectives=[Objective(_along_x, "total", is_distance=True)])
    for tree in (tree for tree in ranked[:kept] if elites[tree][0] >= 0.75 * least_m):
        genome = _facing_forward(scorer, elites[tree][1]) if plan == "open" else elites[tree][1]
        score, genome = _tuned(replace(scorer, fitness=fitness), genome)
        if score < least_m or not (trials := _screened(fitness, robot := scorer.robot(genome))):
            continue
        if (verdict := audit(genome, **AUDIT)).passed:
            figures = {"plan": plan, "run": seed, "tree": tree, **figures_of(robot.body)}
            speed = round(verdict.audited_m / AUDIT["seconds"], 3)
            figures |= {"locomotion": locomotion(trials), "audited_m_s": speed}
            reference = reference_of(Design(text := write_genome(genome)))
            found.append(figures | reference._asdict() | {"design": text})
    # A score is divided by this gain, so it must be clear of the noise.
    return [row for row in found if row["evolved_return"] - row["still_return"] >= 20 * least_m]


def _screened(fitness: Fitness, robot: Robot) -> Measures | None:
    """Varied trials of a robot, unless they or one in PyBullet suggest that it will fail."""
    scoring = replace(fitness.scoring, batch_rate_hz=240, still=True)
    brief = replace(fitness, walk=replace(fitness.walk, **AUDIT), scoring=scoring)
    (score,), trials, _ = brief.judge(robot)
    least_m = _STEADY_SHARE * np.median(trials.forward_m)
    if score <= 0 or trials.forward_m.min() < least_m:
        return None
    bullet = rollout(robot, Draw(0), brief.walk, "pybullet")
    cool = bullet.rms_nm[0] <= 0.95 * OVERLOAD * scoring.max_rms_share * robot.body.servo.stall_nm
    return trials if cool and bullet.forward_m[0] >= least_m else None


def _elites(
    scorer: WalkerScorer, count: int, full: Collection[str]
) -> dict[str, tuple[float, Genome]]:
    """MAP-Elites with a niche for each tree that is not full. Give each one's fitness and elite."""
    elites: dict[str, tuple[float, Genome]] = {}
    unwanted = 0
    for drawn in range(_MOST_DRAWS * count):
        if (made := drawn - unwanted) == count:
            break
        if made < _RANDOM_SHARE * count or not elites:
            rival, genome = 0.0, scorer.plan.random()
        else:
            rivals = random.choices(list(elites.values()), k=_TOURNAMENT)
            fitness, parent = max(rivals, key=lambda elite: elite[0])
            rival, genome = fitness / 2, scorer.plan.restructure(parent)
        with suppress(LimitError):
            if len((body := scorer.robot(genome).body).joints) < _FEWEST_JOINTS:
                continue
            if (tree := kinematic_tree(body)) in full:
                unwanted += 1
                continue
            rival = max(rival, elites.get(tree, (0.0,))[0])
            outcome = scorer.improve(genome, rival)
            if outcome.score.fitness > rival:
                elites[tree] = outcome.score.fitness, outcome.genome or genome
    return elites


def _facing_forward(scorer: WalkerScorer, genome: Genome) -> Genome:
    """A body of the open plan goes any way. Turn it to go along +x, as far as whole turns can."""
    centre_m = scorer.fitness.judge(scorer.robot(genome)).measures.centre_m
    x, y, _ = (centre_m[:, -1] - centre_m[:, 0]).mean(axis=0)
    turns = -round(math.degrees(math.atan2(y, x)) / genome.turn_deg)
    return replace(genome, start=(*turn(Op.LEFT, Op.RIGHT, turns), *genome.start))


def _along_x(measures: Measures) -> Array:
    return measures.forward_m - 0.1 * measures.drag_m


def _tuned(scorer: WalkerScorer, genome: Genome) -> tuple[float, Genome]:
    """Tuning is in the nominal world, so its result must also do better in varied ones."""
    before, outcome = scorer(genome, -np.inf).fitness, scorer.improve(genome, -np.inf)
    after = outcome.score.fitness
    return (after, outcome.genome or genome) if after > before else (before, genome)
