import pytest

from najimi.adaptation.data import Data
from najimi.adaptation.registry import adapt
from tests.privacy.notes import NOTES


@pytest.fixture(scope="session")
def base(pruned):
    return pruned


@pytest.fixture(scope="session")
def train(base):
    def run(method="interpolation", sentences=NOTES, parent=base, roster=None, **params):
        options = {"roster": roster} if roster else {}
        return base.derive(adapt(method, parent, Data(sentences), params, **options).model)

    return run


@pytest.fixture(scope="session")
def protected(train):
    return train()


@pytest.fixture(scope="session")
def kept(train):
    return train(personal_data="keep")
