"""SOAP (Vyas and others, 2024), with its work shared out among the replicas.

SOAP is Adam in the eigenbases of the gradients. It needs fewer steps than Adam, but each costs as
much as the gradient does. So each replica steps some of the layers, and they exchange the results.
"""

import torch
from pytorch_optimizer import SOAP
from torch import Tensor, nn
from torch.nn.utils import parameters_to_vector, vector_to_parameters

from lindenform.experiments.learning.replicas import Replica

_MOST_GRADIENT = 1.0


class SharedOptimizer:
    """Minimises the mean of the replicas' losses. All must start with the same weights."""

    def __init__(self, parameters: list[nn.Parameter], replica: Replica) -> None:
        self._all, self._replica = parameters, replica
        sizes = torch.tensor([each.numel() for each in parameters])
        owners = sizes.argsort(descending=True, stable=True).argsort() % replica.size
        self._sizes, self._own = sizes.tolist(), (owners == replica.rank).tolist()
        self._mask = (owners == replica.rank).float().repeat_interleave(sizes)
        # It passes over a parameter that has no gradient.
        self._soap = SOAP(
            parameters, betas=(0.9, 0.99), weight_decay=0.05, precondition_frequency=20
        )

    def step(self, loss: Tensor, learning_rate: float) -> None:
        """Change the weights, in the same way in every replica."""
        gradient = self._summed(parameters_to_vector(torch.autograd.grad(loss, self._all)))
        gradient /= max(self._replica.size, float(gradient.norm()) / _MOST_GRADIENT)
        parts = gradient.split(self._sizes)
        for parameter, part, own in zip(self._all, parts, self._own, strict=True):
            parameter.grad = part.view_as(parameter) if own else None
        self._soap.param_groups[0]["lr"] = learning_rate
        self._soap.step()
        own_weights = parameters_to_vector(self._all).detach().mul_(self._mask)
        vector_to_parameters(self._summed(own_weights), self._all)

    def _summed(self, vector: Tensor) -> Tensor:
        return torch.from_numpy(self._replica.summed(vector.numpy()))
