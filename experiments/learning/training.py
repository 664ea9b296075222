"""`train`: PPO for one body or many, with its folder and its report."""

import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w

from lindenform.core.errors import InputError, missing_extra
from lindenform.core.files import user_path, write_csv, write_file
from lindenform.core.folders import check_owner, owned_folder
from lindenform.core.inputs import INPUTS, store_file
from lindenform.core.notes import holding_notes, note
from lindenform.core.settings import as_table, configure, flattened, given
from lindenform.envs.benchmark.limb_policy import LimbPolicy
from lindenform.envs.benchmark.settings import Setup, set_up
from lindenform.envs.locomotion.body_sets import Designs
from lindenform.envs.policy import load_policy
from lindenform.evolve.workers import Workers
from lindenform.experiments.learning.designs import designs_of
from lindenform.experiments.learning.evaluating import evaluate
from lindenform.experiments.learning.replicas import replicated
from lindenform.experiments.learning.settings import LearnerSettings
from lindenform.experiments.runs import free_folder
from lindenform.grammar.body_sets import SHIPPED
from lindenform.grammar.design import Design, DesignLike
from lindenform.tasks.reports.page import Page
from lindenform.tasks.reports.plots import band_plot, png
from lindenform.tasks.walker.loading import load_evaluation
from lindenform.tasks.walker.walking import walk

DEFAULT_STEPS, _MOST_STEPS = 10_000_000, 10**11
_POLICY, _CURVE, _REPORT, _SETTINGS = "policy.json", "learning.csv", "report.html", "training.toml"
_SAVE_EVERY_S, _CURVE_POINTS = 20.0, 100
# With fewer episodes than this, a process would spend its time on sharing gradients.
_FEWEST_EPISODES = 16
# The options of the environment that `walk` and the audit also have.
_WORLD = (
    *("terrain", "height_map", "height_map_cell_m", "height_map_white_m"),
    *("push", "friction", "gravity_m_s2", "payload_kg", "noise_rad"),
)
# A gait that is learned in one world at the environment's own 120 Hz does less well in the audit.
LEARNING_WORLD: dict[str, Any] = {"rate_hz": 240, "randomize": True}
_NEEDED = {"observation": "limbs", "control": "position", "engine": "batch"}
# The audit is the usual one.
_AUDIT: dict[str, Any] = {}


@dataclass(frozen=True)
class Training:
    """A finished training.

    Attributes:
        figures: What `lindenform train --json` prints. One body is also evaluated and audited.
        policy: The path of the policy's file.
        report: The path of the report.
    """

    figures: dict[str, Any]
    policy: Path
    report: Path


def train(
    designs: Designs | DesignLike,
    out: str | Path | None = None,
    *,
    steps: int = DEFAULT_STEPS,
    seed: int = 0,
    start: str | Path | None = None,
    workers: int | None = None,
    media: bool = True,
    audit: bool = True,
    progress: Callable[[int, float], object] = lambda done, speed_m_s: None,
    **settings: Any,
) -> Training:
    """Train one policy by PPO, in `Locomotion-v1` on the batch engine. It needs the `rl` extra.

    Args:
        designs: One design; or a split such as `bodies/train`, a folder or a list.
        out: The folder for the results. By default a new one under `runs/`.
        steps: The steps of 1/30 s, in all branches of all episodes together.
        seed: Decides the training, on one machine and with one number of workers.
        start: A policy of `train` to go on from, or `pretrained`.
        workers: How many processes; by default one a core. Each takes at least 16 of
            `ppo.episodes`, so the default 16 use one.
        media: Whether to plot the learning curve, and to film one body.
        audit: Whether to evaluate and audit the policy of one body.
        progress: Called with the steps so far, and the policy's speed towards the goal.
        **settings: The options of `Locomotion-v1`, such as `goal`, `terrain` and `push`; and the
            table `ppo`, of `LearnerSettings`. Here `rate_hz` is 240 and `randomize` is on, unless
            they are given.
    """
    if not 1 <= steps <= _MOST_STEPS:
        raise InputError(f"steps must be from 1 to {_MOST_STEPS:,}, not {steps}")
    if not 0 <= seed < 2**63:
        raise InputError(f"the seed must be at least 0 and under 2^63, not {seed}")
    if not all(map(find_spec, ("torch", "pytorch_optimizer"))):
        raise missing_extra("train", "rl")
    options, first = flattened(given(settings)), None if start is None else _first_policy(start)
    own = {key[4:]: options.pop(key) for key in [*options] if key.startswith("ppo.")}
    shape = {"width": first.width, "depth": first.depth} if first else {}
    ppo, (found, most) = configure(LearnerSettings(), shape | own, "ppo."), designs_of(designs)
    options = ({"height_scan": first.scans} if first else {}) | options
    if first and (ppo.width, ppo.depth, options["height_scan"]) != (*shape.values(), first.scans):
        raise InputError(
            "ppo.width, ppo.depth and height_scan cannot differ from this policy's", start
        )
    setup, cores = learning_setup(found, most, options), Workers(workers).count
    folder = Path(out) if out else free_folder("train")
    check_owner(folder, "train")
    if any((folder / name).exists() for name in (_POLICY, _REPORT, _CURVE, _SETTINGS)):
        cause = "this folder already holds results; choose another --out"
        raise InputError(f"{cause}, and give this one as --from to go on", folder)
    with owned_folder(folder, "train"):
        names = [body.name for body in setup.bodies]
        record = {"designs": names, "steps": steps, "seed": seed, "ppo": as_table(ppo)}
        _keep_inputs(folder, found, first, setup.options, record)
        began, rows, saved = time.monotonic(), [], 0.0
        with learning(setup, found, ppo, steps, seed, cores, first) as updates:
            for row, agent in updates:
                rows.append(row._asdict() | {"seconds": round(time.monotonic() - began, 2)})
                if rows[-1]["seconds"] > saved + _SAVE_EVERY_S or row.steps >= steps:
                    agent.policy(setup.options).save(folder / _POLICY)
                    write_csv(folder / _CURVE, rows)
                    saved = rows[-1]["seconds"]
                progress(min(row.steps, steps), row.speed_m_s)
        figures = {"bodies": len(found)} | {key: rows[-1][key] for key in ("steps", "seconds")}
        figures["speed_m_s"] = smoothed(rows, "speed_m_s", 20)[1][-1]
        page = Page(f"Training: {names[0] if len(found) == 1 else f'{len(found):,} bodies'}")
        if not most:
            tried = _try(found[0], folder, setup.options, workers, audit, media, page)
            figures |= tried
        _report(
            page.figures(figures | {"steps": f"{figures['steps'] / 1e6:,.4g} M"}),
            folder,
            rows,
            media,
        )
    return Training(figures, folder / _POLICY, folder / _REPORT)


