"""A newcomer designs a desk, and stress-tests a file of their own."""

import pytest
from playwright.sync_api import expect

from lindenform.cli.main import main
from lindenform.tasks import load_design

pytestmark = pytest.mark.xdist_group("browser")

# It buckles under 32 kg.
STAND = "kind: table\nstart: { [ forward(1) ] left(1) }(4) up(1) forward(30)\n"
QUICK = "[furniture]\ncheck = false\nalternatives = 2\n"


class TestFromTheFirstPage:
    @pytest.fixture(scope="class")
    @classmethod
    def studio(cls, launch, tmp_path_factory):
        return launch(tmp_path_factory.mktemp("runs") / "desk")

    @pytest.fixture(scope="class")
    @classmethod
    def tab(cls, studio, visit):
        return visit(studio)

    def test_an_uploaded_file_gets_all_that_the_command_prints(self, tab, tmp_path, capsys):
        (path := tmp_path / "my stand.lsys").write_text(STAND)
        tab.tile("stress").click()
        with tab.page.expect_file_chooser() as chooser:
            tab.press("Choose a file")
        chooser.value.set_files(path)
        expect(tab.page.get_by_label("Or type its path")).to_have_value(path.name)
        tab.press("Test it")
        tab.press("Stop")
        expect(tab.button("Test it")).to_be_enabled()
        tab.type("Load (kg)", "55 lb").press("Enter")
        tab.sees("Testing: ")
        tab.page.reload()

        with pytest.raises(SystemExit):
            main(["stress", str(path), "--load", "55lb"])
        tab.sees("What was found")
        shown = " ".join(tab.page.locator(".findings").inner_text().split())
        _, *lines, _ = capsys.readouterr().out.splitlines()
        cells = [cell.strip() for line in lines for cell in line.split("  ")]
        headers = ("Rigid test", "Simulated", "By statics", "Strength", "Finite", "Uncertainty")
        assert [cell for cell in cells if cell not in shown and not cell.startswith(headers)] == []
        assert "±" in shown
        tab.shows_as("warning", "over half the buckling load")

        tab.type("Or type its path", tmp_path / "missing.lsys").press("Enter")
        tab.shows_as("negative", "o such file")

    def test_a_desk_is_asked_for_by_its_size_load_and_wood(self, tab, studio, tmp_path):
        tab.page.goto(studio.url)
        tab.tile("furniture").click()
        tab.type("Width (cm)", "40 in")
        tab.type("Load (kg)", 30)
        tab.choose("Wood", "oak")
        (config := tmp_path / "quick.toml").write_text(QUICK)
        tab.type("Settings file", config)
        tab.type("Population", 4)
        tab.press("Start a furniture run")
        tab.reaches(1)
        duty = studio.saved().settings["duty"]
        assert (duty["size_cm"], duty["load_kg"], duty["material"]) == ([101.6, 60, 75], 30, "oak")
        expect(tab.tiles.first.locator(".note")).to_contain_text("mass")

    def test_the_champion_and_its_report_can_be_seen(self, tab, studio):
        tab.button("Write the champion and its report").press("Enter")
        expect(tab.page.locator(".banner")).to_contain_text("report.html")
        expect(tab.page.locator(".banner")).to_contain_text("1 other stance met the brief.")
        with tab.page.context.expect_page() as opened:
            tab.page.get_by_text("Open the report").click()
        expect(opened.value.locator("h1")).to_contain_text("An evolved")
        opened.value.close()
        assert tab.page.request.get(f"{studio.url}/run/..%2Fdesk%2F..%2Fx").status == 404
        tab.press("See the champion")
        tab.shows("the champion")
        assert tab.download("Design (.lsys)")[1].decode() == load_design(studio.folder).text
        assert tab.download("Cut list (CSV)")[0] == "champion.csv"
        expect(tab.button("Drawing (SVG)")).to_be_visible()

    def test_a_rail_through_the_knee_room_misses_the_brief(self, tab, studio):
        tab.turn_to("Steer", "The brief")
        for side, size_cm in (("width", 60), ("depth", 45), ("height", 68)):
            with tab.changes_the_run(studio):
                tab.type(f"knee room {side} (cm)", size_cm).press("Enter")
        tab.turn_to("Inspect", "the champion: body")
        tab.press("Brief")
        tab.shows_as("negative", "knee room")
