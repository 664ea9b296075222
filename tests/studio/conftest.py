"""The real command, served to a real headless Chromium."""

import io
import json
import os
import re
import shutil
import time
import zipfile
from contextlib import contextmanager
from urllib.parse import urlsplit

import numpy as np
import pytest
from forks import Process
from PIL import Image
from playwright.sync_api import expect, sync_playwright

from lindenform.evolve.folder import load_checkpoint

PATIENCE_MS = int(os.environ.get("PATIENCE_MS", 120_000))
FLAGS = [
    *("--disable-quic", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync", "--enable-unsafe-swiftshader"),
]
# Clicks pass through notices. Nothing fades or spins, since every frame is drawn by the CPU.
RESTYLE = """addEventListener("load", () => document.head.insertAdjacentHTML("beforeend", `<style>
    .q-notification { pointer-events: none !important }
    *, ::before, ::after { transition: none !important; animation: none !important }
</style>`))"""

CUT_OFF = """(selector) => [...document.querySelectorAll(selector)].filter((text) => {
    const [own, room] = [text, text.closest(".tile, body")].map((e) => e.getBoundingClientRect());
    const outside = own.left < room.left || own.right > room.right;
    return outside || text.scrollWidth > text.clientWidth + 1;
}).map((text) => text.textContent)"""


class Tab:
    """A browser tab on the studio, with the moves that a user makes."""

    def __init__(self, page):
        self.page = page
        self.tiles = page.locator(".tile")

    def press(self, name):
        self.button(name).click()

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def choose(self, label, option):
        self.page.get_by_label(label, exact=True).click()
        self.page.get_by_role("option", name=option).first.click()
        expect(self.page.get_by_role("listbox")).to_have_count(0)

    def undo(self, label):
        expect(self.button("Undo")).to_have_attribute("title", re.compile(f"^Undo {label}"))
        self.press("Undo")
        expect(self.button("Redo")).to_have_attribute("title", re.compile(f"^Redo {label}"))

    @contextmanager
    def changes_the_run(self, studio):
        """Wait for what the block does to be saved."""
        known, end = len(studio.saved().journal), time.monotonic() + PATIENCE_MS / 1000
        yield
        while len(studio.saved().journal) == known:
            assert time.monotonic() < end
            self.page.wait_for_timeout(50)

    def names(self):
        self.settle()
        return self.page.locator(".tile .name").all_inner_texts()

    def fact(self, name):
        return self.page.locator(".facts > *", has=self.page.get_by_text(name, exact=True))

    def unzip(self, name):
        with zipfile.ZipFile(io.BytesIO(self.download(name)[1])) as archive:
            return {member: archive.read(member) for member in archive.namelist()}

    def enter(self, label, value):
        field = self.page.get_by_label(label, exact=True)
        field.fill(str(value))
        field.press("Enter")

    def type(self, label, text):
        """Type over what is in a box, key by key."""
        (box := self.page.get_by_label(label, exact=True)).click()
        box.press("ControlOrMeta+a")
        self.page.keyboard.type(str(text))
        return box

    def paste(self, text):
        """Paste over all that is in the editor."""
        self.page.evaluate("(text) => navigator.clipboard.writeText(text)", text)
        self.page.locator(".cm-content").click()
        self.page.keyboard.press("ControlOrMeta+a")
        self.page.keyboard.press("ControlOrMeta+v")

    def shows_as(self, tone, text):
        """Wait for a text in the colours of `positive`, `warning` or `negative`."""
        toned = self.page.locator(f'[data-tone="{tone}"], .q-notification.bg-{tone}')
        expect(toned.filter(has_text=text).first).to_be_visible()

    def cut_off(self, selector):
        """The texts that do not fit their elements, their tiles or the window."""
        return self.page.evaluate(CUT_OFF, selector)

    @contextmanager
    def on_a_phone(self):
        usual = self.page.viewport_size
        self.page.set_viewport_size({"width": 360, "height": 700})
        yield
        self.page.set_viewport_size(usual)

    def turn_to(self, view, heading):
        self.page.get_by_role("tab", name=view).click()
        self.sees(heading)
        self.settle()

    def sees(self, text):
        expect(self.page.get_by_text(text).first).to_be_visible()

    def reaches(self, generation):
        expect(self.page.locator(".progress")).to_have_text(
            re.compile(f"generation {generation:,}$")
        )

    def settle(self):
        expect(self.page.locator(".stage")).to_have_attribute("aria-busy", "false")

    def tile(self, name):
        return self.page.locator(f'.tile[data-key="{name}"]')

    def shows(self, *names):
        """Wait until the stage has drawn exactly these."""
        expect(self.page.locator(".tile .name")).to_have_text(list(names))
        self.settle()

    def picture(self):
        shot = self.page.locator(".viewport").screenshot()
        return np.asarray(Image.open(io.BytesIO(shot)).convert("RGB")).astype(int)

    def painted(self):
        """Which pixels of the stage have a strong colour, as only bodies and badges do."""
        return np.ptp(self.picture(), axis=2) > 50

    def download(self, name):
        with self.page.expect_download() as started:
            self.press(name)
        return started.value.suggested_filename, started.value.path().read_bytes()


class Studio:
    """A `lindenform studio` process."""

    def __init__(self, arguments, cwd, before):
        self.folder = arguments[0]
        self.process = Process("studio", *arguments, "--json", cwd=cwd, before=before)
        self.log = self.process.err
        self.url = json.loads(self.process.first_line())["url"]
        self.port = urlsplit(self.url).port

    def saved(self):
        """The run as it is on the disk."""
        return load_checkpoint(self.folder)

    def kill(self):
        self.process.kill()
        self.process.wait()


@pytest.fixture(scope="package")
def browser():
    """Not for the session: Playwright keeps an event loop running, which other tests would meet."""
    # The shell has no windows of its own, and so opens a page in a third of the time.
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    found = next(filter(None, map(shutil.which, names)), None)
    assert found, "these tests need Chromium on PATH"
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=found, args=FLAGS)
        yield browser
        browser.close()