def learning_setup(designs: list[Design], most: int, options: Mapping[str, Any]) -> Setup:
    """The environment in which a `LimbPolicy` learns. With `most`, the designs are many."""
    for key, needed in _NEEDED.items():
        if options.get(key, needed) != needed:
            raise InputError(f"this PPO needs {key}={needed}; for others, use your own learner")
    if "terminate_on_fall" in options:
        raise InputError("training decides terminate_on_fall itself")
    one, many = (None, designs) if most else (designs[0], None)
    return set_up(one, many, {**LEARNING_WORLD, **options, **_NEEDED}, "batch")


@contextmanager
def learning(
    setup: Setup,
    designs: list[Design],
    ppo: LearnerSettings,
    steps: int,
    seed: int,
    workers: int,
    first: LimbPolicy | None = None,
) -> Iterator[Iterator[Any]]:
    """Give PPO's updates, and afterwards restore PyTorch's threads and its random generator."""
    import torch

    from lindenform.experiments.learning.ppo import learn

    before, loop = torch.get_num_threads(), partial(learn, setup, designs, ppo, steps, seed, first)
    size = min(workers, max(ppo.episodes // _FEWEST_EPISODES, 1))
    torch.set_num_threads(1)
    try:
        with torch.random.fork_rng(devices=[]), replicated(loop, size) as updates:
            yield updates
    finally:
        torch.set_num_threads(before)


def smoothed(
    rows: list[dict[str, Any]], key: str, points: int = _CURVE_POINTS
) -> list[list[float]]:
    """The steps and a figure, as means over successive groups of updates."""
    groups = np.array_split([(row["steps"], row[key]) for row in rows], min(len(rows), points))
    return np.array([group.mean(axis=0) for group in groups]).T.tolist()


def _first_policy(start: str | Path) -> LimbPolicy:
    policy = load_policy(user_path(start))
    if not isinstance(policy, LimbPolicy):
        raise InputError("training can go on only from a policy that 'train' saved", start)
    return policy


def _keep_inputs(
    folder: Path,
    designs: list[Design],
    first: LimbPolicy | None,
    options: dict[str, Any],
    record: dict[str, Any],
) -> None:
    for number, design in enumerate(designs):
        if design.path.parent != SHIPPED:
            write_file(folder / INPUTS / f"{number}-{design.name}.lsys", design.text)
    if first:
        first.save(folder / INPUTS / _POLICY)
    if options["height_map"]:
        copy = store_file(folder, Path(options["height_map"]))
        options = options | {"height_map": copy.relative_to(folder).as_posix()}
    write_file(folder / _SETTINGS, tomli_w.dumps(record | {"environment": options}))


def _try(
    design: Design,
    folder: Path,
    options: dict[str, Any],
    workers: int | None,
    audited: bool,
    media: bool,
    page: Page,
) -> dict[str, Any]:
    """Evaluate, audit and film one body's policy, in PyBullet."""
    policy, figures = load_policy(folder / _POLICY), dict[str, Any]()
    world: dict[str, Any] = {key: options[key] for key in _WORLD} | {"servo_model": "measured"}
    if audited:
        try:
            with holding_notes():
                scored = evaluate(policy, design, workers=1)
            figures = {"score": scored.score, "pace_share": scored.distance_m / scored.evolved_m}
        except InputError as error:
            note(error.cause)
        evaluation = load_evaluation(design, None, world | _AUDIT)
        with Workers(workers) as pool:
            (verdict,) = evaluation.audits([evaluation.design.genome], pool, policy=policy)
        figures |= {"audited_m": verdict.audited_m, "rms_torque_nm": verdict.rms_torque_nm}
        figures["passed"] = verdict.passed
        page.verdict(verdict.verdict(), verdict.passed)
    if media:
        walk(design, video=folder / "policy.mp4", policy=policy, seconds=4, **world)
        page.video(folder / "policy.mp4", "The trained policy, in PyBullet")
    return figures


def _report(page: Page, folder: Path, rows: list[dict[str, Any]], media: bool) -> None:
    if media:
        curves: Any = {
            "Speed towards the goal, m/s": smoothed(rows, "speed_m_s"),
            "Reward in a step": smoothed(rows, "reward"),
        }
        write_file(path := folder / "learning.png", png(band_plot(curves, "Steps of 1/30 s", "")))
        page.picture(path, "Means over the episodes of training")
    page.heading("Files").files([_POLICY, _CURVE, _SETTINGS]).write(folder / _REPORT)
