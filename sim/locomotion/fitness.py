"""A robot's fitness: a low quantile of varied trials, or the lowest of a few in PyBullet."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from lindenform.creatures.controllers import CONTROL_HZ
from lindenform.creatures.growth import Robot
from lindenform.creatures.morphology import Morphology
from lindenform.sim.locomotion.disturbances import Draw, varied_draws
from lindenform.sim.locomotion.measures import Array, Measures
from lindenform.sim.locomotion.objective import Objective
from lindenform.sim.locomotion.rollouts import batch_obstacle, batch_rollouts, rollout
from lindenform.sim.locomotion.settings import ScoringSettings, WalkSettings, stays_put

BATCH_TRIALS, _TURNING_TRIALS = 16, 8
# The search keeps this far within the limit on torque, so that unseen noise does not pass it.
_TORQUE_MARGIN = 0.96
# A score is halved for each such depth by which parts overlap, so that tuning can find a way out.
_CLASH_M = 0.0005
# A short trial is scored from soon after its gait has been eased in.
_SHORT_SETTLE_TICKS = 4 * CONTROL_HZ // 3
# A body should keep this share of its straight pace, in a trial of this length with one turn. If
# it keeps less, its score is multiplied by this power of the part that it does keep.
_TURNING_SHARE, _TURNING_S, _TURNING_WEIGHT = 0.85, 4.0, 0.6
# The share that a pushed body loses by a fall, even if it rolls back onto its feet.
_FALL_COST = 0.75
_CONFIRMING_S, _LEADER_DERATING = 4.0, 8


class Judged(NamedTuple):
    """A robot's score by each objective, and the trials that gave it."""

    scores: tuple[float, ...]
    measures: Measures
    trials: int


def with_turns(straight: Array | float, turning: Array | float) -> Array:
    """Scores on the straight, cut if too little of them is kept in a trial with a turn."""
    kept = turning / np.maximum(_TURNING_SHARE * straight, 1e-9)
    # One that cannot turn at all keeps a little, so that a search has somewhere to start.
    return np.where(straight > 0, straight * np.clip(kept, 0.1, 1) ** _TURNING_WEIGHT, straight)


