"""Seeded sequences of commands, refusals, kills, and a user's own files and edits.

Every command that takes `--out` is aimed at the same folders. After every step nothing of the
user's is lost, no command has touched another's folder, and the run opens.
`--sequences N` makes more.
"""

import os
import random
import shutil
import signal
import sys
from contextlib import chdir, contextmanager, nullcontext
from functools import lru_cache
from pathlib import Path

import pytest
from typer.main import get_command

from lindenform import tasks
from lindenform.cli import main as command_line
from lindenform.core.run_config import RunConfig
from lindenform.core.settings import as_table
from lindenform.evolve.folder import RunFolder, holds_run
from lindenform.evolve.lsystems import genetics
from lindenform.experiments.comparison import tables
from lindenform.experiments.kits import making
from lindenform.experiments.learning import training
from lindenform.experiments.studies.trials import Outcome
from lindenform.experiments.suites import suite
from lindenform.tasks import open_run, repeat_run
from lindenform.tasks.gene_bank import RunBank
from lindenform.tasks.walker.legacy import evaluation as legacy

STEPS = 16
QUICK = "--workers 1 --no-media"
START = f"evolve table --out run --population 5 --generations 2 {QUICK} --set max_redraws=8"
START += " --set genome.rules=2 --set genome.pairs=1 --set genome.max_steps=500 --set grid=[6,6,6]"
WALK = "--set walk.seconds=0.1 --set walk.rate_hz=30 --set walk.solver_iterations=2"
TABLE = "--population 2 --generations 1 --set max_redraws=0 --set genome.rules=2 --set grid=[4,4,4]"
PPO = "--set ppo.envs=1 --set ppo.rollout=8 --set ppo.batches=1 --set ppo.epochs=1"
# Each command that takes `--out`, with the command whose kind of folder it makes.
OUT = {
    START.replace("--out run ", ""): "evolve",
    "breed lattice --set population=2 --set max_redraws=0 --do quit --no-media": "evolve",
    f"study table --trials 1 --encoding direct {TABLE} {QUICK}": "study",
    f"tune ring.lsys --evaluations 1 --terrain map.csv {WALK} {QUICK}": "tune",
    f"kit arm.lsys --evaluations 0 {WALK} {QUICK}": "kit",
    "stress stool.lsys --set shake_s=0 --no-media": "stress",
    f"compare stool.lsys --seeds 1 --steps 64 --set table.commands=4 {PPO} {QUICK}": "compare",
    "suite --bodies 1 --workers 1": "suite",
    f"train arm.lsys --steps 4 --set ppo.episodes=1 --set ppo.width=4 --no-audit {QUICK}": "train",
}
CHANGES = [
    *("--fitness 1=1e9", "--copy 2", "--insert small.lsys", "--insert run"),
    *("--set population=3", "--set population=7", "--set grid=[4,5,6]", "--set grid=[6,6,6]"),
    *("--set recombination=0.9", "--set selection=pareto", "--set selection=lineages"),
]
MISTAKES = [
    *("--copy 99", "--fitness 99=1", "--insert hornby-hinge", "--insert nowhere.lsys"),
    *("--set populaton=4", "--set max_redraws=3", "--set tournament=0", "--undo"),
]
PLACES = [
    *("run/report.html", "run/champion.lsys", "run/champion.stl", "run/notes.txt", "run/front.csv"),
    *("run/population/0.lsys", "run/population/6.lsys", "run/front/table-0.lsys"),
    *("run/history.csv", "run/lineage.csv", "run/config.toml", "run/gene-bank.toml"),
    *("run/champions/[!.]*", "run/champions/generation-00009-id-999.lsys", "r.gait.json", "r.urdf"),
    *("out/report.html", "out/champion.lsys", "out/trials.csv", "out/inputs/[!.]*", "out/ppo.lsys"),
]
INPUTS = {
    "small.lsys": "kind: table\nstart: forward(3) up(1) forward(2)\n",
    "arm.lsys": "kind: creature\nservo: sts3215\nstart: forward(1) revolute-2(2) forward(1)\n",
    "ring.lsys": "kind: creature\nstart: forward(1) revolute-2(2) forward(1)\n",
    "stool.lsys": "kind: table\ngrid: 4 4 4\nstart: { forward(1) left(1) }(4)\n",
    "map.csv": "0,0\n0,0.01\n",
}
CANDIDATE = Path(__file__).parents[1] / "experiments/samples/suite-1/candidates/0.json"


