"""Hornby and Pollack's comparison of encodings, under both rules for the grid's edge.

    python benchmarks/table_study.py FOLDER [--trials 30] [--generations 400]

Finished trials are kept, so the same command goes on. It writes `trials.csv`, `fitness.png` and
`champions.jpg` into the folder, and prints the tables of the results.
"""

import argparse
from pathlib import Path

import numpy as np
from PIL import Image
from sizes import RUN, size

from lindenform.core.files import write_csv, write_file
from lindenform.experiments.studies.summary import rank_tests
from lindenform.experiments.studies.trials import Outcome
from lindenform.grammar.design import Design
from lindenform.render.renderer import portrait
from lindenform.render.sheets import contact_sheet
from lindenform.tasks import build, study
from lindenform.tasks.reports.intervals import margin95
from lindenform.tasks.reports.plots import band_plot, png

PERFECT = 24_960_000
ARMS = {"floating": ["full", "rules", "blocks", "direct"], "strict": ["full", "direct"]}
EARLY, SHOWN = 100, size(5, 1)

Arms = dict[str, list[Outcome]]


def run(folder: Path, trials: int, generations: int, workers: int | None) -> Arms:
    """Make the trials that are missing, and give them all."""
    arms = {}
    for walls, encodings in ARMS.items():
        settings = {"walls": walls, "generations": generations, "stop_at": PERFECT}
        options = {"trials": trials, "encodings": encodings, "workers": workers, "media": False}
        study("table", folder / walls, preset="paper", **options | settings | RUN)
        for name in encodings:
            paths = (folder / walls / f"trials/{name}-{seed}.json" for seed in range(trials))
            arms[f"{name}, {walls}"] = [Outcome.load(path) for path in paths]
    return arms


def report(arms: Arms) -> None:
    """Print each arm's figures in millions, and rank tests within each rule for the walls."""
    print("arm | mean | median | perfect | under half | mean early | length | commands")
    for name, group in arms.items():
        final, early = (np.array([o.best[:end][-1] for o in group]) / 1e6 for end in (None, EARLY))
        sizes = (np.median([o.figures[k] for o in group]) for k in ("genome_length", "commands"))
        print(
            f"{name} | {final.mean():.1f} ± {margin95(final):.1f} | {np.median(final):.1f}",
            (final >= PERFECT / 1e6).sum(),
            (final < PERFECT / 2e6).sum(),
            f"{early.mean():.1f}",
            *(f"{size:,.0f}" for size in sizes),
            sep=" | ",
        )
    for walls in ARMS:
        for when, end in (("at the end", None), (f"at generation {EARLY}", EARLY)):
            samples = {a: [o.best[:end][-1] for o in arms[a]] for a in arms if a.endswith(walls)}
            for (one, other), p_value in rank_tests(samples).items():
                print(f"{when}: {one} against {other}: p = {p_value:.2g}")


def draw(arms: Arms, folder: Path) -> None:
    """Save the curves, and each arm's champions from its best to its worst."""
    curves = {a: (np.arange(len(g[0].best)) + 1, [o.best for o in g]) for a, g in arms.items()}
    write_file(folder / "fitness.png", png(band_plot(curves, "Generation", "Mean best fitness")))
    pictures, labels = [], []
    for name, group in arms.items():
        ranked = sorted(group, key=lambda outcome: -outcome.best[-1])
        for at in np.linspace(0, len(ranked) - 1, SHOWN).round().astype(int):
            pictures.append(portrait(build(Design(ranked[at].design)).shapes(), (200, 170)))
            labels.append(f"{name}: {ranked[at].best[-1] / 1e6:.1f} M")
    Image.fromarray(contact_sheet(pictures, labels, SHOWN)).save(
        folder / "champions.jpg", quality=82
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("folder", type=Path)
    for flag, default in (("--trials", size(30, 2)), ("--generations", 400), ("--workers", None)):
        parser.add_argument(flag, type=int, default=default)
    asked = parser.parse_args()
    arms = run(**vars(asked))
    rows = [
        dict(zip(("encoding", "walls"), name.split(", "), strict=True), seed=seed, **one.figures)
        for name, group in arms.items()
        for seed, one in enumerate(group)
    ]
    write_csv(asked.folder / "trials.csv", rows)
    report(arms)
    draw(arms, asked.folder)
