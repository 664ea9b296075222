"""What `train` and `evaluate` take for their bodies: one design, or many."""

from pathlib import Path

from lindenform.core.files import user_path
from lindenform.envs.locomotion.body_sets import SHIPPED_SUITE, Designs, listed
from lindenform.grammar.body_sets import find_set
from lindenform.grammar.champions import champion_in
from lindenform.grammar.design import Design, DesignLike, is_design_text, load_design
from lindenform.grammar.genome import Genome


def designs_of(given: Designs | DesignLike) -> tuple[list[Design], int]:
    """The designs, and the joints to which they are padded at least. That is 0 for one design."""
    if isinstance(given, Design | Genome) or (isinstance(given, str | Path) and _is_one(given)):
        return [load_design(given, "creature")], 0
    found, most = listed(given)
    return [load_design(design, "creature") for design in found], max(most, 1)


def _is_one(name: str | Path) -> bool:
    if is_design_text(name):
        return True
    if find_set(path := user_path(name)):
        return False
    if path.is_dir():
        return bool(champion_in(path, (".lsys",)))
    return path.is_file() or str(path).lower().split("/")[0] != SHIPPED_SUITE.name
