"""An LSTM language model that normalises itself, and its loss."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from najimi.conversion.second_pass.lstm import Lstm
from najimi.conversion.second_pass.network import quantised
from najimi.conversion.second_pass.subwords import START, UNKNOWN
from najimi.lm.arrayfile import Array

EMBEDDING, HIDDEN = 256, 512
INPUT_SCALE = 6.0  # The same embeddings predict, for which they must be small.
NEGATIVES = 1024
RARE_CHARACTERS = 3_000  # About this many share the unknown subword's probability.
SELF_NORMALISING = 0.3  # The weight of (log Z)^2 (Devlin et al. 2014).
HOMOPHONE_WEIGHT = 2.0  # A converter only ever chooses among words that sound alike.


class Losses(NamedTuple):
    """In nats for each subword."""

    prediction: Tensor
    normaliser: Tensor
    homophones: Tensor

    @property
    def total(self) -> Tensor:
        added = SELF_NORMALISING * self.normaliser + HOMOPHONE_WEIGHT * self.homophones
        return self.prediction + added


class Network(nn.Module):
    """A subword's embedding is a row of its own, plus those of its first and last character."""

    def __init__(self, subwords: Sequence[str], counts: Array, rivals: Array) -> None:
        super().__init__()
        characters = {c: at for at, c in enumerate(sorted({*"".join(subwords)}), len(subwords))}
        parts = [(at, characters[s[0]], characters[s[-1]]) for at, s in enumerate(subwords)]
        self.parts, self.rivals = torch.tensor(parts), torch.from_numpy(rivals)
        self.rows = nn.Parameter(0.04 * torch.randn(len(subwords) + len(characters), EMBEDDING))
        shares = torch.from_numpy(((counts + 1) / (counts + 1).sum()).astype(np.float32))
        self.biases = nn.Parameter(shares.log())
        self.noise = shares**0.6 / (shares**0.6).sum()
        self.lstm, self.output = nn.LSTM(EMBEDDING, HIDDEN), nn.Linear(HIDDEN, EMBEDDING)

    def embeddings(self, ids: Tensor) -> Tensor:
        return functional.embedding_bag(self.parts[ids], self.rows, mode="sum")

    def forward(self, passages: Tensor) -> Losses:
        """`passages` has a column for each."""
        targets = passages.flatten()
        negatives = torch.multinomial(self.noise, NEGATIVES, replacement=True)
        owners, places = torch.nonzero(self.rivals[targets] >= 0, as_tuple=True)
        rivals = self.rivals[targets[owners], places]
        wanted = torch.tensor([START]), targets, negatives, rivals
        ids, inverse = torch.cat(wanted).unique(return_inverse=True)
        rows = self.embeddings(ids).bfloat16().index_select(0, inverse)
        start, own, noise, others = rows.split([*map(len, wanted)])
        states = self._states(start, own.view(*passages.shape, -1)).flatten(0, 1)
        right = (states * own).sum(1, dtype=torch.float32) + self.biases[targets]

        # Importance sampling: each negative stands for the subwords that were not drawn.
        wrong = (
            states @ noise.T + self.biases[negatives] - (NEGATIVES * self.noise[negatives]).log()
        )
        scores = torch.cat(
            [right[:, None], wrong.masked_fill_(negatives == targets[:, None], -1e4)], 1
        )
        prediction = functional.cross_entropy(scores, torch.zeros_like(targets), reduction="none")

        margins = (states.index_select(0, owners) * others).sum(1, dtype=torch.float32)
        margins = margins + self.biases[rivals] - right[owners]
        odds = torch.zeros_like(right).index_add(0, owners, margins.clamp(max=30).exp())
        return Losses(prediction.mean(), (prediction + right).square().mean(), odds.log1p().mean())

    def for_serving(self) -> Lstm:
        own = {name: value.numpy() for name, value in self.state_dict().items()}
        biases = own["biases"].copy()
        biases[UNKNOWN] -= np.log(RARE_CHARACTERS)
        return Lstm(
            quantised(own["rows"][self.parts.numpy()].sum(axis=1), biases),
            quantised(INPUT_SCALE * own["lstm.weight_ih_l0"], own["lstm.bias_ih_l0"]),
            quantised(own["lstm.weight_hh_l0"], own["lstm.bias_hh_l0"]),
            quantised(own["output.weight"], own["output.bias"]),
        )

    def _states(self, start: Tensor, inputs: Tensor) -> Tensor:
        """For each place, what the LSTM expects there, having read up to it."""
        read = INPUT_SCALE * torch.cat([start.expand_as(inputs[:1]), inputs[:-1]])
        with torch.autocast("cpu", torch.bfloat16):
            return self.output(self.lstm(read)[0])
