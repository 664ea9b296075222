"""Many runs, until there are enough distinct bodies; and their division into splits."""

import json
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from lindenform.core.errors import InputError
from lindenform.core.files import write_file
from lindenform.creatures.growth import grow
from lindenform.evolve.workers import Workers
from lindenform.grammar.body_sets import write_set
from lindenform.grammar.design import Design

Row = dict[str, Any]

# A round's runs know each tree's share of the set, so that they can look for other trees.
_ROUND, _MOST_SHARE = 6, 0.05
_PATIENCE_S, _BARREN_ROUNDS = 3600.0, 3
# By a run's seed. Relatives share a run, so no body that is held out has one in training.
_SPLIT_OF_RUN = ("train", "train", "test", "train", "train", "validation", "train")


def gather(
    folder: Path,
    count: int,
    first_seed: int,
    run: Callable[[Mapping[str, float], int], list[Row]],
    pool: Workers,
    progress: Callable[[int, int], object],
) -> list[Row]:
    """Give this many bodies. Each run is saved as it ends, and is then not repeated."""
    most, trees, barren = max(int(_MOST_SHARE * count), 1), Counter[str](), 0
    kept: dict[bytes, Row] = {}
    while len(kept) < count:
        shares, before = {tree: bodies / count for tree, bodies in trees.items()}, len(kept)
        seeds = range(first_seed, first_seed := first_seed + min(_ROUND, count - len(kept)))
        for row in _runs(folder, seeds, partial(run, shares), pool):
            digest = grow(Design(row["design"]).genome).body.digest
            if len(kept) < count and trees[row["tree"]] < most and digest not in kept:
                kept[digest] = row
                trees[row["tree"]] += 1
        progress(len(kept), count)
        if (barren := (barren + 1) * (len(kept) == before)) >= _BARREN_ROUNDS + 9 // len(seeds):
            cause = f"the runs have stopped giving new bodies that pass the audit, at {len(kept)}"
            raise InputError(f"{cause}; give them more genomes, or wider bounds")
    return list(kept.values())


def _runs(folder: Path, seeds: range, run: Callable[[int], list[Row]], pool: Workers) -> list[Row]:
    paths, done = {seed: folder / "runs" / f"{seed}.json" for seed in seeds}, {}
    for seed, path in paths.items():
        # One that is missing or damaged is simply run again.
        with suppress(OSError, ValueError, TypeError, KeyError):
            done[seed] = [row for row in json.loads(path.read_bytes()) if row["design"]]
    left = [seed for seed in seeds if seed not in done]
    for at, rows in pool.each(run, left, _PATIENCE_S):
        write_file(paths[left[at]], json.dumps(rows))
        done[left[at]] = rows
    return [row for seed in seeds for row in done[seed]]


def store(folder: Path, found: list[Row]) -> list[Row]:
    """Name the bodies, give each its split, and write the set. Give the rows of its table."""
    names = [f"body-{number:04}" for number in range(len(found))]
    trees = {tree: number for number, tree in enumerate(dict.fromkeys(r["tree"] for r in found))}
    rows = [
        {"name": name, "split": split}
        | {key: value for key, value in row.items() if key != "design"}
        | {"tree": trees[row["tree"]], "reach_m": round(row["reach_m"], 3)}
        for name, split, row in zip(names, splits_of(found), found, strict=True)
    ]
    write_set(folder, rows, {name: row["design"] for name, row in zip(names, found, strict=True)})
    return rows


def splits_of(rows: list[Row]) -> list[str]:
    """Each body's split. One that is held out is `unseen` if no training body has its tree."""
    splits = [_SPLIT_OF_RUN[row["run"] % len(_SPLIT_OF_RUN)] for row in rows]
    known = {row["tree"] for row, split in zip(rows, splits, strict=True) if split == "train"}
    return [s if row["tree"] in known else "unseen" for row, s in zip(rows, splits, strict=True)]
