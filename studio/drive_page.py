"""The page on which a creature is driven live, by the arrow keys or by clicking the ground."""

import asyncio
import math
from typing import Any, get_args

from nicegui import ui
from nicegui.element import Element

import lindenform.studio.stage  # noqa: F401  (It puts its scripts in the page's import map.)
from lindenform.grammar.design import DesignLike
from lindenform.sim.engines.terrain import TerrainName
from lindenform.studio.driving import HANDED, Drive
from lindenform.studio.films import Film
from lindenform.studio.reels import REELS, Reel, reel_of, run_in_thread
from lindenform.studio.subjects import examples
from lindenform.studio.views.findings import Findings
from lindenform.studio.views.view import Box, button, entry, page_header, row, section, typed_path

_USUAL = "scout"
_ADVICE = (
    "Hold ↑ to walk, and ← or → to turn. Let go, and it stands still. Click the ground to send it "
    "there, with Shift to add a waypoint. Space shoves it."
)
_ARROWS = frozenset(("up", "down", "left", "right"))
_FARTHEST_M = 1000


class Track(Element, component="client/drive.js"):
    """The 3D view. It asks for each frame with a `step` event, once it has drawn the last."""


class DrivePage:
    """One tab's own trial, which goes on only while the tab is in view."""

    def __init__(self, key: str = "") -> None:
        self._designs: dict[str, DesignLike] = dict(examples("walker"))
        name, design = HANDED.get(key) or (_USUAL, self._designs[_USUAL])
        self._designs[name] = design
        self._drive: Drive | None = None
        self._reel, self._lock = Reel(), asyncio.Lock()
        page_header("Drive a creature", "Back")
        with ui.element().classes("workspace"):
            with ui.element().classes("left"):
                self._track = Track().on("step", self._step).on("ready", self._load)
            with ui.element("aside"), section("Drive", _ADVICE):
                with row():
                    self._name = ui.select(list(self._designs), label="Creature", value=name)
                    self._terrain = ui.select(
                        list(get_args(TerrainName)), label="Ground", value="flat"
                    )
                for choice in (self._name, self._terrain):
                    choice.props("dense outlined").on_value_change(self._load)
                with entry():
                    self._file = Box("Or a file, or a run")
                    button("Open", self._open)
                button("Start again", self._restart)
                self._findings = Findings()

    def _open(self) -> None:
        path = typed_path(self._file.value)
        self._designs[str(path)] = path
        self._name.set_options(list(self._designs), value=str(path))

    async def _load(self) -> None:
        def make() -> tuple[Film, None]:
            self._drive = None
            drive = Drive(self._designs[self._name.value], self._terrain.value)
            self._drive = drive
            return drive.parts(), None

        self._findings.show(Reel(notes=["Working on it…"]))
        self._track.props["working"] = True
        async with self._lock:
            self._reel = reel = await run_in_thread(reel_of, make, trial=True)
        if not self._track.is_deleted:
            REELS[reel.id] = reel
            self._findings.show(reel)
            self._track.props.update(reel=None if reel.error else reel.id, working=False)

    async def _restart(self) -> None:
        async with self._lock:
            if self._drive:
                await run_in_thread(self._drive.restart)
        self._track.run_method("restarted")

    async def _step(self, event: Any) -> None:
        async with self._lock:
            drive = self._drive
            frame = await run_in_thread(_advance, drive, event.args) if drive else None
        if not self._track.is_deleted:
            self._track.run_method("show", self._reel.id, frame)


def _advance(drive: Drive, asked: dict[str, Any]) -> dict[str, Any]:
    for x, y, afterwards in asked["clicks"]:
        # A click near the horizon may be any distance away.
        if math.hypot(x, y) < _FARTHEST_M:
            drive.go_to(x, y, bool(afterwards))
    if asked["shove"]:
        drive.shove()
    return drive.advance(int(asked["ticks"]), _ARROWS.intersection(asked["keys"]))
