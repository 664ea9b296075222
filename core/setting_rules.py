"""How settings bear on one another. A task lists its rules as rows of two tables.

An `Implication` changes defaults, and an `Unused` says when a setting has no effect.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass
from typing import Any

from lindenform.core.errors import InputError
from lindenform.core.run_config import listed
from lindenform.core.settings import as_table, checked, flattened, hint_of

# Tests for `Implication.when`: any value at all, and any but the default.
GIVEN, CHANGED = object(), object()


class Asked:
    """A run's settings while they are being decided, by dotted key, as TOML would hold them.

    `asked[key]` is the stated value, or else the implied one, or else the default. `key in asked`
    says whether it was stated. A bad value counts as not stated: it is refused when it is applied.

    Attributes:
        defaults: The task's defaults.
        stated: What a design, a preset, a config file or a flag gives.
        implied: What the rows so far have set.
    """

    def __init__(self, defaults: Any, stated: Mapping[str, Any]) -> None:
        self.defaults = flattened(as_table(defaults))
        self.stated: dict[str, Any] = {}
        self.implied: dict[str, Any] = {}
        for key, value in flattened(stated).items():
            with suppress(InputError):
                hint = hint_of(type(defaults), key)
                self.stated[key] = as_table(checked(hint, value, key) if hint else value)

    def __contains__(self, key: str) -> bool:
        return key in self.stated

    def __getitem__(self, key: str) -> Any:
        """Text is given in lower case, with no spaces around it."""
        value = self.stated.get(key, self.implied.get(key, self.defaults.get(key)))
        return value.strip().lower() if isinstance(value, str) else value

    def passes(self, key: str, test: Any) -> bool:
        """Whether a key has been stated or implied, and passes a test of `Implication.when`."""
        if key not in self.stated and key not in self.implied:
            return False
        if test is CHANGED:
            return self[key] != self.defaults.get(key)
        return test is GIVEN or bool(test(self[key]) if callable(test) else self[key] == test)


@dataclass(frozen=True)
class Implication:
    """Defaults that change when another setting is given. What was stated never changes.

    Attributes:
        when: Tests by dotted key. The row applies if any key that was stated, or that an earlier
            row set, passes. A test is a value, a function of the value, `GIVEN` or `CHANGED`.
        sets: The new defaults, or a function that works them out. They override earlier rows.
        why: The note, in which `{key}` and `{value}` stand for the setting that passed. Each key
            that changes is listed after it. If none changes, there is no note.
        unless: The row does not apply if this is true.
    """

    when: Mapping[str, Any]
    sets: Mapping[str, Any] | Callable[[Asked], Mapping[str, Any]]
    why: str
    unless: Callable[[Asked], object] = lambda asked: False


@dataclass(frozen=True)
class Unused:
    """Settings that have no effect beside certain others.

    Attributes:
        keys: Dotted keys, or the names of whole tables.
        why: The reason, and what to do.
        when: Whether they have none under these settings.
        once_started: They have none only once the first generation has been made.
        refused: A change to them in a saved run is refused. Otherwise it is made, with a note.
    """

    keys: tuple[str, ...]
    why: str
    when: Callable[[Any], object] = lambda settings: True
    _: KW_ONLY
    once_started: bool = False
    refused: bool = False


def first_generation_only(*keys: str, refused: bool = False) -> Unused:
    """The row for settings that only the drawing of random genomes reads."""
    why = "it shapes only the first generation; start a new run with it"
    return Unused(keys, why, once_started=True, refused=refused)


def imply(
    rows: Iterable[Implication], defaults: Any, stated: Mapping[str, Any]
) -> tuple[dict[str, Any], list[str]]:
    """Apply a table of implications. Give the new defaults, and notes that name each change."""
    asked, causes = Asked(defaults, stated), {}
    for row in rows:
        cause = next((key for key, test in row.when.items() if asked.passes(key, test)), None)
        if cause and not row.unless(asked):
            why = row.why.format(key=cause, value=listed({"": asked[cause]})[1:])
            sets = flattened(row.sets(asked) if callable(row.sets) else row.sets)
            for key in (key for key in sets if key not in asked):
                asked.implied[key], causes[key] = as_table(sets[key]), why
    changes: dict[str, dict[str, Any]] = {}
    for key, value in asked.implied.items():
        if value != asked.defaults.get(key):
            changes.setdefault(causes[key], {})[key] = value
    return asked.implied, [f"{why}. This sets {listed(keys)}" for why, keys in changes.items()]


def unused_under(rows: Iterable[Unused], settings: Any, started: bool) -> dict[str, Unused]:
    """The rows that apply, by each of their keys. Of two rows for one key, the later is given."""
    applying = (row for row in rows if row.once_started <= started and row.when(settings))
    return {key: row for row in applying for key in row.keys}


def among(keys: Iterable[str], unused: Mapping[str, Unused]) -> Iterator[tuple[str, str, Unused]]:
    """Those of these dotted keys that are unused, each with a message and its row."""
    for key in keys:
        if row := next(filter(None, map(unused.get, tables_of(key))), None):
            yield key, f"{key} would have no effect: {row.why}", row


def tables_of(key: str) -> list[str]:
    """A dotted key, and then each table that holds it: `a.b.c`, `a.b`, `a`."""
    return [key.rsplit(".", cut)[0] for cut in range(key.count(".") + 1)]
