import runpy
from pathlib import Path

import torch

from lindenform.tasks import walk

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "examples" / "train_walker.py"


def test_the_training_example_runs(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SB3_LOGDIR", str(tmp_path))
    torch.set_num_threads(1)
    names = runpy.run_path(str(EXAMPLE))
    names["env"].close()
    assert names["model"].num_timesteps == 2048
    assert walk("body-0000", policy="policy.json", seconds=0.1).stable


def test_the_manual_shows_it_in_ten_lines():
    code = EXAMPLE.read_text().partition("\n\n")[2]
    assert len(code.splitlines()) <= 10
    assert code in (ROOT / "docs/tutorials/learning.md").read_text(encoding="utf-8")
