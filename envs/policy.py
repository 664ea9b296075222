"""A trained walking policy, stored as JSON and run with numpy alone."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lindenform.core.errors import InputError
from lindenform.core.files import read_text, write_file
from lindenform.core.formats import NewerFormatError, check_version
from lindenform.envs.base import BENCHMARK, LOCOMOTION, WALK, bounded

if TYPE_CHECKING:
    from lindenform.envs.benchmark.limb_policy import LimbPolicy

POLICY_FORMAT_VERSION = 3
# A policy is written in the oldest format that has its environment. Format 1 names none.
_FORMATS = {WALK: 1, LOCOMOTION: 2, BENCHMARK: 3}
PRETRAINED = Path(__file__).parent / "benchmark" / "pretrained.json"
_MAX_BYTES = 128 << 20

Weights = NDArray[np.float32]


@dataclass(frozen=True, eq=False)
class Network:
    """A multilayer perceptron with tanh activations. Call it to map observation to action.

    Attributes:
        mean: The mean that is subtracted to normalise an observation.
        deviation: The standard deviation that it is then divided by.
        layers: The weights, as (outputs, inputs), and the biases of each layer.
        options: The options of the environment that it was trained in.
        environment: That environment's id.
    """

    mean: Weights
    deviation: Weights
    layers: tuple[tuple[Weights, Weights], ...]
    options: dict[str, Any]
    environment: str = WALK

    def __call__(self, observation: ArrayLike) -> Weights:
        if np.shape(observation)[-1:] != self.mean.shape:
            sizes = f"{len(self.mean)} numbers, not of shape {np.shape(observation)}"
            raise InputError(f"this policy is for another body: its observation is {sizes}")
        values = bounded((np.asarray(observation) - self.mean) / self.deviation)
        for number, (weights, biases) in enumerate(self.layers):
            values = (np.tanh(values) if number else values) @ weights.T + biases
        return np.clip(values, -1, 1)

    def save(self, path: str | Path) -> None:
        """Write a file for `load_policy`."""
        named = {"format": _FORMATS[self.environment], "environment": self.environment}
        saved = {
            **({"format": 1} if self.environment == WALK else named),
            "options": self.options,
            "mean": self.mean.tolist(),
            "deviation": self.deviation.tolist(),
            "layers": [{"weights": w.tolist(), "biases": b.tolist()} for w, b in self.layers],
        }
        write_file(Path(path), json.dumps(saved, separators=(",", ":")) + "\n")


def load_policy(path: str | Path) -> "Network | LimbPolicy":
    """Read a policy that `train`, `compare` or `save_policy` saved; or the `pretrained` one.

    Raises:
        InputError: The file is missing, damaged, or of another format.
    """
    if str(path).lower() == PRETRAINED.stem and not Path(path).is_file():
        path = PRETRAINED
    elif Path(path, "policy.json").is_file():
        path = Path(path, "policy.json")
    if Path(path).suffix.lower() in (".zip", ".pt", ".pth", ".pkl"):
        advice = "save the model with lindenform.envs.save_policy"
        raise InputError(f"a policy is read from JSON, since a pickle can run code; {advice}", path)
    text = read_text(Path(path), _MAX_BYTES)
    try:
        saved = json.loads(text)
        check_version(saved["format"], POLICY_FORMAT_VERSION, "policy", path)
        if "limbs" not in saved:
            return _network(saved)
        from lindenform.envs.benchmark.limb_policy import LimbPolicy

        return LimbPolicy.of(saved)
    except NewerFormatError:
        raise
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
        raise InputError("this is not a saved policy, or it is damaged", path) from None


def _network(saved: dict[str, Any]) -> Network:
    def array(values: Any, *shape: int) -> Weights:
        numbers = np.array(values, np.float32)
        if numbers.shape != shape or not np.isfinite(numbers).all():
            raise ValueError
        return numbers

    width, layers = len(saved["mean"]), []
    mean, deviation = array(saved["mean"], width), array(saved["deviation"], width)
    for layer in saved["layers"]:
        inputs, width = width, len(layer["biases"])
        layers.append((array(layer["weights"], width, inputs), array(layer["biases"], width)))
    environment = saved["environment"] if saved["format"] > 1 else WALK
    if not (layers and deviation.min() > 0 and environment in _FORMATS):
        raise ValueError
    return Network(mean, deviation, tuple(layers), dict(saved["options"]), environment)