def command(line):
    with pytest.raises(SystemExit) as stop:
        command_line.main(line.split())
    return stop.value.code


def killed(work, chance):
    """Do some work in a child, which dies by SIGKILL just before one of its writes."""
    left = chance.randrange(chance.choice([6, 20, 80]))
    if child := os.fork():
        return os.WIFSIGNALED(os.waitpid(child, 0)[1])

    def count(event, arguments):
        nonlocal left
        writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
        if (writes or event in ("os.rename", "os.remove")) and (left := left - 1) < 0:
            os.kill(os.getpid(), signal.SIGKILL)

    try:
        sys.addaudithook(count)
        work()
    finally:
        os._exit(0)


def files(folder="."):
    return {path: path.read_bytes() for path in Path(folder).rglob("[!.]*") if path.is_file()}


def folder_of(line):
    return line.partition("--out ")[2].partition(" ")[0] or "run"


def view(run):
    genomes = [(run.task.genetics.write(m.genome), m.fitness) for m in run.population]
    settings = as_table(run.settings) | {"generations": None}
    return {"population": genomes, "settings": settings, "history": run.history}


class User:
    """Works on one run in the current folder, and remembers what must never be lost."""

    def __init__(self, seed):
        self.chance, self.own, self.edits, self.log = random.Random(seed), [], 0, []
        self.settled = None
        self.now, self.owners, self.maps = None, {}, {}
        for name, text in INPUTS.items():
            Path(name).write_text(text)

    def look(self, folder="run"):
        """Open a copy, since opening mends what a kill left, and the next step should meet that."""
        if not holds_run(Path(folder)):
            return None
        shutil.rmtree(copy := Path("../copy"), ignore_errors=True)
        with open_run(shutil.copytree(folder, copy), workers=1) as run:
            return view(run) | {"journal": [record["action"] for record in run.journal]}

    def check(self):
        self.now, present = self.look(), files()
        for text in self.own:
            assert any(text in content for content in present.values()), text
        assert sum(".kept-" in path.name for path in present) <= self.edits
        for folder, text in self.maps.items():
            copy = Path(RunConfig.of_folder(Path(folder)).values["walk.height_map"])
            assert copy.is_relative_to(Path(folder).absolute())
            assert copy.read_text().startswith(text)
        assert not (self.settled and list(Path(self.settled).rglob(".partial-*")))

    def resume(self, *flags):
        total = len(self.now["history"]) + self.chance.randrange(3)
        ending = self.chance.choice(["--list", "", ""])
        return f"resume run {' '.join(flags)} --generations {max(total, 1)} {ending} {QUICK}"

    def any_command(self):
        if not self.now:
            return START
        if self.chance.random() < 0.25:
            return f"resume run {self.chance.choice(['--undo', '--undo', '--redo'])}"
        return self.resume(*self.chance.sample(CHANGES, self.chance.randrange(4)))

    def run(self, line=None):
        self.log.append(line := line or self.any_command())
        with self.watching(line):
            code = command(line)
        assert code in (0, 2)
        if not code and not line.startswith("build"):
            self.settled = folder_of(line)
        if code:
            assert self.look() == self.now
        return code

    @contextmanager
    def watching(self, line):
        """The first command to leave a file in a folder owns it, and no other changes a byte."""
        folder = folder_of(line)
        maker = next(
            (made for start, made in OUT.items() if line.split()[0] == start.split()[0]), None
        )
        before = files(folder)
        yield
        if maker and files(folder) != before:
            assert self.owners.setdefault(folder, maker) == maker

    def aim(self):
        """Give one of the folders to any command, perhaps killing it."""
        start, folder = self.chance.choice(list(OUT)), self.chance.choice(["run", "out", "out"])
        line, before = f"{start} --out {folder}", files(folder)
        if self.chance.random() < 0.3:
            self.log.append(f"killed: {line}")
            with self.watching(line):
                killed(lambda: command(line), self.chance)
        elif self.run(line):
            assert files(folder) == before
            assert before, "an empty folder was refused"
        else:
            assert self.owners.setdefault(folder, OUT[start]) == OUT[start]
            if OUT[start] == "tune":
                self.maps[folder] = Path("map.csv").read_text()
                Path("map.csv").write_text(f"0,0\n0,0.00{len(self.log)}\n")

    def empty(self):
        """Delete all that can be seen in a folder, which frees it for any command."""
        self.log.append("empty out")
        gone = files("out")
        self.own = [text for text in self.own if not any(text in old for old in gone.values())]
        for path in Path("out").glob("[!.]*"):
            shutil.rmtree(path) if path.is_dir() else path.unlink()
        self.owners.pop("out", None)
        self.maps.pop("out", None)

    def refuse(self):
        flags = [*self.chance.sample(CHANGES[:3], 2), self.chance.choice(MISTAKES)]
        self.chance.shuffle(flags)
        if self.now and not self.now["history"]:
            # Before the first generation this setting still has an effect, and is no mistake.
            flags = [flag.replace("max_redraws=3", "max_redraws=-3") for flag in flags]
        assert self.run(self.resume(*flags) if self.now else f"{START} --set elites=-1") == 2

    def kill(self):
        self.log.append(f"killed: {(line := self.any_command())}")
        with self.watching(line):
            was_killed = killed(lambda: command(line), self.chance)
        if not was_killed or not self.now:
            return
        after = self.look()
        assert after["journal"][: len(self.now["journal"])] == self.now["journal"]
        if after["journal"] == self.now["journal"]:
            assert after["settings"] == self.now["settings"]
            assert after["history"][: len(self.now["history"])] == self.now["history"]
        elif "--copy" in line:
            # All of the command's changes were made, or none.
            made = after["journal"][len(self.now["journal"]) :]
            assert {"copy", *["insert"] * ("--insert" in line)} <= set(made)

    def undo_and_redo(self):
        if self.now and not self.run(
            f"resume run {self.chance.choice(CHANGES[:3])} --list {QUICK}"
        ):
            with open_run("run", workers=1) as run:
                changed = view(run)
                run.undo()
                undone = view(run)
                run.redo()
                assert view(run) == changed
            # An edit of the config that was waiting is a part of that step.
            # A run that had no generation goes back to its first.
            assert undone["history"] == (self.now["history"] or changed["history"])
            if self.now["history"] and undone["settings"] == self.now["settings"]:
                assert undone["population"] == self.now["population"]

    def bank(self):
        def keep():
            with open_run("run", workers=1) as run:
                if f"form{len(self.log)}" not in (bank := RunBank(run)).designs():
                    bank.add(f"form{len(self.log)}", "small.lsys")

        self.log.append("bank")
        if self.now and not any(b"# bank" in text for text in self.own):
            keep() if self.chance.random() < 0.5 else killed(keep, self.chance)

    def export(self):
        named = Path("r.urdf").read_bytes() if Path("r.urdf").exists() else b""
        design = self.chance.choice(["hornby-hinge", "ring.lsys"])
        if not self.run(f"build {design} --export r.urdf"):
            self.own = [text for text in self.own if text not in named]

    def edit(self):
        place = self.chance.choice(PLACES)
        path = min(Path().glob(place), default=None) if "*" in place else Path(place)
        if path is None or (path.name in ("history.csv", "gene-bank.toml") and not path.exists()):
            return
        self.log.append(f"edit {path}")
        path.parent.mkdir(parents=True, exist_ok=True)
        old = path.read_bytes() if path.exists() else b""
        if path.name == "config.toml":
            old = old.replace(b"tournament = 16", b"tournament = 5")
            old = old if b"pareto" not in old else path.read_bytes()
        kind = b"bank" if path.name == "gene-bank.toml" else b"mine"
        self.own.append(mark := b"# %s %d." % (kind, len(self.log)))
        path.write_bytes(old + mark + b"\n" * self.chance.randrange(2) if old else mark)
        self.edits += 1

    def step(self):
        moves = [self.run, self.refuse, self.kill, self.edit, self.undo_and_redo]
        moves += [self.bank, self.export, self.aim, self.empty]
        self.settled = None
        self.chance.choices(moves, [4, 2, 4, 5, 1, 1, 1, 9, 1])[0]()
        self.check()

    def repeat(self):
        if self.now:
            with (
                open_run("run", workers=1) as run,
                repeat_run("run", "../again", workers=1) as again,
            ):
                assert view(again) == view(run)


