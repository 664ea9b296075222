"""The base class of the page's tabs, and the widgets of their panels."""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from inspect import isawaitable
from pathlib import Path
from typing import Any, ClassVar

from nicegui import ui
from nicegui.helpers import expects_arguments

from lindenform.core.errors import InputError, quote
from lindenform.core.files import plain_symbols, user_path
from lindenform.core.units import quantity
from lindenform.evolve.folder import holds_run
from lindenform.studio.subjects import Subject
from lindenform.studio.workspace import Workspace, show_error

_PRESS_THE_BUTTON = """(key) => {
    if (!key.repeat && key.target.matches("input:not([role])"))
        key.currentTarget.querySelector("button")?.click();
}"""


class View:
    """One tab of the page. It makes its panel in `__init__`, and lasts until another is chosen."""

    title: ClassVar[str]
    desk = property(lambda self: self.workspace)  # The released name of `workspace`.

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace

    def refresh(self) -> None:
        """Bring the panel up to date with the run."""

    def draw(self) -> None:
        """Bring the stage up to date. While the run evolves, this is called less often."""

    def pick(self, subject: Subject) -> None:
        """Handle a click on a tile."""
        self.workspace.focus = subject
        self.refresh()


@contextmanager
def section(title: str, advice: str = "") -> Iterator[ui.element]:
    """A titled part of a panel."""
    with ui.element("section") as part:
        ui.label(title).classes("title").props("role=heading aria-level=2")
        if advice:
            ui.label(advice).classes("advice")
        yield part


def button(text: str, on_click: Callable[..., Any], main: bool = False) -> ui.button:
    """A button, which acts once on a double click, and not again while its work is under way.

    The `main` one of a section is filled. An `InputError` from its work is shown to the user.
    """
    working = False

    async def press(event: Any) -> None:
        nonlocal working
        if not working:
            working = True
            try:
                if isawaitable(work := on_click(event) if takes_event else on_click()):
                    await work
            except InputError as error:
                show_error(event.client, error)
            finally:
                working = False

    takes_event = expects_arguments(on_click)
    made = ui.button(text).props(f"no-caps {'unelevated' if main else 'outline'}")
    return made.on("click", press, js_handler="(click) => click.detail !== 2 && emit()")


def page_header(title: str, back: str) -> None:
    """The top of a page with one job: a button that leads back to the studio, and a title."""
    with ui.element("header"):
        home = ui.button(back, icon="chevron_left", on_click=lambda: ui.navigate.to("/"))
        home.props("flat no-caps dense")
        ui.label(title).classes("title")


def row() -> ui.element:
    """Controls side by side."""
    return ui.element().classes("side-by-side")


def entry() -> ui.element:
    """A row of boxes with a button, which Enter in any of the boxes presses."""
    return row().on("keydown.enter", js_handler=_PRESS_THE_BUTTON)


class Box(ui.input):
    """A box for text, or for a number.

    A browser's own number box is changed by the mouse wheel, and reads "2,5" as 25.
    """

    def __init__(self, label: str, value: object = None) -> None:
        super().__init__(label, value=as_typed(value))
        self.props("dense outlined autocomplete=off")

    def number(self, unit: str | None = None) -> float | None:
        """Read the box, in a `unit` if it may be typed with one. An empty box is None."""
        if not (text := plain_symbols(self.value or "").strip()):
            return None
        try:
            value = quantity(text, unit) if unit else float(text)
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            such = f"2.5 or 2.5 {unit}" if unit else "2.5"
            raise InputError(f"{self.label} must be a number, such as {such}, not {quote(text)}")
        return value

    def whole(self) -> int | None:
        """Read the box as a whole number, which may have commas between its thousands."""
        if not (text := plain_symbols(self.value or "").strip()):
            return None
        if not re.fullmatch(r"-?(\d{1,30}|\d{1,3}(,\d{3}){1,9})", text):
            raise InputError(f"{self.label} must be a whole number, not {quote(text)}")
        return int(text.replace(",", ""))


def as_typed(value: object) -> str:
    """A value as a user would type it."""
    return "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)


class WhilePaused(ui.element):
    """Controls that are turned off while the run evolves."""

    def __init__(self) -> None:
        super().__init__("fieldset")

    def follow(self, evolving: bool) -> None:
        """Disable the controls while evolving, and enable them otherwise."""
        if evolving != self.props.get("disabled"):
            self.props.update(disabled=evolving, inert=evolving)


def typed_path(text: str | None, beside: Path | None = None) -> Path:
    """Read a path as it is pasted from a file manager or a terminal.

    A run that is `beside` a folder, or under `runs/`, may be named as the page's header names it.
    """
    if not (text := (text or "").strip().strip("\"'")):
        raise InputError("type a path in the box first")
    path = user_path(text)
    runs = (beside.resolve().parent / path, "runs" / path) if beside and not path.exists() else ()
    return next(filter(holds_run, runs), path)
