"""Learning from one user's choices, as a small layer on top of any version.

    choice --make_update--> Update --Profile.learn--> Profile --converter--> Converter

An update depends on the shared version and on the choice, which says what was offered.
A profile is the updates replayed in order, with no search. So updates can be stored, every process
arrives at the same profile, and leaving one out gives exactly the profile that never saw it.
"""

from najimi.adaptation.online.personal import Memory, PersonalConverter
from najimi.adaptation.online.pins import Pins
from najimi.adaptation.online.preferences import Rates
from najimi.adaptation.online.profile import Profile
from najimi.adaptation.online.update import Choice, Update, make_update
from najimi.adaptation.online.user_dictionary import UserDictionary

__all__ = [
    "Choice",
    "Memory",
    "PersonalConverter",
    "Pins",
    "Profile",
    "Rates",
    "Update",
    "UserDictionary",
    "make_update",
]
