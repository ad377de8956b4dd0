"""Learning from one user's choices, as a small layer on top of any version.

    choice --study--> Lesson --Profile.learn--> Profile --converter--> PersonalConverter

A lesson depends on the shared version and on the choice, never on what the user taught before.
A profile is the lessons replayed in order, with no search. So lessons can be stored, every process
arrives at the same profile, and leaving one out gives exactly the profile that never saw it.
"""

from app.adapt.online.glossary import Glossary
from app.adapt.online.lesson import Choice, Lesson, study
from app.adapt.online.personal import PersonalConverter
from app.adapt.online.preferences import Rates
from app.adapt.online.profile import Profile

__all__ = ["Choice", "Glossary", "Lesson", "PersonalConverter", "Profile", "Rates", "study"]
