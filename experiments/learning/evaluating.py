"""`evaluate`: any policy's normalised score on some bodies, by the benchmark's protocol."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from statistics import fmean
from typing import Any

from lindenform.core.errors import InputError, unknown
from lindenform.core.files import user_path
from lindenform.core.notes import note
from lindenform.core.settings import given
from lindenform.envs.base import BENCHMARK
from lindenform.envs.benchmark.settings import INTERFACE, interface_for, set_up
from lindenform.envs.locomotion.body_sets import Designs
from lindenform.envs.policy import PRETRAINED, load_policy
from lindenform.evolve.workers import Workers
from lindenform.experiments.learning.designs import designs_of
from lindenform.experiments.learning.protocol import (
    BASELINES,
    EPISODES,
    Reference,
    play,
    reference_of,
)
from lindenform.grammar.body_sets import BodySet
from lindenform.grammar.design import Design, DesignLike
from lindenform.tasks.reports.intervals import margin95
from lindenform.tasks.user_objectives import UserObjective, find_objectives

_MOST_EPISODES, _PATIENCE_S = 1000, 900.0
# The return of 10 cm. A controller that gains less than this over standing still is no measure.
_LEAST_GAIN = 3.0


@dataclass(frozen=True)
class PolicyScore:
    """How well a policy did. On each body, 0 is standing still and 1 is its evolved controller.

    Attributes:
        score: The mean over the bodies.
        ci95: Its 95% confidence interval, by Student's t over the bodies, or for one body over the
            episodes. A single episode has none.
        scores: Each body's score, by its name.
        distance_m: The mean distance along x in an episode.
        evolved_m: Likewise for the evolved controllers.
        episodes: How many were played on each body.
    """

    score: float
    ci95: tuple[float, float] | None
    scores: dict[str, float]
    distance_m: float
    evolved_m: float
    episodes: int

    def figures(self) -> dict[str, Any]:
        """What `lindenform evaluate --json` prints."""
        return {"score": self.score, "ci95": self.ci95, "bodies": len(self.scores)} | vars(self)


class _UserPolicy(UserObjective):
    """A user's function from an observation to an action."""

    role = "policy"

    def __call__(self, observation: Any) -> Any:
        return self._called(observation)

    def reset(self) -> None:
        getattr(self.function, "reset", lambda: None)()


def evaluate(
    policy: str | Path | Callable[[Any], Any],
    designs: Designs | DesignLike = "bodies/validation",
    *,
    episodes: int = EPISODES,
    workers: int | None = None,
    progress: Callable[[int, int], object] = lambda done, total: None,
    **options: Any,
) -> PolicyScore:
    """Score a policy in `Locomotion-v1`, in PyBullet, on fixed seeds.

    Args:
        policy: A policy file or a folder of `train`; a function from an observation to an action,
            or `FILE.py:NAME`; or `still`, `random`, `evolved` or `pretrained`. If a function has a
            `reset` method, that is called before each episode.
        designs: A split such as `bodies/test`, a folder, a list, or one design.
        episodes: How many are played on each body. The protocol has 8.
        workers: How many processes; by default one a core. The result is the same.
        progress: Called with the number of bodies so far, and the total.
        **options: Those of `Locomotion-v1`. `observation`, `control`, `height_scan` and
            `max_joints` say what a function sees and does. Any other departs from the protocol.
    """
    if not 1 <= episodes <= _MOST_EPISODES:
        raise InputError(f"episodes must be from 1 to {_MOST_EPISODES:,}, not {episodes}")
    (found, most), player, options = designs_of(designs), _player(policy), given(options)
    setup = set_up(None, found, options, "pybullet")
    if most:
        options = {"max_joints": max(most, setup.width)} | options
    if hasattr(player, "environment"):
        for body in setup.bodies:
            interface = interface_for(player, body.joints)
        options |= interface
    task = {key: value for key, value in options.items() if key not in INTERFACE}
    if departures := [*task, *["episodes"] * (episodes != EPISODES)]:
        what = ", ".join(departures)
        note(f"the protocol is changed ({what}), so the references are measured again under it")
    stored = [None] * len(found) if departures else _stored_references(found)
    with Workers(workers) as pool:
        pool.progress = progress
        job, bodies = (
            partial(_scored, player, options, episodes),
            [*zip(found, stored, strict=True)],
        )
        references, played = zip(*pool.map(job, bodies, patience_s=_PATIENCE_S), strict=True)
    each = [
        [r.score(total) for total, _ in rows] for r, rows in zip(references, played, strict=True)
    ]
    samples = [*map(fmean, each)] if len(each) > 1 else each[0]
    score, names = fmean(samples), [design.name for design in found]
    half = float(margin95(samples)) if len(samples) > 1 else None
    if len(set(names)) < len(names):
        names = [f"{number}: {name}" for number, name in enumerate(names)]
    return PolicyScore(
        score,
        None if half is None else (score - half, score + half),
        dict(zip(names, map(fmean, each), strict=True)),
        fmean(metres for rows in played for _, metres in rows),
        fmean(reference.evolved_m for reference in references),
        episodes,
    )


def _player(policy: Any) -> Any:
    if isinstance(policy, str) and policy.lower() in BASELINES:
        return policy.lower()
    if not callable(policy):
        if found := find_objectives(str(policy))[1]:
            return next(iter(found.values())).in_role(_UserPolicy)
        named, path = (*BASELINES, PRETRAINED.stem), user_path(policy)
        if not (path.exists() or path.suffix or str(policy).lower() in named):
            raise InputError(unknown("policy", str(policy), [*named, "FILE.json", "FILE.py:NAME"]))
        policy = load_policy(path)
    if not hasattr(policy, "environment"):
        return _UserPolicy(policy)
    if policy.environment != BENCHMARK:
        cause = f"this policy is for {policy.environment}, and the protocol is in {BENCHMARK}"
        raise InputError(f"{cause}; try it with 'lindenform walk --policy'")
    return policy


def _stored_references(designs: list[Design]) -> Iterator[Reference | None]:
    """Those of bodies of a set."""
    set_in = cache(BodySet)
    for design in designs:
        try:
            bodies = set_in(design.path.parent)
            stored = Reference(*(float(bodies.rows[design.name][key]) for key in Reference._fields))
            yield stored if bodies.text(design.name) == design.text else None
        except (InputError, KeyError, TypeError, ValueError):
            yield None


def _scored(
    policy: Any, options: Mapping[str, Any], episodes: int, body: tuple[Design, Reference | None]
) -> tuple[Reference, list[list[float]]]:
    design, reference = body[0], body[1] or reference_of(body[0], options, episodes)
    if not reference.evolved_return - reference.still_return >= _LEAST_GAIN:
        cause = "this body's own controller earns no more than standing still, so no score can be"
        raise InputError(f"{cause} measured against it; tune its gait to go along +x", design.path)
    return reference, play(policy, options, episodes, design)
