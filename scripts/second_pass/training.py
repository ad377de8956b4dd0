"""The optimisers and their schedule."""

from collections.abc import Iterator

import numpy as np
import torch

from scripts.second_pass.network import Losses, Network
from scripts.second_pass.text import Text, batches

BATCH = 3072
EMBEDDING_RATE, MATRIX_RATE = 3e-3, 2e-3
DECAY = 0.02
WARM_UP, COOL_DOWN = 0.01, 0.6  # Shares of the training.


def train(network: Network, text: Text, subwords: int) -> Iterator[tuple[int, Losses]]:
    """After each step, how many subwords it has read, and that step's losses."""
    matrices = [p for p in network.parameters() if p.ndim == 2 and p is not network.rows]
    others = [p for p in network.parameters() if all(p is not matrix for matrix in matrices)]
    optimisers = [
        torch.optim.AdamW(others, EMBEDDING_RATE, (0.9, 0.99), weight_decay=DECAY, fused=True),
        torch.optim.Muon(matrices, MATRIX_RATE, DECAY, ns_steps=4, adjust_lr_fn="match_rms_adamw"),
    ]
    read = 0
    for passages in batches(text, BATCH, np.random.default_rng(0)):
        read += passages.size
        if read > subwords:
            return
        done = read / subwords
        losses = network(torch.from_numpy(passages.T.copy()))
        (losses.total * passages.size / BATCH).backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 1.0)
        for optimiser in optimisers:
            for group in optimiser.param_groups:
                group["lr"] = optimiser.defaults["lr"] * min(
                    1, done / WARM_UP, (1 - done) / COOL_DOWN
                )
            optimiser.step()
            optimiser.zero_grad()
        yield read, losses