@dataclass(frozen=True)
class Fitness:
    """The trials by which evolution scores a robot.

    Attributes:
        walk: Their conditions, apart from the step rate.
        scoring: Their engine, rates and lengths.
        objectives: One or more.
    """

    walk: WalkSettings
    scoring: ScoringSettings
    objectives: Sequence[Objective]

    def in_batches(self, robot: Robot) -> bool:
        """Whether the batch engine scores this robot."""
        return self.scoring.engine == "batch" and not batch_obstacle(robot)

    def scores(self, measures: Measures) -> Array:
        """(objectives, N) The scores of trials for `walk.seconds`, less the penalties."""
        limit_nm = self._limit_nm(measures.body)
        scores = np.array([each(measures, limit_nm, self.walk.seconds) for each in self.objectives])
        overlap = np.maximum(-measures.clearance_m, 0) * measures.stable
        lost = np.where(overlap > 0, 1 - 0.5 / (1 + overlap / _CLASH_M), 0)
        if self.walk.push and self.walk.max_tilt_deg < 180:
            lost = 1 - (1 - lost) * (1 - _FALL_COST * measures.fell)
        return scores - np.abs(np.where(measures.stable, scores, 0)) * lost

    @property
    def races(self) -> bool:
        """Whether short trials may show that a child is hopeless."""
        known = len(self.objectives) == 1 and self.objectives[0].growth != "unknown"
        return self.scoring.racing and known

    def tunes_reflexes(self, robot: Robot) -> bool:
        """Whether this robot has reflexes that the search tunes."""
        return bool(robot.reflexes and self.scoring.reflex_rounds and self.in_batches(robot))

    def steers(self, robot: Robot) -> bool:
        """Whether this robot is taught to steer, in trials that have a turn."""
        taught = self.scoring.turn_deg and self.walk.is_steady and self.in_batches(robot)
        return bool(robot.reflexes and taught and all(each.travels for each in self.objectives))

    def on_worst_terrain(
        self, settings: WalkSettings, trials: Callable[[WalkSettings], Measures]
    ) -> Measures:
        """Make trials on each of the settings' terrains, and keep each one's lowest scoring."""
        if len(each := [*map(trials, settings.on_each_terrain())]) == 1:
            return each[0]
        measures, count = Measures.joined(each), len(each[0].stable)
        worst = self.scores(measures)[0].reshape(len(each), count).argmin(axis=0)
        return measures.chosen((worst * count + np.arange(count)).tolist())

    def short_trials(self, robot: Robot, gaits: Array, draws: Sequence[Draw]) -> Measures:
        """Try gaits briefly in the batch engine, for tuning."""
        # Nothing is known of what a user's objective means over a shorter time.
        if any(each.growth == "unknown" for each in self.objectives) or not self.walk.is_steady:
            return self._batch(robot, gaits, draws, self.walk.seconds)
        seconds = min(self.scoring.tuning_seconds, self.walk.seconds)
        # So short a trial would show only the luck of its first waypoint.
        straight = replace(self, walk=replace(self.walk, random_goals=False))
        return straight._batch(robot, gaits, draws, seconds, _SHORT_SETTLE_TICKS)

    def reflex_trials(self, robot: Robot, gaits: Array, draws: Sequence[Draw]) -> Measures:
        """`short_trials`, with a turn if it `steers`."""
        if not self.steers(robot):
            return self.short_trials(robot, gaits, draws)
        turning = [draw._replace(turn_deg=self.scoring.turn_deg) for draw in draws]
        free = replace(self, walk=replace(self.walk, random_goals=False))
        return free._batch(robot, gaits, turning, _TURNING_S, _SHORT_SETTLE_TICKS)

    def less_for_steering(self, robot: Robot, gaits: Array, scores: Array) -> Array:
        """Cut gaits' (objectives, N) scores on the straight, if they turn badly to either side."""
        if self.walk.has_goals or not self.steers(robot):
            return scores
        draws = varied_draws(robot.body.seed("turns"), _TURNING_TRIALS) * len(gaits)
        turns = self.reflex_trials(robot, gaits.repeat(_TURNING_TRIALS, axis=0), draws)
        by_side = np.maximum(self.scores(turns), 0).reshape(*scores.shape, -1, 2)
        return with_turns(scores, by_side.mean(axis=2).min(axis=2))

    def judge(self, robot: Robot, fitness_to_beat: float = -np.inf) -> Judged:
        """Score a robot in the engine of the search. Equal bodies meet equal noise."""
        if not self.in_batches(robot):
            engine = "mujoco" if self.scoring.engine == "mujoco" else "pybullet"
            return self.stepped(robot, engine, fitness_to_beat)
        draws = varied_draws(robot.body.seed("batch"), BATCH_TRIALS)
        gaits = np.tile(robot.gait.parameters, (BATCH_TRIALS, 1, 1))
        measures = self._batch(robot, gaits, draws, self._lengths * self.walk.seconds)
        if not measures.stable.all():
            return Judged((-np.inf,) * len(self.objectives), measures, BATCH_TRIALS)
        low = np.quantile(self.scores(measures), self.scoring.quantile, axis=1)
        trials = BATCH_TRIALS
        if self.steers(robot) and not self.walk.has_goals:
            low = self.less_for_steering(robot, gaits[:1], low[:, None])[:, 0]
            trials += _TURNING_TRIALS
        return self._unless_it_drifts(robot, Judged(tuple(low.tolist()), measures, trials))

    def confirm(self, robot: Robot) -> Judged:
        """Score a robot in PyBullet. A few seconds show whether its gait works there."""
        seconds = self._lengths * self.walk.seconds
        adds_up = self.walk.is_steady and all(each.growth == "total" for each in self.objectives)
        if self.in_batches(robot) and adds_up:
            seconds = min(seconds, self._lengths * _CONFIRMING_S)
        judged = self._lowest(robot, "pybullet", seconds)
        # A hot gait may breed, since tuning can cool it, but should not lead.
        limit_nm = self._limit_nm(robot.body)
        kept = min(limit_nm / max(judged.measures.rms_nm.max(), 1e-9), 1.0) ** _LEADER_DERATING
        lower = (s * kept if s > 0 else s * (2 - kept) for s in judged.scores)
        return judged._replace(scores=tuple(lower))

    def stepped(self, robot: Robot, engine: str, fitness_to_beat: float = -np.inf) -> Judged:
        """The lowest scores of a trial at each of `scoring.rates_hz`. A loser's are estimates."""
        racing = self.scoring.racing and self.objectives[0].growth != "unknown"
        racing &= self.walk.is_steady
        for share, pace in self.scoring.hurdles[:1] if racing and fitness_to_beat > 0 else ():
            seconds = max(share * self.walk.seconds, 0.1)
            brief = self.training_trial(robot, 0, engine, seconds)
            if (scores := self.scores(brief))[0, 0] < pace * fitness_to_beat:
                return Judged(tuple(scores[:, 0].tolist()), brief, 1)
        return self._lowest(robot, engine, self._lengths * self.walk.seconds)

    def _lowest(self, robot: Robot, engine: str, seconds: float) -> Judged:
        rates = range(len(self.scoring.rates_hz))
        measures = Measures.joined([self.training_trial(robot, n, engine, seconds) for n in rates])
        lowest = tuple(self.scores(measures).min(axis=1).tolist())
        return self._unless_it_drifts(robot, Judged(lowest, measures, len(rates)))

    def training_settings(self, number: int) -> WalkSettings:
        """The conditions of the stepped trial at one of `scoring.rates_hz`."""
        rate, iterations = self.scoring.rates_hz[number], self.scoring.solver_iterations
        return replace(self.walk, rate_hz=rate, solver_iterations=iterations)

    def training_trial(self, robot: Robot, number: int, engine: str, seconds: float) -> Measures:
        """Make that trial."""
        settings = replace(self.training_settings(number), seconds=seconds)
        draw = Draw(robot.body.seed(number))
        return self.on_worst_terrain(settings, partial(rollout, robot, draw, engine=engine))

    def _limit_nm(self, body: Morphology) -> float:
        return _TORQUE_MARGIN * self.scoring.max_rms_share * body.servo.stall_nm

    @property
    def _lengths(self) -> int:
        known = all(each.growth != "unknown" for each in self.objectives)
        return self.scoring.endurance if known and self.walk.is_steady else 1

    def _batch(
        self, robot: Robot, gaits: Array, draws: Sequence[Draw], seconds: float, *settle_ticks: int
    ) -> Measures:
        settings = replace(self.walk, seconds=seconds, rate_hz=self.scoring.batch_rate_hz)
        traces = any(each.needs_traces for each in self.objectives)
        return self.on_worst_terrain(
            settings, lambda each: batch_rollouts(robot, gaits, draws, each, traces, *settle_ticks)
        )

    def _unless_it_drifts(self, robot: Robot, judged: Judged) -> Judged:
        if not self.scoring.still:
            return judged
        resting = robot.resting()
        calm = replace(self, walk=self.walk.undisturbed())
        if self.in_batches(robot):
            drift = calm._batch(
                resting, resting.gait.parameters[None], [Draw(0)], self.walk.seconds
            )
        else:
            drift = calm.training_trial(resting, 0, "pybullet", self.walk.seconds)
        walked_m = judged.measures.distance_m.min() / self._lengths
        if drift.stable[0] and stays_put(drift.distance_m[0], walked_m):
            return judged._replace(trials=judged.trials + 1)
        return Judged((-np.inf,) * len(self.objectives), judged.measures, judged.trials + 1)
