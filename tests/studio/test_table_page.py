"""Inspecting, steering and editing a run of tables. The tests share one studio and one tab."""

import io
import random
import re

import pytest
import trimesh
from playwright.sync_api import expect

from lindenform.tasks import build, evolve, load_design, open_run, stress_test

pytestmark = pytest.mark.xdist_group("browser")

TYPO = "kind: table\n# <img src=x onerror=alert(1)>\nstart: up(1) forwrad(9) down(1) forward(9)\n"
POLE = "kind: table\nstart: up(1) forward(7)\n"
HUGE_PASTE = """(editor) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", "#".repeat(3e6));
    const options = { clipboardData, bubbles: true, cancelable: true };
    editor.dispatchEvent(new ClipboardEvent("paste", options));
}"""
DELAY_THE_SERVER = """(ms) => {
    const { socket } = window, receive = Object.getPrototypeOf(socket).onevent.bind(socket);
    socket.onevent = ms ? (packet) => setTimeout(receive, ms, packet) : receive;
}"""
OVERLAPS = """(selector) => {
    const boxes = [...document.querySelectorAll(selector)].map((e) => e.getBoundingClientRect());
    const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
        && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 4;
    return boxes.some((a, i) => a.right > innerWidth + 1
        || boxes.slice(i + 1).some((b) => meet(a, b)));
}"""


def retype(tab, text):
    tab.page.locator(".cm-content").click()
    tab.page.keyboard.press("ControlOrMeta+a")
    tab.page.keyboard.insert_text(text)


def genomes(studio):
    return [member["genome"] for member in studio.saved().state["population"]]


