import pytest

from najimi.adaptation.online import Choice, Profile, make_update
from najimi.conversion.base import base_converter
from najimi.text.dictionaries import make_entry


class User:
    """A profile on the packaged base."""

    def __init__(self, team=None):
        self.shared = base_converter()
        self.profile = Profile(team)
        self.pins = None

    @property
    def converter(self):
        return self.profile.converter(self.shared, self.pins)

    def picks(self, reading, text, context=""):
        self.profile.learn(make_update(self.shared, Choice(reading, text, context)))

    def confirms(self, reading, text, context=""):
        """As a client that says what it offered. `picks` leaves that to the replay."""
        choice = Choice(reading, text, context, self.first(reading, context))
        words = self.converter.user.dictionary_words(reading, text)
        self.profile.learn(make_update(self.shared, choice, dictionary_words=words))

    def adds(self, *fields):
        self.profile.add_words([make_entry(*fields)])

    def first(self, reading, context=""):
        return self.converter.texts(reading, context=context)[0]

    def offered(self, reading):
        return self.converter.texts(reading, 100)


@pytest.fixture
def user():
    return User()


@pytest.fixture(scope="session")
def new_user():
    return User
