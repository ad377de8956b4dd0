from contextlib import closing

import pytest

from app.service.ops.startup import open_context
from app.service.users import dictionaries, feedback, profiles, team_dictionary
from app.service.users.user_schemas import Feedback, NewEntry
from app.settings import Settings
from app.store.user_tables import TEAM
from najimi.text.limits import LimitError

CAPACITY = 100_000


@pytest.fixture(scope="module")
def context(tmp_path_factory):
    urls = dict.fromkeys(("database_url", "redis_url", "blob_url"))
    limits = {"user_cache_bytes": CAPACITY, "max_dictionary_entries": 8}
    settings = Settings(data_dir=tmp_path_factory.mktemp("profiles"), **limits, **urls)
    with closing(open_context(settings)) as context:
        yield context


def first(context, user, reading):
    return context.conversions.target(None, user).converter.texts(reading)[0]


def test_memory_stays_bounded_and_a_dropped_user_comes_back(context):
    for number in range(30):
        feedback.add(context, f"u{number}", Feedback(reading="ばんごう", text=f"第{number}号"))
        assert first(context, f"u{number}", "ばんごう") == f"第{number}号"
        assert context.profiles.size <= CAPACITY
    assert 1 < len(context.profiles) < 30
    assert first(context, "u0", "ばんごう") == "第0号"


def test_a_held_user_reads_only_new_events(context, monkeypatch):
    read, loads = [], profiles.Update.loads
    monkeypatch.setattr(profiles.Update, "loads", lambda text: read.append(text) or loads(text))
    for number in range(5):
        feedback.add(context, "steady", Feedback(reading="ばんごう", text=f"第{number}号"))
        first(context, "steady", "ばんごう")
    assert len(read) == 5


def test_team_words_survive_their_lexicon_being_built_anew(context, monkeypatch):
    monkeypatch.setattr(team_dictionary, "MANY_ENTRIES", 0)
    dictionaries.add(context, "member", NewEntry(reading="たまきち", surface="珠吉"))
    for kana in "かきくけこさしす":
        dictionaries.add(context, TEAM, NewEntry(reading=f"ぽよぽよ{kana}", surface=f"歩余{kana}"))
        converted = first(context, "member", f"ぽよぽよかとぽよぽよ{kana}とたまきち")
        assert converted == f"歩余かと歩余{kana}と珠吉"
    with pytest.raises(LimitError, match="NAJIMI_MAX_DICTIONARY_ENTRIES"):
        dictionaries.add(context, TEAM, NewEntry(reading="ぽち", surface="歩知"))
