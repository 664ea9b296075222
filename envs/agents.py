"""Any learned controller as a trial's policy."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from lindenform.core.errors import InputError
from lindenform.core.settings import configure
from lindenform.creatures.controllers import ControllerKind
from lindenform.creatures.growth import Robot
from lindenform.creatures.legacy.body import Creature
from lindenform.envs.base import BENCHMARK, WALK
from lindenform.envs.legacy.control import Control, Driver, Senses
from lindenform.envs.locomotion.driver import LocomotionDriver
from lindenform.envs.locomotion.senses import observation_size
from lindenform.envs.locomotion.settings import LocomotionSettings
from lindenform.envs.policy import Network, load_policy
from lindenform.sim.locomotion.legacy.policies import PolicyController
from lindenform.sim.locomotion.legacy.trial import Policy, Trial

Agent = str | Path | Callable[[Any], np.ndarray]
S = TypeVar("S")


def learned_controller(agent: Agent, robot: Robot, can_fall: bool = True) -> ControllerKind:
    """The kind of controller by which an agent drives a robot.

    Agents are as for `trial_policy`, or are policies of `Locomotion-v1`. Those are told whether
    the robot has a right way up.
    """
    if getattr(loaded := _loaded(agent), "environment", None) == BENCHMARK:
        from lindenform.envs.benchmark.controller import controller_kind

        return controller_kind(loaded, robot, can_fall)
    return partial(PolicyController, trial_policy(agent, Creature.of(robot)))


def trial_policy(agent: Agent | None, creature: Creature) -> Policy:
    """The policy by which an agent drives a body.

    Args:
        agent: A policy file; a `Network`; a function from an observation of `Locomotion-v0`, under
            its default options, to an action; or None for the body's own gait.
        creature: The body.
    """
    if agent is None:
        return Trial.own_action
    network, source = _loaded(agent), None if callable(agent) else agent
    if getattr(network, "environment", None) == BENCHMARK:
        cause = "a policy of Locomotion-v1 needs measured servos; set servo_model=measured"
        raise InputError(cause, source)
    if not isinstance(network, Network):
        return LocomotionDriver(network, creature, LocomotionSettings())
    joints = len(creature.joints)
    policy: Policy
    if network.environment == WALK:
        policy = Driver(network, creature, _stated(Control(), network.options))
        sizes = Senses(creature).size, joints
    else:
        rules = _stated(LocomotionSettings(), network.options)
        policy = LocomotionDriver(network, creature, rules)
        sizes = observation_size(joints, rules), rules.max_joints or joints
    if (len(network.mean), outputs := len(network.layers[-1][1])) != sizes:
        cause = (
            f"this policy is for another body: it drives {outputs} joints, and this has {joints}"
        )
        raise InputError(cause, source)
    return policy


def _loaded(agent: Agent) -> Any:
    return agent if callable(agent) else load_policy(agent)


def _stated(defaults: S, options: dict[str, Any]) -> S:
    return configure(defaults, {key: options[key] for key in vars(defaults) if key in options})
