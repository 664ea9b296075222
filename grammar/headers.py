"""The header lines of a `.lsys` file."""

import re
from typing import Any

from lindenform.grammar.commands import VOCABULARIES
from lindenform.grammar.errors import InputError, LimitError, quote, unknown
from lindenform.grammar.genome import MAX_GRID_SIDE, MAX_ITERATIONS

FORMAT_VERSION = 1
HEADERS = ("format", "kind", "start", "iterations", "grid", "turn", "dimensions")

# Pieces of text, each with the number of its line.
Lines = list[tuple[int, str]]


def read_headers(headers: dict[str, Lines]) -> dict[str, Any]:
    """Check the headers, and give the fields of `Genome` that they set."""

    def whole(name: str, size: int, low: int, high: int) -> tuple[int, ...]:
        line, text = headers[name][0]
        words = re.split("[ ,*xX]+", text)
        if len(words) != size or not all(re.fullmatch(r"[0-9]{1,999}(\.0)?", w) for w in words):
            raise InputError(f"{name} needs {size} whole number(s), not {quote(text)}", line=line)
        numbers = tuple(int(word.removesuffix(".0")) for word in words)
        if max(numbers) > high:
            hint = "; a newer Lindenform wrote this file" if name == "format" else ""
            raise LimitError(f"{name} is past the limit of {high}{hint}", line=line)
        if min(numbers) < low:
            raise InputError(f"{name} must be at least {low}", line=line)
        return numbers

    if "format" in headers:
        whole("format", 1, 1, FORMAT_VERSION)
    for name, example in (("kind", "creature"), ("start", "forward(1)")):
        if name not in headers:
            raise InputError(f"a line such as '{name}: {example}' is missing")
    line, kind = headers["kind"][0]
    if kind.lower() not in VOCABULARIES:
        raise InputError(unknown("kind", kind, VOCABULARIES), line=line)
    settings: dict[str, Any] = {"kind": kind.lower()}
    for name, owner in (("grid", "table"), ("turn", "creature"), ("dimensions", "family")):
        if name in headers and settings["kind"] != owner:
            raise InputError(f"only a {owner} has a {name} line", line=headers[name][0][0])
    if "iterations" in headers:
        (settings["iterations"],) = whole("iterations", 1, 0, MAX_ITERATIONS)
    if "grid" in headers:
        settings["grid"] = whole("grid", 3, 1, MAX_GRID_SIDE)
    if "turn" in headers:
        (settings["turn_deg"],) = whole("turn", 1, 1, 180)
    if "dimensions" in headers:
        (settings["dimensions"],) = whole("dimensions", 1, 2, 3)
    return settings