@pytest.fixture(scope="class")
def launch(tmp_path_factory):
    """Start studios, which a class shares. None may log a traceback, or write to its own folder."""
    (cwd := tmp_path_factory.mktemp("studio") / "cwd").mkdir()
    started = []

    def launch(folder, port=0, workers=1, before=None):
        started.append(Studio([folder, "--port", port, "--workers", workers], cwd, before))
        return started[-1]

    yield launch
    for studio in started:
        studio.kill()
        assert "Traceback" not in studio.log.read_text()
    assert not list(cwd.iterdir())


@pytest.fixture(scope="class")
def visit(browser, launch):
    """Open tabs. None may ask for anything beyond 127.0.0.1, or have a script fail."""
    context = browser.new_context(
        viewport={"width": 1000, "height": 640}, device_scale_factor=0.5, reduced_motion="reduce"
    )
    context.grant_permissions(["clipboard-read", "clipboard-write"])
    context.add_init_script(RESTYLE)
    context.set_default_timeout(PATIENCE_MS)
    requested, failures = [], []

    def visit(studio, path=""):
        page = context.new_page()
        page.on("request", lambda request: requested.append(request.url))
        page.on("websocket", lambda socket: requested.append(socket.url))
        page.on("pageerror", lambda error: failures.append(error))
        # The browser stops what the page's policy forbids before it becomes a request.
        page.on("console", lambda m: "Content Security" in m.text and failures.append(m.text))
        page.goto(studio.url + path)
        (tab := Tab(page)).settle()
        return tab

    yield visit
    context.close()
    remote = [url for url in map(urlsplit, requested) if url.scheme not in ("data", "blob")]
    assert {url.hostname for url in remote} == {"127.0.0.1"}
    assert not failures
