from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from app.service.context import Context
from app.service.ops.startup import open_context
from app.service.schemas import Paging
from app.service.users import dictionaries, feedback, users
from app.service.users.user_schemas import EntryPaging, Feedback, NewEntry
from app.settings import Settings
from app.store.user_tables import TEAM, EventRow
from najimi.adaptation.online import Choice, make_update


def first(context, user, reading):
    return context.conversions.target(None, user).converter.texts(reading)[0]


def test_concurrent_writers_and_a_second_reader(tmp_path, postgres):
    database_url = postgres.new_database()
    settings = Settings(data_dir=tmp_path, database_url=database_url, redis_url=None, blob_url=None)
    with closing(open_context(settings)) as writer, closing(Context(settings)) as reader:

        def teach(number):
            choice = Feedback(reading=f"ばんごう{number % 8}", text=f"第{number % 8}号")
            event = feedback.add(writer, "hana", choice, f"key {number % 8}")
            assert first(reader, "hana", choice.reading) == choice.text
            return event.id

        with ThreadPoolExecutor(8) as pool:
            ids = list(pool.map(teach, range(24)))
        assert len(set(ids)) == users.get(reader, "hana").events == 8
        feedback.delete(writer, "hana", ids[0])
        assert first(reader, "hana", "ばんごう0") != "第0号"

        dictionaries.add(writer, TEAM, NewEntry(reading="ぽち", surface="歩知"))
        assert len(dictionaries.page(reader, TEAM, EntryPaging(prefix="ぽ")).items) == 1
        assert first(reader, "no\0body", "ぽち") == first(reader, "hana", "ぽち") == "歩知"
        assert [user.name for user in users.page(reader, Paging()).items] == ["hana"]
        users.erase(writer, "hana")
        assert feedback.page(reader, "hana", Paging()).items == []
        assert first(reader, "hana", "ばんごう1") == first(reader, None, "ばんごう1")


def test_a_long_context_is_scored_whole_and_stored_short(tmp_path, postgres):
    database_url = postgres.new_database()
    settings = Settings(data_dir=tmp_path, database_url=database_url, redis_url=None, blob_url=None)
    left = "銀行の口座からカードの代金を支払うので、それについてはこちらのほうで"
    with closing(open_context(settings)) as context:
        event = feedback.add(
            context, "hana", Feedback(reading="けっさい", text="決裁", context=left)
        )
        with context.database.read() as session:
            stored = session.get(EventRow, event.id).lesson
        shared = context.conversions.version(None).converter
    whole, short = (
        make_update(shared, Choice("けっさい", "決裁", each, event.offered)).dumps()
        for each in (left, left[-16:])
    )
    assert event.context == left[-16:]
    assert stored == whole != short
