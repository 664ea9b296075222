"""Use the compiled code and the large libraries once, so that later processes find them cached."""

import tempfile
from importlib import import_module

from lindenform.tasks import build, evaluate, start_run, train

for name in ("stable_baselines3", "distributed", "hypothesis", "lindenform.studio.server"):
    import_module(name)

with tempfile.TemporaryDirectory() as folder:
    for task in ("table", "lattice", "walker"):
        with start_run(task, f"{folder}/{task}", population=2, max_redraws=0, workers=1) as run:
            run.step()
    build("four-legs").export(f"{folder}/table.png")
    policy = train(["body-0000"], f"{folder}/train", steps=1, workers=1, media=False).policy
    evaluate(policy, "body-0000", episodes=1, seconds=0.1, workers=1)
