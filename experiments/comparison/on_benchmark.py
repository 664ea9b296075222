"""The comparison for a creature on measured servos: evolution and PPO, each from nothing.

Both learn in the same environment, from the same reward, for the same number of steps.
"""

import warnings
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from lindenform.core.files import write_file
from lindenform.core.run_config import RunConfig
from lindenform.core.settings import configure, flattened
from lindenform.creatures.controllers import CONTROL_HZ, RAMP_S
from lindenform.envs.benchmark.bodies import on_measured_servos
from lindenform.envs.benchmark.limb_policy import LimbPolicy
from lindenform.envs.benchmark.settings import EPISODE_STEPS, WORLD, BenchmarkSettings, set_up
from lindenform.envs.benchmark.vector_env import BenchmarkVectorEnv
from lindenform.experiments.comparison.result import Comparison, Method
from lindenform.experiments.comparison.settings import BenchmarkComparison
from lindenform.experiments.learning.protocol import EVOLVED, FIRST_SEED, RANDOM, play
from lindenform.experiments.learning.training import (
    LEARNING_WORLD,
    learning,
    learning_setup,
    smoothed,
)
from lindenform.grammar.design import Design
from lindenform.grammar.gaits import MAX_FREQUENCY_HZ, Oscillator
from lindenform.grammar.writer import write_genome
from lindenform.sim.locomotion.run_conditions import run_conditions
from lindenform.tasks.reports.page import Page
from lindenform.tasks.reports.plots import band_plot
from lindenform.tasks.walker.audit_result import Audit
from lindenform.tasks.walker.film import Recording, save_film
from lindenform.tasks.walker.loading import load_evaluation

_LABELS = {
    "oscillator": "Its own controller",
    "evolution": "Evolved gait (CMA-ES)",
    "ppo": "PPO",
    "random": "Random actions",
}
_LEARNERS, _POPULATION, _CURVE_POINTS = ("ppo", "evolution"), 32, 15
# Where CMA-ES starts, and its first steps. A joint has a centre, and a sine and a cosine of swing.
_FIRST_HZ, _STEP_HZ, _STEP_RAD = 1.8, 0.15, 0.2
# Only the second half of each of its episodes counts. Or it learns to lunge once and lie still.
_EVOLVING_STEPS = 4 * CONTROL_HZ
# The audit has its own.
_OF_THE_SOLVER = ("seconds", "rate_hz", "solver_iterations")

Job = tuple[str, int]


@dataclass(frozen=True)
class _Entry:
    """A controller, which is a design's own or a policy, and how it did."""

    design: Design
    policy: LimbPolicy | None
    scores: list[float]
    audit: Audit | None
    history: list[dict[str, Any]]