class TestARunOfTables:
    @pytest.fixture(scope="class")
    @classmethod
    def studio(cls, launch, tmp_path_factory):
        folder, duty = tmp_path_factory.mktemp("run"), {"voxel_size_m": 0.01, "material": "steel"}
        small = {
            "population": 4,
            "generations": 3,
            "max_redraws": 0,
        }
        small["genome"] = {"rules": 4, "max_commands": 60_000}
        evolve("table", folder, designs=["four-legs"], media=False, workers=1, duty=duty, **small)
        return launch(folder)

    @pytest.fixture(scope="class")
    @classmethod
    def tab(cls, studio, visit):
        return visit(studio)

    def inspect_the_best(self, tab):
        tab.turn_to("Population", "the fittest first")
        tab.tiles.first.dblclick()
        tab.sees(": body")
        tab.settle()

    def test_a_table_is_orbited_and_grown(self, tab, studio):
        self.inspect_the_best(tab)
        front, mouse = tab.painted(), tab.page.mouse
        mouse.move(300, 300)
        mouse.down()
        mouse.move(360, 340)
        mouse.up()
        assert (tab.painted() != front).mean() > 0.02
        tab.press("Reset the view")
        assert (tab.painted() != front).mean() < 0.001
        tab.press("Growth")
        stages = len(list(build(studio.folder).growth()))
        expect(tab.page.locator(".player output")).to_have_text(f"Stage {stages} of {stages}")

    def test_a_download_has_the_runs_size(self, tab, studio):
        self.inspect_the_best(tab)
        files, (_, data) = set(studio.folder.iterdir()), tab.download("STL")
        assert data == (studio.folder / "champion.stl").read_bytes()
        assert trimesh.load(io.BytesIO(data), "stl").extents.max() < 401
        assert set(studio.folder.iterdir()) == files

    def test_the_stress_test_is_that_of_the_command(self, tab, studio):
        self.inspect_the_best(tab)
        tab.press("Stress test")
        tab.sees(stress_test(studio.folder).verdict)
        reading = tab.page.locator(".player output")
        expect(reading).to_contain_text("test: ")
        tab.page.get_by_label("Frame").press("End")
        expect(reading).to_contain_text("Under 20 kg: red is")
        red, _, blue = tab.picture().transpose(2, 0, 1)
        assert (blue > red + 60).mean() > 0.01

    def test_a_clicked_table_follows_a_change_of_grid(self, tab):
        self.inspect_the_best(tab)
        tab.turn_to("Steer", "Rates and weights")
        tab.enter("grid y", 6)
        expect(tab.button("Undo")).to_have_attribute("title", "Undo changing grid")
        tab.turn_to("Inspect", ": body")
        expect(tab.fact("extent")).to_contain_text("× 6 ×")
        assert b"grid: 40 6 40" in tab.download("Design (.lsys)")[1].replace(b",", b"")
        tab.undo("changing grid")
        expect(tab.fact("extent")).not_to_contain_text("× 6 ×")

    def test_copies_over_the_best_warn_once_and_are_undone(self, tab, studio):
        tab.turn_to("Steer", "Rates and weights")
        before, steps = tab.names(), len(studio.saved().journal)
        tab.tiles.last.click()
        tab.sees(f"{before[-1]} is chosen")
        tab.button("Insert copies").dblclick()
        tab.sees(f"{before[0]}, the fittest, is no longer in the population")
        tab.undo("copying")
        tab.shows(*before)
        assert len(studio.saved().journal) == steps + 2

    def test_a_setting_changed_and_changed_back_keeps_a_best_that_has_died(self, tab, studio):
        tab.turn_to("Steer", "Rates and weights")
        best = studio.saved().state["finalists"][0]
        with tab.changes_the_run(studio):
            tab.press("Redo")
        for height, last in ((6, "copying"), (40, "changing grid")):
            # The page shows a change a moment after it is saved, and so rewrites its box.
            expect(tab.button("Undo")).to_have_attribute("title", re.compile(f"^Undo {last}"))
            with tab.changes_the_run(studio):
                tab.enter("grid y", height)
        state = studio.saved().state
        assert best["id"] not in [member["id"] for member in state["population"]]
        assert state["finalists"][0] == best
        for label in ("changing grid", "changing grid", "copying"):
            with tab.changes_the_run(studio):
                tab.undo(label)

    def test_an_encoding_that_unrolls_the_grammars_warns_and_is_undone(self, tab, studio):
        before = genomes(studio)
        tab.turn_to("Steer", "Rates and weights")
        tab.page.get_by_text("Genome", exact=True).click()
        tab.choose("encoding", "direct")
        tab.sees("rewritten to suit the new encoding")
        assert genomes(studio) != before
        tab.undo("changing genome.encoding")
        assert genomes(studio) == before

    def test_a_bad_or_empty_box_is_refused_in_its_own_words(self, tab):
        tab.turn_to("Steer", "Rates and weights")
        tab.enter("population", "")
        tab.sees("population cannot be empty")
        tab.enter("longest move", 0)
        tab.sees("longest move must be at least 1")
        expect(tab.page.get_by_label("elites")).to_be_disabled()

    def test_the_wheel_scrolls_the_panel_and_changes_no_number(self, tab, studio):
        tab.turn_to("Steer", "Rates and weights")
        box, panel = tab.type("longest move", 34), tab.page.locator("aside")
        top = panel.evaluate("(panel) => panel.scrollTop")
        for _ in range(3):
            tab.page.mouse.wheel(0, -40 if top else 40)
        tab.page.wait_for_function(f"() => document.querySelector('aside').scrollTop != {top}")
        expect(box).to_have_value("34")
        with tab.changes_the_run(studio):
            box.press("Enter")
        assert studio.saved().settings["longest_move"] == 34

    def test_a_decimal_comma_is_not_dropped(self, tab, studio):
        tab.turn_to("Steer", "Rates and weights")
        tab.type("tournament", "2,5").press("Enter")
        tab.shows_as("negative", "tournament must be a whole number")
        tab.type("Fitness", "2,5").press("Enter")
        tab.shows_as("negative", "Fitness must be a number, such as 2.5")

    def test_furniture_is_refused_as_furniture(self, tab):
        tab.turn_to("Steer", "Rates and weights")
        tab.type("A run's folder, or a design", "pine-desk").press("Enter")
        tab.shows_as("negative", "furniture")
        expect(tab.page.locator(".q-notification", has_text="set genome.")).to_have_count(0)

    def test_an_end_that_has_passed_is_refused(self, tab, studio):
        tab.turn_to("Population", "the fittest first")
        tab.page.get_by_label("Until generation").fill("2")
        tab.press("Evolve")
        tab.sees("has made 3 generations, so it cannot end at 2")
        tab.turn_to("Steer", "Click a form to choose it.")
        assert studio.saved().settings["generations"] == 3

    def test_the_population_has_the_size_that_is_set(self, tab, studio):
        tab.turn_to("Steer", "Rates and weights")
        tab.enter("population", 6)
        expect(tab.tiles).to_have_count(6)
        tab.sees("More than half as many as the population are added")
        tab.type("A run's folder, or a design", studio.folder.name).press("Enter")
        tab.sees("12 forms")
        tab.press("One generation")
        tab.sees("6 forms")
        tab.enter("Until generation", 9)
        tab.turn_to("Steer", "Rates and weights")
        with tab.changes_the_run(studio):
            tab.enter("population", 17)
        tab.turn_to("Population", "17 forms")
        tab.page.locator('.tile[aria-pressed="false"]').first.click()
        tab.press("Breed")
        tab.sees("16 forms")
        tab.press("One generation")
        tab.sees("17 forms")

    def test_shrinking_a_pareto_run_says_that_fitter_members_went(self, tab, studio):
        tab.turn_to("Steer", "Rates and weights")
        with tab.changes_the_run(studio):
            tab.choose("selection", "pareto")
        tab.type("population", 3).press("Enter")
        tab.shows_as("warning", "has left the population, and less fit members stay")
        for label in ("changing population", "changing selection"):
            with tab.changes_the_run(studio):
                tab.undo(label)

    def test_a_small_window_hides_nothing(self, tab):
        tab.turn_to("Population", "the fittest first")
        for width, height in ((800, 600), (390, 700), (1000, 640)):
            tab.page.set_viewport_size({"width": width, "height": height})
            tab.settle()
            assert tab.page.locator(".viewport").bounding_box()["width"] > 350
            assert not tab.page.evaluate(OVERLAPS, ".tile .name, .tile .note")
            assert not tab.page.evaluate(OVERLAPS, ".q-tab, .q-tabs__arrow, header .q-btn")

    def test_a_typo_is_shown_at_its_line_and_fixed(self, tab, studio):
        tab.turn_to("Editor", "The body follows the text")
        status, keys = tab.page.locator(".status"), tab.page.keyboard
        retype(tab, TYPO)
        expect(status).to_contain_text("Line 3: ")
        expect(status).to_contain_text("did you mean 'forward'?")
        expect(tab.button("Put into the run")).to_be_disabled()
        expect(tab.page.locator("img[onerror]")).to_have_count(0)
        tab.page.locator(".cm-content").evaluate(HUGE_PASTE)
        tab.sees("a paste is limited to")
        tab.page.locator(".cm-line.faulty").click()
        keys.press("Home")
        for key in ["ArrowRight"] * len("start: up(1) forw") + ["Delete", "ArrowRight", "r"]:
            keys.press(key)
        expect(status).to_contain_text("voxels 19")
        expect(tab.page.locator(".cm-line.faulty")).to_have_count(0)
        assert load_design(studio.folder / "draft.lsys").text == TYPO.replace("forwrad", "forward")

    def test_inspect_shows_the_draft_as_it_is_now(self, tab):
        tab.press("Inspect or download")
        tab.sees("draft: body")
        tab.turn_to("Editor", "Your draft")
        retype(tab, POLE)
        expect(tab.page.locator(".status")).to_contain_text("voxels 8")
        tab.turn_to("Inspect", "draft: body")
        assert tab.download("Design (.lsys)") == ("draft.lsys", POLE.encode())

    def test_a_draft_comes_back_after_an_example_was_loaded_and_edited(self, tab):
        tab.turn_to("Editor", "Your draft")
        tab.choose("Load an example", "four-legs")
        expect(tab.page.locator(".status")).to_contain_text("voxels 517")
        tab.page.locator(".cm-content").press("ControlOrMeta+End")
        tab.page.keyboard.type(" ")
        tab.sees("The draft that was there is kept")
        expect(tab.page.locator(".status")).to_contain_text("voxels 517")
        tab.choose("Earlier drafts", "start: up(1) forward(7)")
        expect(tab.page.locator(".status")).to_contain_text("voxels 8")

    def test_a_short_draft_that_is_pasted_over_is_kept(self, tab, studio):
        tab.turn_to("Editor", "The body follows the text")
        short = "kind: table\nstart: up(1) forward(2)\n"
        for text, voxels in ((short, 3), (short.replace("2", "11"), 12)):
            tab.paste(text)
            expect(tab.page.locator(".status")).to_contain_text(f"voxels {voxels},")
        assert short in [path.read_text() for path in studio.folder.glob("drafts/*")]

    def test_text_typed_with_pauses_over_a_slow_link_is_as_typed(self, tab, studio):
        tab.turn_to("Editor", "The body follows the text")
        text, chance = "kind: table\nstart: up(1) forward(5) left(1)", random.Random(1)
        tab.paste(text[:12])
        tab.page.evaluate(DELAY_THE_SERVER, 150)
        for key in text[12:]:
            tab.page.keyboard.type(key)
            tab.page.wait_for_timeout(chance.uniform(80, 380))
        assert "\n".join(tab.page.locator(".cm-line").all_inner_texts()) == text
        expect(tab.page.locator(".status")).to_contain_text("voxels 6,")
        assert (studio.folder / "draft.lsys").read_text() == text

    def test_the_editor_takes_any_kind_of_design_and_its_warnings_stand_out(self, tab):
        tab.turn_to("Editor", "The body follows the text")
        status = tab.page.locator(".status")
        tab.paste("(subtract box sphere)")
        expect(status).to_contain_text("volume")
        tab.sees("It cannot join this table run")
        expect(tab.button("Put into the run")).to_be_disabled()
        tab.paste(load_design("squares").text)
        expect(status).to_contain_text("faces")
        tab.paste("kind: creature\nstart: X\nX -> F[+X]F\n")
        tab.shows_as("warning", "no rule is applied")
        tab.paste("kind: creature\nturn: 20\niterations: 2\nstart: X\nX -> F[+X]F[-X]+X\n")
        tab.shows_as("warning", "this plant lies on the floor; to stand it up")
        tab.paste("kind: creature\nstart: F\niterations: 2\nF = F+F\n")
        tab.shows_as("negative", "->")

    def test_two_tabs_and_a_lost_server_lose_no_text(self, tab, studio, visit):
        (other := visit(studio)).turn_to("Editor", "Your draft")
        for each, text in ((tab, f"{POLE}# from A"), (other, f"{POLE}# from B")):
            retype(each, text)
            expect(each.page.locator(".status")).to_contain_text("voxels 8")
        other.sees("The draft that was there is kept")
        other.press("Put into the run")
        tab.page.wait_for_selector('[title="Undo inserting"]')
        other.page.close()

        studio.kill()
        tab.sees("the editor is locked")
        tab.page.locator(".cm-content").press("x")
        expect(tab.page.locator(".cm-content")).not_to_contain_text("x")
        kept = [path.read_text() for path in studio.folder.glob("draft*/*")]
        assert f"{POLE}# from A" in kept
        assert (studio.folder / "draft.lsys").read_text() == f"{POLE}# from B"
        with open_run(studio.folder, workers=1) as run:
            assert 8 in {run.task.body(m.genome).figures["voxels"] for m in run.population}
            assert run.undoable[0] == "inserting"
