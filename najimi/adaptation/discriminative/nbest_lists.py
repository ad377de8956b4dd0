"""N-best lists as one sparse matrix: what boosting, the perceptron and MSR learn from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy  # Its subpackages load on first use, which spares a server that only converts.

from najimi.adaptation.discriminative.features import DIFFERENCE, differences, name_of
from najimi.conversion.analysis.segmentation import Analysis
from najimi.conversion.converter import Converter
from najimi.conversion.dictionary.system import COST_PER_NAT
from najimi.conversion.hashing import join_keys
from najimi.conversion.options import Options
from najimi.conversion.reranking.ranker import Ranker
from najimi.conversion.search.beam import Beam
from najimi.conversion.search.decoder import Paths, Query
from najimi.conversion.search.nbest import PATH
from najimi.conversion.token_names import TokenNames
from najimi.evaluation.scores import errors_of_each
from najimi.lm.arrayfile import Array
from najimi.progress import Progress
from najimi.text.sentence import Sentence
from najimi.threads import in_threads


class Example(NamedTuple):
    sentence: Sentence
    analysis: Analysis | None = None


Fold = tuple[Converter, Sequence[Example]]


class Rows(NamedTuple):
    """A compressed sparse matrix, as a kernel can take it."""

    starts: Array
    indices: Array
    values: Array

    @classmethod
    def of(cls, matrix: Any) -> "Rows":
        starts, indices = (
            matrix.indptr.astype(np.int64),
            matrix.indices.astype(np.int32, copy=False),
        )
        return cls(starts, indices, matrix.data.astype(np.int16, copy=False))


@dataclass(frozen=True, eq=False)
class Lists:
    """List i holds candidates starts[i] to starts[i + 1], and `matrix` has a row for each.

    Only differences within a list can change its ranking, so a row counts features against the
    list's first candidate. That leaves about a tenth of them.
    """

    starts: Array
    scores: Array
    errors: Array
    matrix: Any
    features: Sequence[tuple[int, int]] | Array = ()
    names: TokenNames | None = None

    def __len__(self) -> int:
        return len(self.starts) - 1

    @cached_property
    def owner(self) -> Array:
        """Each candidate's list."""
        return np.repeat(np.arange(len(self), dtype=np.int32), np.diff(self.starts))

    @cached_property
    def targets(self) -> Array:
        """Each list's candidate with the fewest errors; among those, the best scored."""
        return np.lexsort([-self.scores, self.errors, self.owner])[self.starts[:-1]]

    @property
    def is_worse(self) -> Array:
        """Whether each candidate has more errors than its list's target."""
        worse: Array = self.errors > self.errors[self.targets][self.owner]
        return worse

    def risk(self, weights: Array) -> int:
        """The errors of the candidates that these weights choose (Gao et al., equation 9)."""
        ranked = np.lexsort([-(self.scores + self.matrix @ weights), self.owner])
        return int(self.errors[ranked[self.starts[:-1]]].sum())

    def named(self, weights: Array) -> dict[str, dict[str, float]]:
        """The weights that are not zero, as they are stored."""
        names, used = self.names or TokenNames(), np.flatnonzero(weights)
        named: dict[str, dict[str, float]] = {}
        features = np.asarray(self.features)[used].tolist()
        for (first, second), weight in zip(features, weights[used].tolist(), strict=True):
            kind, name = name_of(first, second, names)
            named.setdefault(kind, {})[name] = weight
        return named


class Listing(NamedTuple):
    n_best: int
    reference: bool = False  # Whether the right answer joins a list that lacks it.
    classes: bool = False  # Whether pairs of connection classes are features too.


def generate_lists(folds: Iterable[Fold], listing: Listing, progress: Progress) -> Lists:
    """Convert each fold's examples with its converter."""
    names = TokenNames()
    work = [(converter, example) for converter, examples in folds for example in examples]
    rows = in_threads(
        lambda item: _list(*item, listing, names), work, progress, "Listing candidates"
    )
    scores, errors, cells = map(list, zip(*rows, strict=True))
    del rows  # So that `_matrix` can let the cells go.
    starts = np.cumsum([0, *map(len, scores)])
    matrix, features = _matrix(cells, starts)
    return Lists(starts, np.concatenate(scores), np.concatenate(errors), matrix, features, names)


class _List(NamedTuple):
    scores: Array
    errors: Array
    cells: Array


def _list(converter: Converter, example: Example, listing: Listing, names: TokenNames) -> _List:
    sentence, analysis = example
    request = converter.request(sentence.reading or "", Options())
    query, ranker = request.query, request.ranker
    paths = ranker.best_paths(
        query._replace(beam=Beam.for_lists(len(query.reading))), listing.n_best
    )
    names.note(ranker.scorer, query.reading, paths)
    wrong = errors_of_each(paths.texts(), sentence)
    if listing.reference and wrong.min() and analysis and len(analysis.path):
        names.update(zip(analysis.path["key"].tolist(), analysis.tokens, strict=True))
        paths, wrong = _with_path(ranker, query, paths, analysis.path), np.append(wrong, 0)
    scores = paths.found["total"] / -COST_PER_NAT
    return _List(scores, wrong, differences(paths, query.edges, listing.classes))


def _with_path(ranker: Ranker, query: Query, paths: Paths, path: Array) -> Paths:
    extra = ranker.scored(query, Paths(np.array([(0, 0, len(path), 0)], PATH), path, ""))
    extra.found["end"] += len(paths.steps)
    found, steps = (
        np.frombuffer(a.tobytes() + b.tobytes(), a.dtype)
        for a, b in ((paths.found, extra.found), (paths.steps, path))
    )
    return Paths(found, steps, paths.text)


def _matrix(cells: list[Array], starts: Array) -> tuple[Any, Array]:
    sizes = [len(part) for part in cells]
    every = np.frombuffer(b"".join(part.tobytes() for part in cells), DIFFERENCE)
    cells.clear()
    rows = np.repeat(starts[:-1].astype(np.int32), sizes) + every["candidate"]
    keys = join_keys(every["first"], every["second"])
    _, example, columns = np.unique(keys, return_index=True, return_inverse=True)
    shape = starts[-1], len(example)
    matrix = scipy.sparse.csr_array((every["sign"].astype(np.int16), (rows, columns)), shape=shape)
    matrix.eliminate_zeros()
    return matrix, np.stack([every["first"][example], every["second"][example]], axis=1)