def pytest_generate_tests(metafunc):
    if "seed" in metafunc.fixturenames:
        first, count = map(metafunc.config.getoption, ("--first-sequence", "--sequences"))
        metafunc.parametrize("seed", range(first, first + count))


def once(function):
    """Call a function only the first time, for work that is the same every time."""
    results = {}

    def call(*arguments, **options):
        key = arguments[-1] if isinstance(arguments[-1], tuple) else None
        if key not in results:
            results[key] = function(*arguments, **options)
        return results[key]

    return call


@once
def learned(*given, learning=training.learning):
    with learning(*given) as updates:
        return list(updates)


@pytest.fixture(scope="module", autouse=True)
def quickly(tmp_path_factory):
    """Leave out the plot, the flush to disk, which no kill needs, and doing any work twice."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("lindenform.experiments.evolving.fitness_curve", lambda _: None)
        patch.setattr("lindenform.experiments.evolving.svg", lambda _: "<svg/>")
        patch.setattr(genetics, "read_genome", lru_cache(1000)(genetics.read_genome))
        # Saves come by the count and not by the clock, so that a seed repeats.
        patch.setattr(RunFolder, "save_due", property(lambda self: len(self.logged()) % 3 == 0))
        patch.setattr("os.fsync", lambda _: None)
        patch.setattr(command_line, "app", get_command(command_line.app))
        patch.setattr(tasks, "stress_test", once(tasks.stress_test))
        patch.setattr(tables, "design_table", once(tables.design_table))
        patch.setattr(suite, "oscillator_score", once(suite.oscillator_score))
        patch.setattr(making, "planned", once(making.planned))
        for name in ("settled", "steered", "log"):
            patch.setattr(making.Driving, name, once(getattr(making.Driving, name)))
        patch.setattr(legacy, "audit_creature", once(legacy.audit_creature))
        patch.setattr(training, "learning", lambda *given: nullcontext(learned(*given)))
        patch.setattr(suite, "evolve_candidate", lambda *_: Outcome.load(CANDIDATE))
        # Each is run once here, or every child that is to be killed would import and compile anew.
        with chdir(tmp_path_factory.mktemp("first")):
            User(0)
            for number, start in enumerate(OUT):
                assert command(f"{start} --out {number}") == 0, start
        yield


def test_every_command_that_takes_a_folder_is_in_the_sequences():
    commands = command_line.app.commands.items()
    taking = {name for name, each in commands if any("--out" in p.opts for p in each.params)}
    assert taking == {start.split()[0] for start in OUT}


@pytest.mark.parametrize("start", OUT)
def test_the_empty_folders_that_a_kill_left_are_no_bar(start, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    User(0)
    Path("out/parts").mkdir(parents=True)
    assert command(f"{start} --out out") == 0


def test_nothing_of_the_users_is_lost_and_the_run_opens(seed, tmp_path, monkeypatch):
    (tmp_path / "home").mkdir()
    monkeypatch.chdir(tmp_path / "home")
    user = User(seed)
    try:
        if seed % 4:
            user.run()
            user.check()
        for _ in range(STEPS):
            user.step()
        user.repeat()
    except BaseException as error:
        error.add_note("\n".join(user.log))
        raise
    shutil.rmtree(tmp_path)
