"""The progress display, on stderr: a live bar on a terminal, and occasional lines elsewhere."""

import shlex
import sys
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Self

from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn
from typer import Exit

_LINE_EVERY_S = 5.0
_PACE_WINDOW_S = 30.0


class Meter:
    """A progress display that estimates the time left from the recent rate."""

    def __init__(self, opening: str) -> None:
        console = Console(stderr=True)
        self._bar = Progress(
            SpinnerColumn(),
            BarColumn(20),
            TextColumn("{task.description}", markup=False),
            console=console,
            transient=True,
            redirect_stdout=False,
            disable=not console.is_terminal,
        )
        self._task = self._bar.add_task(opening, total=None)
        self._marks: deque[tuple[float, int]] = deque()
        self._printed = -_LINE_EVERY_S
        self._opening = opening

    def count(self, noun: str, done: int, total: int, detail: str = "") -> None:
        """Report that `done` of `total` are finished."""
        now = time.monotonic()
        self._marks.append((now, done))
        while len(self._marks) > 10 and now - self._marks[0][0] > _PACE_WINDOW_S:
            self._marks.popleft()
        then, before = self._marks[0]
        parts = [f"{noun} {done}/{total}", detail]
        if before < done < total:
            minutes, seconds = divmod(round((total - done) * (now - then) / (done - before)), 60)
            parts.append(f"{minutes}:{seconds:02} left")
        text = ", ".join(filter(None, parts))
        self._bar.update(self._task, description=text, completed=done, total=total)
        if self._bar.disable and (done == total or now - self._printed >= _LINE_EVERY_S):
            self._printed = now
            print(text, file=sys.stderr, flush=True)

    def say(self, text: str) -> None:
        """Show a status message, for a stage with no known total."""
        self._bar.remove_task(self._task)
        self._task = self._bar.add_task(text, total=None)
        if self._bar.disable:
            print(text, file=sys.stderr, flush=True)

    def __enter__(self) -> Self:
        self._bar.start()
        self.say(self._opening)
        return self

    def __exit__(self, *_: object) -> None:
        if not self._bar.disable:
            self._bar.stop()


@contextmanager
def resumable(parts: str, folder: Path) -> Iterator[None]:
    """On Ctrl-C, say that the finished parts are saved, and how to go on."""
    try:
        yield
    except KeyboardInterrupt:
        again = f"repeat the command with --out {shlex.quote(str(folder))}"
        print(f"\nThe finished {parts} are saved. To continue, {again}", file=sys.stderr)
        raise Exit(130) from None