class BenchmarkMatch:
    """Compares a body's own controller, an evolved gait, PPO and random actions."""

    def __init__(self, design: Design, changes: Mapping[str, Any]) -> None:
        stated = RunConfig(flattened(changes)).section("walk")
        own = {key: getattr(WORLD, key) for key in _OF_THE_SOLVER}
        walk = run_conditions(design.run, own | stated, WORLD)
        self.settings = configure(BenchmarkComparison(), {**changes, "walk": walk})
        self._design, self._options = on_measured_servos(design), asdict(self.settings.walk)
        self._design = replace(self._design, run=RunConfig())
        self._body = set_up(self._design, None, self._options, "batch").bodies[0].robot.body
        kept = self._options.keys() - (own.keys() - stated.keys())
        self._conditions = {key: self._options[key] for key in kept}
        self._learning = LEARNING_WORLD | self._conditions
        learners = [(name, seed) for name in _LEARNERS for seed in self.settings.seed_range]
        self.jobs: list[Job] = [*learners, ("oscillator", 0), ("random", 0)]

    def work(self, job: Job) -> _Entry:
        """Train or evolve one controller if need be, and try it in PyBullet."""
        (name, seed), design, policy, history = job, self._design, None, list[Any]()
        if name == "ppo":
            policy, history = self._trained(seed)
        elif name == "evolution":
            design, history = self._evolved(seed)
        options = self._options | ({"observation": "limbs"} if policy else {})
        played = play(
            policy or {"random": RANDOM}.get(name, EVOLVED), options, self.settings.trials, design
        )
        scores, verdict = [self._metres(total) for total, _ in played], None
        if name != "random":
            evaluation = load_evaluation(design, None, self._conditions)
            (verdict,) = evaluation.audits([design.genome], policy=policy)
        return _Entry(design, policy, scores, verdict, history)

    def conclude(self, entries: Mapping[Job, _Entry], folder: Path) -> Comparison:
        """Save the policies and the designs, and return the summary."""
        methods, files, columns = {}, [], dict[str, Any]()
        for name, label in _LABELS.items():
            runs = {seed: entry for (method, seed), entry in entries.items() if method == name}
            first, means = next(iter(runs.values())), [fmean(e.scores) for e in runs.values()]
            details: dict[str, Any] = (
                {"steps": 0} if name == "random" else {"steps": None, "evaluations": None}
            )
            if name in _LEARNERS:
                trainings = [self._saved(entry, name, seed, folder) for seed, entry in runs.items()]
                details = {"steps": first.history[-1]["steps"], "trainings": trainings}
                files += [training.get("policy") or training["design"] for training in trainings]
            elif first.audit:
                details |= _verdict(first.audit)
            methods[name] = Method(label, means if len(means) > 1 else first.scores, details)
            audits = [entry.audit for entry in runs.values() if entry.audit]
            cells = {
                "Steps consumed": "not known"
                if details["steps"] is None
                else f"{details['steps']:,}",
                "Audit": f"{sum(a.passed for a in audits)} of {len(audits)} passed"
                if audits
                else "none",
                "RMS torque": f"{fmean(a.rms_torque_nm or 0 for a in audits):.2f} N·m"
                if audits
                else "not measured",
            }
            columns = {key: [*columns.get(key, ()), cell] for key, cell in cells.items()}
        notes = [
            "A score is an episode's return in PyBullet, as metres: the progress along x, less the "
            f"penalties. Each controller meets the same {self.settings.trials} unseen seeds.",
            "Evolution and PPO start from nothing, and get as many steps of the batch engine. "
            "The body's own controller evolved together with it.",
            "A learner's interval is over its runs if it has several, and otherwise over seeds.",
        ]
        return Comparison(methods, columns, notes, folder, files)

    def curves(self, entries: Mapping[Job, _Entry]) -> Figure:
        """Plot the learners' mean rewards in training."""
        lines: dict[str, Any] = {}
        for name in _LEARNERS:
            histories = [entry.history for (method, _), entry in entries.items() if method == name]
            points = min(_CURVE_POINTS, *map(len, histories))
            curves = np.array([self._curve(history, points) for history in histories])
            lines[f"{_LABELS[name]}, in training"] = (
                curves[..., 0].mean(axis=0),
                curves[..., 1],
            )
        own = np.transpose([entries["oscillator", 0].scores] * 2)
        lines[_LABELS["oscillator"]] = [0, self.settings.steps], own
        return band_plot(lines, f"Steps of 1/{CONTROL_HZ} s", "Score")

    def show(self, entries: Mapping[Job, _Entry], folder: Path, page: Page) -> None:
        """Film the body's own controller beside each learner's median run."""
        recordings, names = [], [name for name in _LABELS if name != "random"]
        for name in names:
            runs = sorted(
                (e for (m, _), e in entries.items() if m == name), key=lambda e: sum(e.scores)
            )
            entry = runs[(len(runs) - 1) // 2]
            evaluation = load_evaluation(entry.design, None, self._conditions)
            recordings.append(Recording.of(evaluation.walked(FIRST_SEED, entry.policy)))
        save_film(
            path := folder / "comparison.mp4",
            recordings,
            [_LABELS[name] for name in names],
            columns=3,
        )
        page.video(path, "An unseen seed")

    @property
    def _episode_steps(self) -> int:
        return min(EPISODE_STEPS, self.settings.walk.ticks)

    def _metres(self, total: float) -> float:
        return (total - BenchmarkSettings.healthy_reward * self._episode_steps) / CONTROL_HZ

    def _curve(
        self, history: list[dict[str, Any]], points: int = _CURVE_POINTS
    ) -> list[list[float]]:
        pairs = zip(*smoothed(history, "reward", points), strict=True)
        return [[steps, self._metres(reward * self._episode_steps)] for steps, reward in pairs]

    def _saved(self, entry: _Entry, name: str, seed: int, folder: Path) -> dict[str, Any]:
        if entry.policy:
            entry.policy.save(folder / (file := f"{name}-{seed}.json"))
        else:
            write_file(folder / (file := f"{name}-{seed}.lsys"), entry.design.text)
        assert entry.audit
        saved = {"seed": seed, "policy" if entry.policy else "design": file, "scores": entry.scores}
        return saved | _verdict(entry.audit) | {"curve": self._curve(entry.history)}

    def _trained(self, seed: int) -> tuple[LimbPolicy, list[dict[str, Any]]]:
        setup = learning_setup(designs := [self._design], 0, self._learning)
        with learning(setup, designs, self.settings.ppo, self.settings.steps, seed, 1) as updates:
            rows, agents = zip(*updates, strict=True)
        return agents[-1].policy(setup.options), [row._asdict() for row in rows]

    def _evolved(self, seed: int) -> tuple[Design, list[dict[str, Any]]]:
        """CMA-ES on an oscillator for each joint. A step counts only while its episode lasts."""
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            import cma
        chance, joints = np.random.default_rng(seed), len(self._body.joints)
        first = np.append(_FIRST_HZ, np.zeros(3 * joints))
        sizes = np.append(_STEP_HZ, np.full(3 * joints, _STEP_RAD))
        lower, upper = np.transpose(self._body.limits)
        length = min(self._episode_steps, _EVOLVING_STEPS)
        unscored = length // 2
        options = {"popsize": _POPULATION, "seed": np.nan, "verbose": -9}
        options["randn"] = lambda *shape: chance.standard_normal(shape)  # type: ignore[assignment]
        strategy = cma.CMAEvolutionStrategy(np.zeros(len(first)), 1.0, options)
        env, history, made = BenchmarkVectorEnv(_POPULATION, self._design, **self._learning), [], 0
        while made < self.settings.steps:
            center, amplitude, hz, phase = _gaits(first + sizes * (asked := strategy.ask())).T
            env.reset(seed=int(chance.integers(FIRST_SEED)))
            totals, running = np.zeros(_POPULATION), np.ones(_POPULATION, bool)
            for step, time in enumerate(np.arange(1, length + 1) / CONTROL_HZ):
                swing = amplitude * np.sin(2 * np.pi * (hz * time + phase))
                targets = min(time / RAMP_S, 1) * (center + swing).T
                _, rewards, terminated, _, _ = env.step(2 * (targets - lower) / (upper - lower) - 1)
                totals += rewards * running * (step >= unscored)
                made += int(running.sum())
                running &= ~terminated
            strategy.tell(asked, (-totals).tolist())
            history.append({"steps": made, "reward": totals.mean() / (length - unscored)})
        (best,) = _gaits(first + sizes * strategy.mean[None]).round(5).tolist()
        gait = tuple(Oscillator(*row) for row in best)
        genome = replace(self._design.genome, gait=gait, controller="oscillator", reflexes=None)
        return Design(write_genome(genome)), history


def _gaits(vectors: np.ndarray) -> np.ndarray:
    """(N, J, 4) The oscillators that vectors stand for, within what a design may state."""
    center, sin, cos = vectors[:, 1:].reshape(len(vectors), -1, 3).transpose(2, 0, 1)
    hz = np.broadcast_to(vectors[:, :1].clip(0.05, MAX_FREQUENCY_HZ), center.shape)
    most = np.pi / 2 - 1e-4
    amplitude, phase = np.hypot(sin, cos).clip(0.02, most), np.arctan2(cos, sin) / (2 * np.pi) % 1
    return np.dstack([center.clip(-most, most), amplitude, hz, phase])


def _verdict(audit: Audit) -> dict[str, Any]:
    failed = [check.name for check in audit.checks if not check.passed]
    figures = {"passed": audit.passed, "audited_m": audit.audited_m, "failed": failed}
    return figures | {"rms_torque_nm": audit.rms_torque_nm}
