"""A walker run's trials, which share one studio and one tab."""

import io
import json
import re

import pytest
import yourdfpy
from forks import still_tiles
from playwright.sync_api import expect

from lindenform.tasks import Design, audit, build, evolve, load_design, open_run, start_run, walk

pytestmark = pytest.mark.xdist_group("browser")

CRAWLER = "kind: creature\nservo: xm430\nturn: 90\nstart: f(2) left(1) revolute-2(0) f(2)\n"


class TestALeggedRunOnASlope:
    @pytest.fixture(scope="class")
    @classmethod
    def studio(cls, launch, tmp_path_factory):
        quick = {"population": 4, "generations": 1, "max_redraws": 0, "finalists": 1}
        trial = {"seconds": 0.5, "terrain": "slope", "solver_iterations": 10}
        quick["body"] = {"servo_model": "ideal"}
        folder = tmp_path_factory.mktemp("run")
        evolve("walker", folder, media=False, workers=1, objective="efficient", walk=trial, **quick)
        return launch(folder)

    @pytest.fixture(scope="class")
    @classmethod
    def opened(cls, studio, visit):
        return visit(studio)

    @pytest.fixture
    def tab(self, opened, studio):
        """Inspecting the champion."""
        text = (studio.folder / "champion.lsys").read_text()
        id = next(m["id"] for m in studio.saved().state["population"] if m["genome"] == text)
        opened.turn_to("Population", "the fittest first")
        opened.tile(f"#{id}").dblclick()
        opened.sees(f"#{id}: body")
        return opened

    def test_a_walk_is_that_of_the_command_and_names_its_conditions(self, tab, studio):
        tab.sees("servo")
        tab.press("Walk")
        result = walk(studio.folder)
        distance = f"{result.distance_m:.2f} m"
        tab.sees(f"It walks {distance} in 0.5 s.")
        tab.sees("the run's conditions: seconds=0.5, rate_hz=240, terrain=slope")
        expect(tab.fact("energy_j")).to_have_text(f"energy_j{result.energy_j:.3g}")
        reading, slider = tab.page.locator(".player output"), tab.page.get_by_label("Frame")
        expect(reading).to_have_text(f"0.5 s, {distance}")
        end = tab.painted()
        slider.fill("0")
        expect(reading).to_have_text("Settling, 0.00 m")
        assert end.mean() > 0.003 and (tab.painted() != end).mean() > 0.001

        tab.page.get_by_role("checkbox", name="Under the run's conditions").click()
        tab.sees(f"It walks {walk(studio.folder / 'champion.lsys').distance_m:.2f} m in 10 s.")
        tab.sees("the defaults of lindenform walk: seconds=10.0, rate_hz=150, terrain=flat")

    def test_its_urdf_downloads_with_its_gait(self, tab, studio):
        files = {name.partition(".")[2]: data for name, data in tab.unzip("URDF").items()}
        robot, gait = yourdfpy.URDF.load(io.BytesIO(files["urdf"])), json.loads(files["gait.json"])
        assert robot.actuated_joint_names == [joint["name"] for joint in gait["joints"]]
        assert files["gait.json"] == (studio.folder / "champion.gait.json").read_bytes()

    def test_it_is_audited_and_tuned(self, tab, studio, caplog):
        result = audit(studio.folder)
        tab.press("Audit")
        tab.sees(result.verdict())
        # The rows below it include flawed builds, which may do worse.
        tab.sees("in its worst replay as designed")
        tab.type("Gaits to try", 12).press("Enter")
        tab.sees(f"Audited score: {result.audited_score:.4g} before")
        tab.sees("Now in the population")
        walk(studio.folder)
        assert "the run has gone on since" in caplog.text
        tuned = load_design(studio.folder / "tuning-1")
        assert tuned.run.values["walk.terrain"] == "slope"
        (joined,) = studio.saved().journal[-1]["joined"]
        assert Design(joined["genome"]).genome.gait == tuned.genome.gait != ()

    def test_a_long_tuning_shows_progress_survives_a_reload_and_is_stopped(self, tab, studio):
        tab.type("Gaits to try", "30,000").press("Enter")
        tab.sees("of 30,000, best")
        tab.page.reload()
        tab.press("Stop this work")
        expect(tab.page.locator(".banner")).to_contain_text("Audited score")
        tab.page.reload()
        expect(tab.page.locator(".banner")).to_contain_text(str(studio.folder / "tuning-2"))
        assert load_design(studio.folder / "tuning-2").genome.kind == "creature"

    def test_the_tiles_walk_and_one_is_watched_with_no_parent_dropped(self, opened):
        opened.turn_to("Population", "the fittest first")
        expect(opened.tiles.first.locator(".note")).to_have_text(re.compile(r"fitness .+\sm/kJ"))
        (parent := opened.page.locator('.tile[aria-pressed="false"]').first).click()
        expect(parent := opened.page.locator('.tile[aria-pressed="true"]')).to_have_count(1)
        expect(opened.button("Let them walk")).to_be_visible()
        still = opened.painted()
        opened.press("Let them walk")
        assert any((opened.painted() != still).mean() > 0.002 for _ in range(20))
        opened.press("Hold them still")
        opened.button("Watch").last.click()
        opened.sees("It walks")
        opened.turn_to("Population", "the fittest first")
        expect(parent).to_have_count(1)

    def test_a_creature_with_another_turn_joins_as_the_same_body(self, opened, studio):
        opened.turn_to("Editor", "The body follows the text")
        opened.paste(CRAWLER)
        expect(opened.page.locator(".status")).to_contain_text("joints 1")
        with opened.changes_the_run(studio):
            opened.press("Put into the run")
        (member,) = studio.saved().journal[-1]["joined"]
        joined, pasted = (build(Design(text)).creature for text in (member["genome"], CRAWLER))
        assert [bar.end[:2] for bar in joined.bars] == [bar.end[:2] for bar in pasted.bars]
        failed = opened.tile(f"#{member['id']}")
        expect(failed.locator(".reason")).to_contain_text(re.compile("bars|feet"))
        failed.dblclick()
        opened.press("Audit")
        opened.shows_as("negative", "Failed the audit")

    def test_a_design_that_the_run_cannot_score_says_why(self, opened):
        opened.turn_to("Steer", "Rates and weights")
        opened.enter("A run's folder, or a design", "giant")
        expect(opened.page.locator(".bg-warning")).to_contain_text("fails in this run")
        expect(opened.page.locator(".bg-warning")).to_contain_text("bars")


