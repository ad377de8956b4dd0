"""What every test of a trigram needs."""

import itertools

import numpy as np
from hypothesis import strategies as st

from najimi.lm.ngrams import pack

corpora = st.lists(st.lists(st.sampled_from("abcdefg"), max_size=6), min_size=1, max_size=25)


def probability(model, *tokens):
    """P(last token | the others)."""
    ids = [np.array([model.vocabulary.ids[token]]) for token in tokens]
    return float(np.exp(model.lookup(pack(*ids), len(ids) - 1))[0])


def assert_normalised(model):
    size = len(model.vocabulary)
    for level in range(3):
        keys = pack(*np.array(list(itertools.product(range(size), repeat=level + 1))).T)
        totals = np.exp(model.lookup(keys, level)).reshape(-1, size).sum(axis=1)
        np.testing.assert_allclose(totals, 1, atol=1e-4)
