"""A policy of `Locomotion-v1` as a trial's controller, for `walk` and the audit."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from lindenform.core.settings import configure
from lindenform.creatures.controllers import ControllerKind, Duties, Oscillators
from lindenform.creatures.growth import Robot
from lindenform.creatures.morphology import Array, Morphology
from lindenform.envs.benchmark.bodies import Body
from lindenform.envs.benchmark.episodes import FIRST, Episodes
from lindenform.envs.benchmark.rules import SPEEDS_M_S
from lindenform.envs.benchmark.settings import BenchmarkSettings, Setup, interface_for
from lindenform.sim.engines.ensembles.stepped import Reader


def controller_kind(policy: Any, robot: Robot, can_fall: bool) -> ControllerKind:
    """The kind of controller by which a saved policy drives a robot."""
    rules = configure(BenchmarkSettings(), interface_for(policy, len(robot.body.joints)))
    return partial(PolicyController, policy, rules, can_fall)


class PolicyController:
    """Observes a trial as the environment would, with the trial's commanded way as the goal."""

    def __init__(
        self,
        policy: Any,
        rules: BenchmarkSettings,
        can_fall: bool,
        body: Morphology,
        gait: Oscillators,
    ) -> None:
        self._policy, self._rules, self._body = policy, rules, Body("", Robot(body, gait), can_fall)
        self._length = SPEEDS_M_S[1] if policy.options.get("goal") == "velocity" else 1.0

    def reset(self) -> None:
        pass

    def act(self, trial: Any) -> Array | Duties:
        if trial.tick:
            measured = trial.simulation, trial.contact_forces(), trial.motor_torques()
            self._reader.read(*measured, self._episode.slots.readings, 0)
            self._episode.judge()
        else:
            self._begin(trial)
        episode, navigator = self._episode, trial.navigator
        length = self._length * trial.speed * (not navigator.finished)
        episode.slots.episodes["target"][0, :2] = np.multiply(length, navigator.way)
        action = self._policy(episode.layout.shaped(episode.observed()[0], episode.parents()[0]))
        episode.command(np.asarray(action, np.float32)[None])
        sent = episode.sent[0, : self._body.joints].astype(float)
        return Duties(sent) if episode.rules.torque else sent

    def _begin(self, trial: Any) -> None:
        # The trial adds the noise and the pushes.
        calm, width = replace(trial.settings, noise_rad=0.0, push=0.0), self._rules.max_joints
        setup = Setup([self._body], self._rules, calm, width or self._body.joints)
        self._episode, self._reader = (
            Episodes(setup, [trial.terrain], 1),
            Reader(self._body.robot.body),
        )
        self._episode.begin(FIRST, FIRST, FIRST, 0)
