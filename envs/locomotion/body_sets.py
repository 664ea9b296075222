"""The bodies that `designs` names: a list, a folder, or a split of a set or a suite."""

import csv
from collections.abc import Iterable
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

from lindenform.core.errors import InputError
from lindenform.core.files import read_text, user_path
from lindenform.creatures.legacy.body import Creature
from lindenform.creatures.legacy.loading import load_walker
from lindenform.grammar.body_sets import find_set
from lindenform.grammar.design import DesignLike, design_in, load_design

Designs = Iterable[DesignLike] | str | Path

SUITE_INDEX, SPLITS = "suite.csv", ("train", "test")
SHIPPED_SUITE = Path(str(files("lindenform.envs") / "suite"))
MAX_DESIGNS = 10_000


class NamedBody(NamedTuple):
    """A creature, and its design's name."""

    name: str
    creature: Creature


def load_body(design: DesignLike) -> NamedBody:
    """Build one design that has a joint."""
    design = load_design(design, "creature")
    return NamedBody(design.name, load_walker(design))


def load_bodies(designs: Designs) -> tuple[list[NamedBody], int]:
    """Build a set of designs, and give the most joints among them and the rest of their suite."""
    designs, joints = listed(designs)
    bodies = [load_body(design) for design in designs]
    return bodies, max(joints, *(len(body.creature.joints) for body in bodies))


def listed(designs: Designs) -> tuple[list[DesignLike], int]:
    """The designs of a list or a folder, and the most joints in their suite, if they have one."""
    joints = 0
    if isinstance(designs, str | Path) and (found_set := find_set(user_path(designs))):
        stored, split = found_set
        if not (names := stored.names(split)):
            raise InputError("this split of the set has no bodies", designs)
        joints = max(int(row["joints"]) for row in stored.rows.values())
        designs = [design_in(stored, name) for name in names]
    elif isinstance(designs, str | Path):
        folder = _folder(designs)
        joints = max(map(_most_joints, (folder / SUITE_INDEX, folder.parent / SUITE_INDEX)))
        homes = (
            [folder / split for split in SPLITS] if (folder / SUITE_INDEX).exists() else [folder]
        )
        found = (path for home in homes if home.is_dir() for path in sorted(home.iterdir()))
        designs = [path for path in found if path.suffix.lower() == ".lsys" and path.name[0] != "."]
        if not designs:
            raise InputError("this folder holds no .lsys file", folder)
    if not isinstance(designs, Iterable) or not 1 <= len(designs := list(designs)) <= MAX_DESIGNS:
        raise InputError(f"designs takes a folder, or a list of 1 to {MAX_DESIGNS:,} designs")
    return list(designs), joints


def _folder(name: str | Path) -> Path:
    if Path(name).is_dir():
        return Path(name)
    head, *rest = Path(str(name).lower()).parts or [""]
    if head == SHIPPED_SUITE.name and rest in ([], *([split] for split in SPLITS)):
        return SHIPPED_SUITE.joinpath(*rest)
    advice = "give a folder, a list, 'bodies/train' or 'suite/test'; for one body, use design="
    raise InputError(f"this is not a folder of designs; {advice}", name)


def _most_joints(index: Path) -> int:
    if not index.is_file():
        return 0
    try:
        return max(int(row["joints"]) for row in csv.DictReader(read_text(index).splitlines()))
    except (KeyError, TypeError, ValueError, csv.Error):
        raise InputError("this suite's index has no 'joints' column of numbers", index) from None
