import pytest

from najimi import grammar
from tests.grammar.toy import treebank


@pytest.fixture(scope="session")
def background():
    return grammar.train(treebank(200, seed=1))


@pytest.fixture(scope="session")
def adapted(background):
    return grammar.adapt(background, treebank(150, seed=2, flat=True), weight=0.01)
