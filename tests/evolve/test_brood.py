from lindenform.evolve.folder import load_checkpoint
from lindenform.tasks import start_run


def test_a_brood_in_an_earlier_releases_journal_is_bred_as_it_was(tmp_path):
    """The same record with no mark keeps the twins of two twins, which a new one mutates."""
    counts = []
    for name, earlier in (("new", {}), ("old", {"children": []})):
        with start_run("furniture", tmp_path / name, population=2, workers=1) as run:
            run.step()
            record = {"action": "breed", "parents": [0], "operator": "asexual", "count": 8}
            run.intervene(record | earlier)
            counts.append(len({member.key for member in run.population}))
        assert ("varied" in load_checkpoint(run.folder).journal[-1]) != bool(earlier)
    assert counts[0] == 8 > counts[1]
