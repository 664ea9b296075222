"""Any task can be started from the first page, and shown in every view."""

import pytest
from playwright.sync_api import expect

from lindenform.tasks.registry import TASKS

pytestmark = pytest.mark.xdist_group("browser")


def test_every_task_is_on_offer_and_a_family_goes_through_every_view(launch, visit, tmp_path):
    tab = visit(launch(tmp_path / "run"))
    assert tab.names()[:3] == ["Evolve a creature", "Design a desk", "Stress-test your own file"]
    assert {tile.get_attribute("data-key") for tile in tab.tiles.all()} > set(TASKS)
    tab.sees("Breed by eye")
    tab.sees("Any body at all: crawlers, rollers and snakes (free)")
    with tab.on_a_phone():
        assert not tab.cut_off(".tile .name")
    expect(tab.page.locator(".fault")).to_have_count(0)
    tab.tile("family").click()
    tab.sees("Start a family run")
    (config := tmp_path / "small.toml").write_text("populaton = 4\n")
    tab.enter("Settings file", config)
    tab.press("Start a family run")
    tab.sees("small.toml, line 1: unknown setting 'populaton'")
    config.write_text("population = 9\n")
    tab.enter("Population", 4)
    tab.press("Start a family run")
    expect(tab.tiles).to_have_count(4)
    tab.press("One generation")
    tab.reaches(2)

    tab.turn_to("Inspect", ": body")
    tab.enter("Size", 17)
    expect(tab.page.locator(".facts")).to_contain_text("size17")
    tab.enter("A name for it", "kin")
    tab.sees("is in the gene bank")
    tab.turn_to("Steer", "Rates and weights")
    tab.type("population", 2).press("Enter")
    tab.shows_as("warning", "population is only the number of children")
    tab.turn_to("Genealogy", "no recorded ancestors")
    tab.turn_to("Editor", "A copy of #")
    tab.turn_to("Gene bank", "The forms that you kept")
    tab.shows("kin")
