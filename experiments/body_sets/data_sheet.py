"""A set's data sheet: what is in each split, and pictures of a sample."""

from collections import Counter
from statistics import median
from typing import Any

import numpy as np

from lindenform.envs.benchmark.env import BenchmarkEnv
from lindenform.envs.shapes import PosableBody
from lindenform.grammar.body_sets import ARCHIVE, INDEX, SPLITS, BodySet
from lindenform.grammar.design import Design, design_in
from lindenform.render.renderer import render
from lindenform.render.scene import Camera
from lindenform.render.sheets import contact_sheet
from lindenform.render.video import write_picture
from lindenform.tasks.reports.page import Page
from lindenform.tasks.walker.descriptors import LOCOMOTIONS

HEADER = ("Split", "Bodies", "Runs", "Trees", "Legged", ", ".join(LOCOMOTIONS), "Joints", "Metres")
_SHOWN, _TICKS, _SIZE = 8, 70, (200, 150)


def summary(bodies: BodySet) -> list[list[Any]]:
    """A row under `HEADER` for each split that has bodies, and one for them all."""
    table = []
    for split in (*SPLITS, None):
        if rows := [bodies.rows[name] for name in bodies.names(split)]:
            runs, trees, plans, moves = (
                Counter(row[key] for row in rows) for key in ("run", "tree", "plan", "locomotion")
            )
            counts = len(rows), len(runs), len(trees), plans["legged"]
            spreads = (sorted(float(row[key]) for row in rows) for key in ("joints", "evolved_m"))
            ranges = [f"{median(s):.3g} ({s[0]:.2g} to {s[-1]:.3g})" for s in spreads]
            ways = ", ".join(str(moves[way]) for way in LOCOMOTIONS)
            table.append([split or "all", *counts, ways, *ranges])
    return table


def sample_picture(bodies: BodySet) -> np.ndarray:
    """Bodies at even intervals through each split, under their evolved controllers."""
    stills, labels = [], []
    for split in SPLITS:
        names = bodies.names(split)
        for name in names[:: max(len(names) // _SHOWN, 1)][:_SHOWN]:
            stills.append(_still(design_in(bodies, name)))
            labels.append(f"{name}, {split}")
    return contact_sheet(stills, labels, _SHOWN)


def write_data_sheet(bodies: BodySet) -> None:
    """Write `report.html` in a set's folder."""
    commonest = max(Counter(row["tree"] for row in bodies.rows.values()).values())
    page = Page(f"A set of {len(bodies.rows):,} bodies").table(HEADER, summary(bodies))
    page.text(
        "Joints, and the metres that the evolved controller goes in an episode, are medians with "
        f"their ranges. The commonest kinematic tree has {commonest / len(bodies.rows):.1%} of "
        "the bodies."
    )
    write_picture(path := bodies.folder / "bodies.jpg", sample_picture(bodies))
    page.picture(path, "A sample of each split")
    page.heading("Files").files([INDEX, ARCHIVE]).write(bodies.folder / "report.html")


def _still(design: Design) -> np.ndarray:
    with BenchmarkEnv(design, engine="batch", terminate_on_fall=False) as env:
        env.reset(seed=0)
        for _ in range(_TICKS):
            env.step(env.evolved_policy())
        shapes = [PosableBody(env.episode.built[0]).at(env.episode.poses(0))]
    return render(shapes, Camera.framing(shapes, fill=0.9), _SIZE, tile_m=None)
