"""A step of training: Muon for the projections, AdamW for the rest, and a moving average."""

from collections import defaultdict
from collections.abc import Mapping

import torch
from torch import Tensor, nn

from .batches import Batch
from .loss import loss
from .network import Network

MOMENTUM = 0.95
NEWTON_SCHULZ_ITERATIONS = 5


def projections(network: Network) -> list[Tensor]:
    heads = network.tagger, network.decoder.operation
    layers = [m for m in network.modules() if isinstance(m, nn.Linear)]
    return [layer.weight for layer in layers if layer not in heads]


class Muon:
    """Takes all matrices of one shape at once, which `torch.optim.Muon` does not."""

    def __init__(self, weights: list[Tensor], decay: float, dtype: torch.dtype) -> None:
        by_shape = defaultdict(list)
        for weight in weights:
            by_shape[weight.shape].append(weight)
        self.groups = [
            (g, torch.zeros(len(g), *shape)) for shape, g in by_shape.items()
        ]
        self.decay, self.dtype = decay, dtype

    def step(self, rate: float) -> None:
        for weights, velocity in self.groups:
            gradients = torch.stack([w.grad for w in weights if w.grad is not None])
            torch.add(gradients, velocity, alpha=MOMENTUM, out=velocity)
            gradients.add_(velocity, alpha=MOMENTUM)
            directions = orthogonal(gradients.to(self.dtype)).float()
            size = 0.2 * max(weights[0].shape) ** 0.5
            torch._foreach_mul_(weights, 1 - rate * self.decay)
            torch._foreach_add_(weights, directions.unbind(), alpha=-rate * size)


def orthogonal(x: Tensor) -> Tensor:
    if x.size(1) > x.size(2):
        return orthogonal(x.mT.contiguous()).mT
    x = x / (torch.linalg.matrix_norm(x, keepdim=True) + 1e-7)
    for _ in range(NEWTON_SCHULZ_ITERATIONS):
        gram = x @ x.mT
        polynomial = torch.baddbmm(gram, gram, gram, beta=-4.775, alpha=2.0315)
        x = torch.baddbmm(x, polynomial, x, beta=3.4445)
    return x


class Trainer:
    """Trains for `steps` steps by a run's `[train]` table, with its products in `dtype`."""

    def __init__(
        self,
        network: Network,
        config: Mapping[str, float],
        steps: int,
        dtype: torch.dtype = torch.float32,
    ) -> None:
        self.network, self.config, self.dtype = network.train(), config, dtype
        self.done, self.steps = 0, steps
        self.weights: list[Tensor] = list(network.parameters())
        self.average = [weight.detach().clone() for weight in self.weights]
        matrices = projections(network)
        self.muon = Muon(matrices, config["weight_decay"], dtype)
        rest = [w for w in self.weights if all(w is not other for other in matrices)]
        self.adamw = torch.optim.AdamW(
            rest, betas=(0.9, 0.98), weight_decay=0.01, fused=True
        )

    def rate(self) -> float:
        config, step, steps = self.config, self.done, self.steps
        rising = step / max(1, min(config["warmup_steps"], steps // 5))
        falling = (steps - step + 1) / max(1, config["decay"] * steps)
        return config["learning_rate"] * min(1, rising, falling)

    def step(self, batch: Batch) -> float:
        self.done += 1
        self.network.zero_grad()
        device = batch.scores.device.type
        with torch.autocast(device, torch.bfloat16, self.dtype == torch.bfloat16):
            value = loss(self.network, batch, self.config)
        torch.autograd.backward(value)
        with torch.no_grad():
            nn.utils.clip_grad_norm_(self.weights, self.config["clip"], foreach=True)
            self.adamw.param_groups[0]["lr"] = self.rate()
            self.adamw.step()
            self.muon.step(self.rate())
            kept = min(self.config["average"], self.done / (self.done + 9))
            torch._foreach_lerp_(self.average, self.weights, 1 - kept)
        return value.item()

    def finish(self) -> Network:
        """The network, with the average of its weights."""
        with torch.no_grad():
            torch._foreach_copy_(self.weights, self.average)
        return self.network.eval()
