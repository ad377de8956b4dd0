import pytest

from app.adapt.online import Choice, Profile, study
from app.convert.base import base_converter
from app.text.dictionaries import make_entry


@pytest.fixture(scope="session")
def base():
    return base_converter()


@pytest.fixture
def personal(base):
    """Makes the converter of a user who has made these picks and added these words."""

    def make(picks=(), words=()):
        profile = Profile()
        profile.add_words([make_entry(*fields) for fields in words])
        for pick in picks:
            profile.learn(study(base, Choice(*pick)))
        return profile.converter(base)

    return make
