"""Walking one creature, and filming it."""

from functools import partial
from pathlib import Path
from typing import Any

from lindenform.core.errors import InputError
from lindenform.core.files import known_suffix
from lindenform.core.settings import as_table
from lindenform.creatures.body import Creature
from lindenform.envs.agents import Agent, trial_policy
from lindenform.grammar.design import DesignLike
from lindenform.render.video import VIDEO_SUFFIXES
from lindenform.sim.engines.bullet import shared_world
from lindenform.sim.locomotion.scored_trial import AnyObjective, ScoredTrial
from lindenform.sim.locomotion.settings import WalkSettings
from lindenform.sim.locomotion.trace import TRACE_SUFFIXES, Log, Trace
from lindenform.sim.locomotion.trial import Policy, Trial, Walk
from lindenform.tasks.user_objectives import Objectives
from lindenform.tasks.walker.conditions import conditions

# The conditions of `walk`. `Walk-v0` has the same, but keeps the fixed guard.
USUAL_WALK = WalkSettings(spin_guard="relative")


class WalkResult(Walk):
    """The result of `walk`. As a tuple it is `(distance_m, drag_m, fitness, stable)`.

    Attributes:
        feet: How many links bore weight.
        upright: The share of the time within 30° of level, with only the tips of limbs down.
        energy_j: The work that the motors did and absorbed.
        cost_of_transport: That energy over weight times distance; None if it went nowhere.
        rms_torque_nm: The root mean square torque of the hardest-worked joint.
        peak_speed_rad_s: The fastest that any joint moved.
        reason: Why the fitness is 0; otherwise None.
        conditions: The `WalkSettings` under which it was made.
        trace: The trial as arrays, if that was asked for.
    """

    feet: int
    upright: float
    energy_j: float
    cost_of_transport: float | None
    rms_torque_nm: float
    peak_speed_rad_s: float
    reason: str | None
    conditions: dict[str, Any]
    trace: Trace | None = None

    def figures(self) -> dict[str, Any]:
        """Give the figures as plain data, as `lindenform walk --json` prints them."""
        return self._asdict() | {key: value for key, value in vars(self).items() if key != "trace"}


def walk(
    design: DesignLike,
    *,
    seed: int = 0,
    video: str | Path | None = None,
    objective: Objectives | None = None,
    trace: bool | str | Path = False,
    policy: Agent | None = None,
    **settings: Any,
) -> WalkResult:
    """Make one trial of a creature, and measure its gait.

    Args:
        design: A path, the name of a shipped design, or a genome. A run's folder gives its
            champion, with the run's conditions and objective as the defaults.
        seed: Decides the joint noise, and the rough terrain.
        video: An `.mp4` or `.gif` file to film it into, or a `.glb` file for an animated model.
        objective: A built-in objective's name, or a function of a trace. By default `forward`, or
            `distance` for a creature of the free plan or the classic physics.
        trace: Whether to keep the result's `trace`; or an `.npz` or `.csv` file to save it in too.
        policy: A learned controller, in place of the body's own gait: a policy file, or a function
            from an observation of `Locomotion-v0` to an action.
        **settings: Those of `WalkSettings`, such as `seconds`, `rate_hz`, `noise_rad`, `terrain`.
    """
    if seed < 0:
        raise InputError(f"the seed must be at least 0, not {seed}")
    _, creature, walk_settings, _, scored_by = conditions(design, objective, settings, USUAL_WALK)
    if video is not None:
        known_suffix(Path(video), (*VIDEO_SUFFIXES, ".glb"))
    if not isinstance(trace, bool):
        known_suffix(Path(trace), (*TRACE_SUFFIXES, ".glb"))
    driver = trial_policy(policy, creature)
    result, trial, log = measured_walk(creature, walk_settings, seed, scored_by, driver)
    for path in (Path(name) for name in (video, trace) if isinstance(name, str | Path)):
        _save(path, trial, log)
    result.trace = log.trace if trace else None
    return result


def measured_walk(
    creature: Creature,
    settings: WalkSettings,
    seed: int,
    objective: AnyObjective,
    policy: Policy = Trial.own_action,
) -> tuple[WalkResult, Trial, Log]:
    """Make a trial, and give its result, the trial itself, and all that was measured."""
    make = partial(Trial, shared_world(), creature, settings, seed)
    scored = ScoredTrial(make, objective, record=True).run(policy)
    assert scored.recorder
    log = scored.recorder.log()
    result = WalkResult(*scored.trial.result()._replace(fitness=scored.score()))
    vars(result).update(log.figures(), reason=scored.reason(), conditions=as_table(settings))
    return result, scored.trial, log


def _save(path: Path, trial: Trial, log: Log) -> None:
    if path.suffix.lower() in TRACE_SUFFIXES:
        log.trace.save(path)
    elif path.suffix.lower() == ".glb":
        from lindenform.tasks.walker.animation import save_animation

        save_animation(path, trial, log)
    else:
        from lindenform.tasks.walker.film import Recording, save_film

        save_film(path, [Recording(trial.creature, trial.terrain, log.poses, log.distances_m)])
