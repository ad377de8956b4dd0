from itertools import islice, permutations

import pytest

from tests.service.harness import EXAMPLE, small_base


@pytest.fixture
def folder(tmp_path):
    """A single machine with a small base."""
    small_base(tmp_path)
    return tmp_path


@pytest.fixture
def shared(cluster, tmp_path):
    """The settings of a cluster with a small base, and a lease that lapses soon."""
    small_base(tmp_path / "setup", **cluster)
    return cluster | {"lease_seconds": 3}


@pytest.fixture(scope="session")
def long_corpus():
    """Enough distinct sentences that a job on them can be interrupted."""
    pairs = permutations(EXAMPLE.read_text().split(), 2)
    return "".join(f"{a.rstrip('。')}、{b}\n" for a, b in islice(pairs, 0, None, 8))
