"""What the server of `forks` does once, for all its forks."""

import gc
from importlib import import_module

gc.disable()

from lindenform.tasks import build  # noqa: E402
from lindenform.tasks.registry import TASKS, task_named  # noqa: E402

for task in list(TASKS):
    task_named(task)
for name in ("forks", "pytest", "distributed", "lindenform.cli.main", "lindenform.studio.server"):
    import_module(name)
# Numba sets itself up at the first call of compiled code.
build("four-legs")
gc.freeze()
gc.enable()