def test_walkers_crossed_three_times_give_sixteen_different_children_that_stand(
    launch, visit, tmp_path
):
    short = {"walk": {"seconds": 1}, "scoring": {"tuning_rounds": 1, "tuning_seconds": 1}}
    short |= {"population": 2, "generations": 1, "max_redraws": 2}
    with start_run("walker", tmp_path, seed=1, workers=1, **short) as run:
        run.step()
    tab = visit(studio := launch(tmp_path, before=still_tiles))
    for _ in range(3):
        for number in range(2):
            tab.tiles.nth(number).press("Space")
        tab.sees("16 children of")
        with tab.changes_the_run(studio):
            tab.button("Breed").press("Enter")
        assert studio.saved().journal[-1]["operator"] == "crossover"
        children = studio.saved().state["population"]
        assert len({child["genome"] for child in children}) == 16
        expect(tab.tile(f"#{children[-1]['id']}")).to_be_visible()
        assert set(tab.names()) == {f"#{child['id']}" for child in children}
        expect(tab.tiles.locator(".reason")).to_have_count(0)
    tab.page.close()
    studio.kill()
    with open_run(tmp_path, workers=1) as run:
        assert len({member.key for member in run.population}) == 16
        weakest = min(run.population, key=lambda member: member.fitness)
        assert run.task.evaluation(weakest.genome).walked(0).result.upright > 0.9


def test_a_zoo_shows_its_map_of_niches(launch, visit, tmp_path):
    short = {"walk": {"seconds": 0.3}, "scoring": {"tuning_rounds": 0}, "max_redraws": 0}
    designs = ["inchworm", "roller"]
    with start_run(
        "walker", tmp_path, preset="zoo", designs=designs, population=2, workers=1, **short
    ) as run:
        run.step()
    niches = {run.task.niche(member) for member in run.population}
    tab = visit(launch(tmp_path))
    expect(cells := tab.page.locator(".niches button")).to_have_count(len(niches))
    name = cells.first.get_attribute("title").partition(",")[0]
    cells.first.click()
    tab.sees(f"{name}: walk")
