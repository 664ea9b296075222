"""The example notebook runs in a real kernel, at a tiny size, and its film is in its output."""

import base64
import re
from pathlib import Path

import imageio_ffmpeg
import nbformat
from nbclient import NotebookClient

NOTEBOOK = Path(__file__).parents[1] / "examples/first_walker.ipynb"
TINY = """
from functools import partial
from itertools import islice

from lindenform import tasks
from lindenform.render import video
from lindenform.tasks.walker import task

small = {"population": 4, "generations": 1, "max_redraws": 1, "finalists": 1, "workers": 1}
tasks.evolve = partial(tasks.evolve, **small, walk={"seconds": 0.3, "solver_iterations": 5})
task._AUDIT_ROUNDS = 1
video._checked_frames = lambda *given, all=video._checked_frames: islice(all(*given), 0, 12, 4)
"""


def test_the_notebook_goes_from_nothing_to_a_film(tmp_path):
    notebook = nbformat.read(NOTEBOOK, 4)
    notebook.cells.insert(0, nbformat.v4.new_code_cell(TINY))
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert any("kind: creature" in output.get("text", "") for output in outputs)
    (shown,) = filter(None, (output.get("data", {}).get("text/html") for output in outputs))
    film = re.search(r"<video .*data:video/mp4;base64,([^\"]+)", shown, re.DOTALL)[1]
    (tmp_path / "shown.mp4").write_bytes(base64.b64decode(film))
    about, *frames = imageio_ffmpeg.read_frames(str(tmp_path / "shown.mp4"))
    # Every browser plays this codec.
    assert (about["codec"], len(set(frames))) == ("h264", 3)
    assert list(tmp_path.glob("runs/*/robot.gait.json"))
