from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from app.service.context import Context
from app.service.ops.startup import open_context
from app.service.schemas import Paging
from app.service.users import dictionaries, feedback, users
from app.service.users.user_schemas import EntryPaging, Feedback, NewEntry
from app.settings import Settings
from app.store.user_tables import TEAM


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
