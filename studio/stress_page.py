"""The page that stress-tests a user's own file, as `lindenform stress` does."""

import shlex
from pathlib import Path
from typing import Any

from nicegui import ui

from lindenform.core.settings import given
from lindenform.structures.mesh_files.parts import MAX_MESH_BYTES
from lindenform.structures.strength.materials import MATERIALS
from lindenform.studio.file_tests import FileTests
from lindenform.studio.notices import Notice, notify
from lindenform.studio.reels import Reel
from lindenform.studio.stage import Stage
from lindenform.studio.status import POLL_S
from lindenform.studio.views.findings import Findings
from lindenform.studio.views.view import Box, button, entry, page_header, row, section, typed_path
from lindenform.tasks.table.stress.settings import StressSettings

_ADVICE = "A table, a stool or a shelf: an STL, OBJ, 3MF or GLB file, or a design."
_FOUND = "as the file says"


class StressPage:
    """Asks for a file, a material and a load. It shows the server's latest test, from any tab."""

    def __init__(self, tests: FileTests) -> None:
        self._tests = tests
        self._shown: Reel | None = None
        asked = tests.asked
        page_header("Stress-test your own file", "Start")
        with ui.element().classes("workspace form-first"):
            with ui.element().classes("left"):
                self._heading = ui.label().classes("above")
                self._stage = Stage()
            with ui.element("aside"):
                with section("Your file", _ADVICE):
                    self._add_upload()
                    with entry():
                        self._file = Box("Or type its path", asked.get("file")).classes("whole")
                        self._load = Box("Load (kg)", asked.get("load", StressSettings.load_kg))
                        self._material = _select("Material", [*MATERIALS], asked.get("material"))
                        ui.element().classes("whole")
                        units, axes = ("mm", "cm", "m", "in", "ft"), ("x", "y", "z")
                        self._units = _select("Units", [_FOUND, *units], asked.get("units"))
                        self._up = _select("Up axis", [_FOUND, *axes], asked.get("up"))
                        self._start = button("Test it", self._test, main=True).classes("whole")
                    with row() as self._working:
                        self._progress = ui.label().classes("busy").props("role=status")
                        button("Stop", tests.stop)
                with section("What was found") as self._found:
                    self._findings = Findings()
                    self._command = ui.label().classes("advice")
        self._poll()
        ui.timer(POLL_S, self._poll)

    def _add_upload(self) -> None:
        too_large = Notice(f"That file is over the limit of {MAX_MESH_BYTES >> 20} MB.", "negative")
        self._upload = ui.upload(
            auto_upload=True,
            max_file_size=MAX_MESH_BYTES,
            on_upload=self._receive,
            on_rejected=lambda event: notify(event.client, too_large),
        ).classes("hidden")
        # A browser opens its file chooser only while it handles the click itself.
        choose = f"() => getHtmlElement({self._upload.id}).querySelector('input').click()"
        ui.button("Choose a file").props("no-caps outline").on("click", js_handler=choose)

    async def _receive(self, event: Any) -> None:
        await event.file.save(path := self._tests.place_for(event.file.name))
        self._file.value = path.name
        self._upload.reset()

    def _test(self) -> None:
        name = self._file.value
        path = self._tests.uploads.get(name) or typed_path(name)
        chosen = {"material": self._material, "units": self._units, "up": self._up}
        options = {key: box.value for key, box in chosen.items() if box.value != _FOUND}
        self._tests.start(
            Path(path), given({"file": name, "load": self._load.number("kg"), **options})
        )

    def _poll(self) -> None:
        tests = self._tests
        seconds, reel = tests.running_s, tests.reel
        self._working.visible, self._start.enabled = seconds is not None, seconds is None
        self._progress.text = f"Testing: {seconds or 0:.0f} s so far…"
        self._found.visible = bool(reel)
        self._heading.text = tests.asked["file"] if reel else "Choose a file, and press Test it."
        if reel is not self._shown or self._stage.props["working"]:
            self._shown = reel
            self._stage.show_reel(reel)
            if reel:
                self._findings.show(reel)
                self._command.text = "" if reel.error else _command(tests.asked)


def _select(label: str, options: list[str], value: str | None) -> ui.select:
    return ui.select(options, label=label, value=value or options[0]).props("dense outlined")


def _command(asked: dict[str, Any]) -> str:
    flags = [word for key, value in asked.items() for word in (f"--{key}", str(value))][1:]
    command = shlex.join(["lindenform", "stress", *flags, "--out", "report"])
    return f"For a report with pictures and a video, run: {command}"
