"""The `compare` function, which runs the methods in parallel and writes the report."""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import tomli_w

from lindenform.core.errors import InputError, missing_extra
from lindenform.core.files import write_file
from lindenform.core.inputs import store_files
from lindenform.core.settings import as_table, flattened
from lindenform.creatures.growth import grow
from lindenform.evolve.folder import lock_folder
from lindenform.evolve.workers import Workers
from lindenform.experiments.comparison.creatures import CreatureMatch
from lindenform.experiments.comparison.on_benchmark import BenchmarkMatch
from lindenform.experiments.comparison.result import COMPARISON_FORMAT_VERSION, Comparison, Match
from lindenform.experiments.comparison.tables import TableMatch
from lindenform.experiments.runs import free_folder
from lindenform.grammar.design import Design, DesignLike, load_design
from lindenform.sim.engines.batch.model import unsupported
from lindenform.tasks.reports.page import Page
from lindenform.tasks.reports.plots import png

# These settings belong to the older environments and to Stable-Baselines3, and so choose them.
_OLDER: tuple[str, ...] = ("control", "ppo.batches", "ppo.entropy", "ppo.layers")
_OLDER += ("ppo.envs", "ppo.rollout", "ppo.discount", "ppo.gae_lambda")
_RESULTS, _REPORT = "comparison.json", "report.html"
# A training reports nothing until it ends, so the hang timeout is in effect turned off.
_PATIENCE_S = 7 * 24 * 3600.0


def compare(
    design: DesignLike,
    out: str | Path | None = None,
    *,
    workers: int | None = None,
    media: bool = True,
    progress: Callable[[int, int], None] = lambda done, total: None,
    **settings: Any,
) -> Comparison:
    """Compare evolution with PPO and random baselines, at walking or at designing a table.

    Args:
        design: A path, a run's folder, the name of a shipped design, or a genome.
        out: The folder for the report and the policies. By default a new one under `runs/`.
        workers: How many processes train; by default one a core. The result is the same.
        media: Whether to make the video and the pictures.
        progress: Called with the number of finished jobs and the total.
        **settings: Those of `BenchmarkComparison`, `CreatureComparison` or `TableComparison`, such
            as `steps` and `seeds`.
    """
    design = load_design(design)
    if design.kind not in ("creature", "table"):
        cause = f"this is a {design.kind}, and only creatures and tables can be compared"
        raise InputError(cause, design.path)
    if find_spec("stable_baselines3") is None:
        raise missing_extra("compare", "rl")
    match = _match_for(design, flattened(settings))(design, settings)
    folder = Path(out) if out else free_folder("compare")
    with Workers(workers) as pool, _locked_output_folder(folder):
        stored = store_files(folder, match.settings)
        progress(0, len(match.jobs))
        finished = {}
        for index, outcome in pool.each(match.work, match.jobs, patience_s=_PATIENCE_S):
            finished[index] = outcome
            progress(len(finished), len(match.jobs))
        outcomes = {job: finished[index] for index, job in enumerate(match.jobs)}
        result = match.conclude(outcomes, folder)
        saved: dict[str, Any] = {"format": COMPARISON_FORMAT_VERSION, "design": design.text}
        saved |= {"settings": as_table(stored), **result.figures()}
        write_file(folder / _RESULTS, json.dumps(saved, indent=1) + "\n")
        page = Page(f"Evolution against learning: {design.name}")
        page.table(*result.summary()).text(" ".join(result.notes))
        if media:
            write_file(curves := folder / "curves.png", png(match.curves(outcomes)))
            match.show(outcomes, folder, page)
            page.picture(curves, "Means, in their 95% confidence bands")
        page.heading("Settings").code(tomli_w.dumps(as_table(stored)))
        page.heading("Files").files([_RESULTS, *result.files]).write(folder / _REPORT)
    return result


def _match_for(design: Design, stated: Mapping[str, Any]) -> Callable[..., Match]:
    if design.kind == "table":
        return TableMatch
    if "environment" in stated:
        newest = str(stated["environment"]).lower() == "locomotion-v1"
    else:
        newest = not (design.genome.has_ideal_motors or any(k.startswith(_OLDER) for k in stated))
        newest = newest and not unsupported(grow(design.genome).body)
    return BenchmarkMatch if newest else CreatureMatch


@contextmanager
def _locked_output_folder(folder: Path) -> Iterator[None]:
    lock = lock_folder(folder, "compare")
    try:
        if any((folder / name).exists() for name in (_RESULTS, _REPORT)):
            raise InputError("this folder already holds results; choose another --out", folder)
        yield
    finally:
        lock.release()
