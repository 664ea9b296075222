"""Output folders. One belongs to the command that made it, and to one process at a time."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from lindenform.core.errors import InputError
from lindenform.core.files import write_file
from lindenform.core.ledger import Ledger, guarding

_LOCK, _OWNER = ".lock", ".lindenform-owner"
# The files that show whose a folder is, even if it was copied without its hidden files or was
# written by 0.2. That release let a run into any folder, so the first that is there decides.
_SIGNS = {
    "checkpoint.json": "evolve",
    "checkpoint.previous.json": "evolve",
    "study.toml": "study",
    "tuning.csv": "tune",
    "comparison.json": "compare",
    "suite.toml": "suite",
    "stress.json": "stress",
    "assembly.html": "kit",
    "training.toml": "train",
}


def owner_of(folder: Path) -> str | None:
    """The command whose work is in a folder. `breed` and the studio make the folders of `evolve`.

    A folder in which none of that work is left has no owner.
    """
    for name, command in _SIGNS.items():
        if (folder / name).exists():
            return command
    with suppress(OSError):
        named = (folder / _OWNER).read_text("utf-8", "replace").strip()
        if named.isidentifier() and any(path.exists() for path in Ledger(folder).paths()):
            return named
    return None


def check_owner(folder: Path, command: str) -> None:
    """Refuse a folder that holds the work of another command."""
    if (owner := owner_of(folder)) not in (None, command):
        held = "a run" if owner == "evolve" else f"the results of 'lindenform {owner}'"
        raise InputError(f"this folder already holds {held}; choose another --out", folder)


class _FolderLock(FileLock):
    """A lock that also guards the user's files in its folder, for as long as it is held."""

    def guard(self, folder: Path) -> Ledger:
        self._guarding = ExitStack()
        return self._guarding.enter_context(guarding(folder))

    def release(self, force: bool = False) -> None:
        if guard := vars(self).pop("_guarding", None):
            guard.close()
        super().release(force)


def lock_folder(path: Path, command: str | None = None) -> FileLock:
    """Make a folder, lock it for this process, and guard the user's files in it.

    The lock dies with the process.

    Args:
        path: The folder.
        command: The command that is to own it, such as `tune`. Another's folder is refused.
    """
    if command:
        check_owner(path, command)
    lock = _FolderLock(path / _LOCK, thread_local=False)
    try:
        path.mkdir(parents=True, exist_ok=True)
        lock.acquire(timeout=0)
    except Timeout:
        raise InputError(
            "another run is using this folder; stop it, or choose another", path
        ) from None
    except OSError as error:
        raise InputError(
            f"cannot write here ({error.strerror}); choose another folder", path
        ) from None
    with ExitStack() as stack:
        stack.callback(lock.release)
        _clear_partial_files(path, lock.guard(path))
        if command:
            # Again, since another command may have come and gone before the lock was taken.
            check_owner(path, command)
            write_file(path / _OWNER, f"{command}\n", guarded=False)
        stack.pop_all()
    return lock


@contextmanager
def owned_folder(path: Path, command: str) -> Iterator[None]:
    """Hold `lock_folder` for the length of a block."""
    lock = lock_folder(path, command)
    try:
        yield
    finally:
        lock.release()


def _clear_partial_files(folder: Path, ledger: Ledger) -> None:
    """Delete what a kill left half written. A folder with a lock of its own is another's affair."""
    inner = {*folder.glob("*/"), *(path.parent for path in ledger.paths())}
    for place in {folder, *(place for place in inner if not (place / _LOCK).exists())}:
        for leftover in place.glob(".partial-[0-9]*-*"):
            with suppress(OSError):
                leftover.unlink()
