"""Finding a design: a file, one that ships with the package, or a genome."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from lindenform.core.errors import InputError, unknown
from lindenform.core.files import plain_symbols, read_text, user_path
from lindenform.core.run_config import RunConfig
from lindenform.grammar.body_sets import BodySet, find_body
from lindenform.grammar.champions import champion_in
from lindenform.grammar.genome import Genome
from lindenform.grammar.reader import read_genome
from lindenform.grammar.writer import write_genome

# A design file's suffix says its kind, except that a .lsys file names its own.
KIND_BY_SUFFIX = {".csg": "solid", ".hemls": "surface"}
_SUFFIXES = (".lsys", *KIND_BY_SUFFIX)


@dataclass(frozen=True)
class Design:
    """The text of a design file.

    Attributes:
        text: What the file holds.
        path: Where it is, or what to call it. Its suffix says what language the text is in.
        run: The settings of its run, if it was named by the run's folder. It is then built and
            tried under those.
    """

    text: str
    path: Path = Path("design.lsys")
    run: RunConfig = field(default=RunConfig(), compare=False, repr=False)

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def kind(self) -> str:
        """`creature`, `table`, `furniture`, `family`, `lattice`, `solid` or `surface`."""
        return KIND_BY_SUFFIX.get(self.path.suffix.lower()) or self.genome.kind

    @cached_property
    def genome(self) -> Genome:
        """The L-system of a `.lsys` design."""
        return read_genome(self.text, self.path)

    @contextmanager
    def error_context(self) -> Iterator[None]:
        """Name this design in any input error that names no file."""
        try:
            yield
        except InputError as error:
            raise type(error)(error.cause, error.source or self.path, error.line) from None

    blamed = error_context  # Its released name.


DesignLike = str | Path | Genome | Design


def shipped_designs() -> dict[str, Path]:
    """The designs that come with the package, by name."""
    paths = sorted((Path(__file__).parent / "designs").iterdir())
    return {path.stem: path for path in paths if path.suffix in _SUFFIXES}


def load_design(design: DesignLike, kind: str | None = None) -> Design:
    """Read a design from a path, a run's folder, the name of one that ships, text or a genome.

    Raises:
        InputError: There is no such design, or it is not of the `kind` asked for.
    """
    if isinstance(design, Genome):
        design = Design(write_genome(design))
    elif isinstance(design, str) and is_design_text(design):
        design = Design(design, Path(f"design{suffix_of(design)}"))
    elif not isinstance(design, Design) and (member := _in_a_set(user_path(design))):
        design = member
    elif not isinstance(design, Design):
        path = _find(named := user_path(design))
        run = RunConfig.of_folder(named) if named in path.parents else RunConfig()
        design = Design(read_text(path), path, run)
    # Furniture was once a kind of table. Each task that takes either says which it cannot use.
    if kind and design.kind != kind and {kind, design.kind} != {"table", "furniture"}:
        raise InputError(f"this is a {design.kind}, and a {kind} is needed here", design.path)
    return design


def is_design_text(given: object) -> bool:
    """Whether a string is a design's text, and no path."""
    looks = isinstance(given, str) and re.search(r"[\r\n]|^\s*\(.*\)\s*$", given, re.DOTALL)
    return bool(looks) and not os.path.exists(str(given))


def suffix_of(text: str) -> str:
    """The suffix of the language that a design's text is in: `.lsys`, `.csg` or `.hemls`."""
    lines = (re.split("[#;]", line)[0].strip().lower() for line in plain_symbols(text).split("\n"))
    code = [line for line in lines if line and not re.match("(format|unit) *:", line)]
    if not code or any(re.match("(kind|start) *:", line) for line in code):
        return ".lsys"
    if code[0].startswith("(") or (len(code) == 1 and code[0].isalpha()):
        return ".csg"
    return ".hemls" if any(re.search(r"\bedge *[0-9]", line) for line in code) else ".lsys"


def design_in(bodies: BodySet, name: str) -> Design:
    """One body of a set."""
    return Design(bodies.text(name), bodies.folder / f"{name}.lsys")


def _in_a_set(path: Path) -> Design | None:
    found = None if os.path.exists(path) else find_body(path)
    return found and design_in(*found)


def _find(path: Path) -> Path:
    if os.path.exists(path) and (found := champion_in(path, _SUFFIXES) if path.is_dir() else path):
        return found
    shipped = shipped_designs()
    for name, candidate in shipped.items():
        if str(path).lower() in (name, candidate.name):
            return candidate
    if os.path.isdir(path):
        raise InputError("this folder holds no champion; name a design file", path)
    if len(path.parts) > 1:
        raise InputError("there is no such file", path)
    raise InputError(f"there is no such file, and it is an {unknown('design', str(path), shipped)}")
