import math
from pathlib import Path

import pytest

from lindenform.envs import load_policy
from lindenform.tasks import InputError

SAMPLE = Path(__file__).parent / "samples" / "policy-1.json"


def test_the_first_format_is_read_and_written(tmp_path):
    policy = load_policy(SAMPLE)
    assert policy([2, 0.5]) == pytest.approx([0.5 * math.tanh(1) + 0.25, 1])
    assert policy.options == {"hold_ticks": 5}
    policy.save(tmp_path / "copy.json")
    assert (tmp_path / "copy.json").read_text() == SAMPLE.read_text()


def test_an_observation_of_another_body_is_refused():
    with pytest.raises(InputError, match="for another body"):
        load_policy(SAMPLE)([1, 2, 3])


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"format":1', '"format":4', "a newer Lindenform"),
        ("}]}", "", "damaged"),
        ("[[1.0,1.0]]", "[[1.0]]", "damaged"),
        ("0.25", "NaN", "damaged"),
        ("[2.0,1.0]", "[2.0,0.0]", "damaged"),
        ('"mean"', '"average"', "damaged"),
    ],
)
def test_a_bad_file_is_named(tmp_path, old, new, cause):
    (path := tmp_path / "bad.json").write_text(SAMPLE.read_text().replace(old, new))
    with pytest.raises(InputError, match=rf"bad\.json: .*{cause}"):
        load_policy(path)
