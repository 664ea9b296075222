"""A set of bodies as it is stored: a table of their figures, and their designs in one archive."""

import csv
import gzip
import json
import re
import zlib
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from lindenform.core.errors import InputError, quote
from lindenform.core.files import read_bytes, read_text, write_csv, write_file
from lindenform.core.formats import NewerFormatError, check_version

SET_FORMAT_VERSION = 1
INDEX, ARCHIVE = "bodies.csv", "designs.json.gz"
SPLITS = ("train", "validation", "test", "unseen")
SHIPPED = Path(__file__).parent / "designs" / "bodies"
_MAX_BYTES = 64 << 20
_NEEDED = ("name", "split", "joints")


@dataclass(frozen=True)
class BodySet:
    """The set in a folder."""

    folder: Path

    @cached_property
    def rows(self) -> dict[str, dict[str, str]]:
        """Each body's row of the table, by its name."""
        text = read_text(path := self.folder / INDEX, _MAX_BYTES)
        # A spreadsheet may have saved it with semicolons or tabs.
        delimiter = max(",;\t", key=text.partition("\n")[0].count)
        try:
            rows = list(csv.DictReader(text.splitlines(), delimiter=delimiter))
        except csv.Error as error:
            raise InputError(f"this is not a table of bodies: {error}", path) from None
        for line, row in enumerate(rows, start=2):
            if not (all(map(row.get, _NEEDED)) and row["joints"].isdecimal()):
                raise InputError(
                    "each row needs a name, a split and a number of joints", path, line
                )
        return {row["name"]: row for row in rows}

    def names(self, split: str | None = None) -> list[str]:
        """The bodies of a split, or all of them."""
        return [name for name, row in self.rows.items() if split in (None, row["split"].lower())]

    def text(self, name: str) -> str:
        """A body's design."""
        if not isinstance(text := self._designs.get(name), str):
            raise InputError(f"there is no design for {quote(name)}", self.folder / ARCHIVE)
        return text

    @cached_property
    def _designs(self) -> dict[str, object]:
        packed = read_bytes(path := self.folder / ARCHIVE, _MAX_BYTES)
        try:
            saved = json.loads(zlib.decompressobj(wbits=31).decompress(packed, _MAX_BYTES))
            check_version(saved["format"], SET_FORMAT_VERSION, "set of bodies", path)
            return dict(saved["designs"])
        except NewerFormatError:
            raise
        except (zlib.error, ValueError, TypeError, KeyError, RecursionError):
            raise InputError("this is not an archive of designs, or it is damaged", path) from None


def write_set(folder: Path, rows: list[dict[str, object]], designs: dict[str, str]) -> None:
    """Store a set. The same set gives the same bytes."""
    saved = json.dumps({"format": SET_FORMAT_VERSION, "designs": designs})
    write_file(folder / ARCHIVE, gzip.compress(saved.encode(), mtime=0))
    write_csv(folder / INDEX, rows)


@cache
def shipped_set() -> BodySet:
    """The benchmark's bodies."""
    return BodySet(SHIPPED)


def find_set(name: str | Path) -> tuple[BodySet, str | None] | None:
    """The set and the split that a name such as `bodies/test` or `runs/mine/train` stands for."""
    path = Path(name)
    split = path.name.lower() if path.name.lower() in SPLITS and not path.is_dir() else None
    folder = path.parent if split else path
    if (folder / INDEX).is_file():
        return BodySet(folder), split
    return (
        (shipped_set(), split)
        if str(folder).lower() == SHIPPED.name and not path.is_dir()
        else None
    )


def find_body(path: Path) -> tuple[BodySet, str] | None:
    """The set and the body of a name such as `body-0012`, alone or after its set or its split."""
    if not re.fullmatch(r"body-\d{4,}", name := path.name.lower().removesuffix(".lsys")):
        return None
    found = find_set(path.parent) if len(path.parts) > 1 else (shipped_set(), None)
    if found and name not in found[0].names(found[1]):
        raise InputError(f"there is no such body among the {len(found[0].names(found[1])):,}", path)
    return found and (found[0], name)
