"""Redaction, the roster and erasure, on a server whose every byte can be searched."""

import gzip
import io
import random
import zipfile
from contextlib import suppress
from datetime import timedelta

import pytest
from sqlalchemy import insert, update

from app.service.ops import housekeeping
from app.service.users import users
from app.store.tables import now
from app.store.user_tables import EventRow, touch
from tests.privacy.notes import AS_TSV, MARKED, PHONE, TERM, UNMARKED
from tests.service.harness import finished, make_key, ok, opened, refused, serving, small_base


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    """Its temporary files are in its own folder, and so is its log."""
    folder = tmp_path_factory.mktemp("private")
    small_base(folder)
    (folder / "tmp").mkdir()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TMPDIR", str(folder / "tmp"))
        with serving(folder, max_redacted_bytes=3 << 20, log_level="debug") as client:
            client.headers["Authorization"] = f"Bearer {make_key(folder, 'admin')}"
            yield client


def files_with(folder, *texts):
    """Those that hold any of the texts: as UTF-8, as JSON escapes it, or compressed."""
    needles = [form for text in texts for form in (text.encode(), text.encode("unicode_escape"))]
    found = []
    for path in filter(lambda path: path.is_file(), folder.rglob("*")):
        with suppress(FileNotFoundError):
            content = path.read_bytes()
            content = gzip.decompress(content) if content.startswith(b"\x1f\x8b") else content
            found += [path.name] * any(needle in content for needle in needles)
    return found


def zipped(name, content):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr(name, content)
    return file.getvalue()


def predicted(api, word, model):
    body = {"text": word.reading[:3], "model": model, "n_best": 20}
    return word.surface in "".join(
        c["text"] for c in ok(api.post("/v1/predict", json=body))["candidates"]
    )


def test_a_redacted_upload_never_reaches_the_disk(api):
    name, folder = MARKED[0], api.data_dir.parent
    padded = AS_TSV + "\n" * (1 << 21)  # More than a form's parser holds in memory by itself.
    files = [
        ("file", (f"{name.surface}さん.zip", zipped("a.zip", zipped("b.tsv", padded)))),
        ("file", ("c.txt", "雨です。")),
    ]
    before = (folder / "tmp").stat().st_mtime_ns
    corpus = ok(api.post("/v1/corpora", params={"redact": True}, files=files))
    assert corpus["redacted"] == {"name": 16, "phone": 1, "email": 0, "address": 0, "id": 0}
    assert corpus["name"] == "●●さん.zip"
    texts = [item["text"] for item in api.read(f"/v1/corpora/{corpus['id']}/sentences")["items"]]
    assert "●●さんが退院した。" in texts
    assert (folder / "tmp").stat().st_mtime_ns == before
    assert not files_with(folder, *name, PHONE)
    assert files_with(folder, TERM.surface)
    ok(api.delete(f"/v1/corpora/{corpus['id']}"))


def test_redaction_that_cannot_be_kept_to_is_refused(api):
    refused(api.post("/v1/corpora?redact=true", content=bytes(4 << 20)), 413, "MAX_REDACTED_BYTES")
    refused(api.post("/v1/corpora", data={"redact": "true"}, files={"file": b"a b"}), 422, "query")


def test_the_roster_and_erasure_from_a_corpus_to_an_aliass_history(api, tmp_path):
    folder, fix = api.data_dir.parent, {"reading": "ぽちのこや", "text": "歩知の小屋"}
    corpus = api.upload(AS_TSV, name="内科の記録")["id"]
    test = api.upload("しんかぶつうがながびく\t心窩部痛が長引く\n")["id"]
    version = api.train(corpus, test_corpus_id=test, name="内科の記録")
    assert api.read(f"/v1/models/{version}")["personal_data_protection"] == "full"
    assert predicted(api, TERM, version) and predicted(api, UNMARKED, version)
    assert not predicted(api, MARKED[0], version)

    (roster := tmp_path / "roster.csv").write_text(f"氏名\n{UNMARKED.surface}\n", "cp932")
    where = "--url", str(api.base_url), "--key", api.headers["Authorization"].split()[1]
    assert finished(tmp_path, "roster", "set", roster, *where) == "Names on the roster: 1."
    assert not predicted(api, UNMARKED, version)
    assert UNMARKED.surface not in api.get(f"/v1/models/{version}/dictionary").text
    ok(api.delete("/v1/roster"))

    with zipfile.ZipFile(
        io.BytesIO(api.get(f"/v1/models/{version}/export?sentences=false").content)
    ) as bare:
        assert "test" not in bare.namelist()
        assert "長引く".encode() not in gzip.decompress(bare.read("report"))

    corrected = api.train(None, "correct", parent=version, params={"corrections": [fix]})
    ok(api.patch("/v1/aliases/default/policy", json={"allow_ties": False}))
    for model in (corrected, "base"):
        ok(api.put("/v1/aliases/default", json={"model": model, "force": True}))
    history = api.every("/v1/aliases/default/history")
    assert history[0]["key_name"] == "test"
    assert all(text in str(history) for text in (fix["text"], "長引く"))
    for path in (
        f"models/{corrected}",
        f"models/{version}",
        f"corpora/{corpus}",
        f"corpora/{test}",
    ):
        ok(api.delete(f"/v1/{path}"))
    assert not files_with(
        folder, *fix.values(), "長引く", "内科の記録", *TERM, *UNMARKED, *MARKED[0]
    )
    assert "Pins that went" in api.every("/v1/aliases/default/history")[0]["note"]


def test_an_erased_user_is_in_no_byte(api):
    api.teach("たまこ", "たまのすず", "多魔の鈴")
    ok(api.post("/v1/users/たまこ/dictionary", json={"reading": "みけ", "surface": "魅毛"}))
    assert files_with(api.data_dir, "多魔")
    ok(api.delete("/v1/users/たまこ"))
    assert not files_with(api.data_dir.parent, "たまこ", "多魔", "魅毛")


def add_events(context, owners, rng):
    with context.database.write() as session:
        for owner in set(owners):
            touch(session, owner)
        common = {"reading": "", "context": "", "model": "", "lesson": ""}
        rows = [
            {
                "id": f"{rng.random()}",
                "owner": owner,
                "number": n,
                "text": owner * rng.randint(1, 40),
            }
            for n, owner in enumerate(owners)
        ]
        session.execute(insert(EventRow), [row | common for row in rows])


def test_no_copy_stays_in_pages_that_rows_were_moved_from(tmp_path):
    rng, names = random.Random(0), [f"guest-{number:02}" for number in range(12)]
    with opened(tmp_path) as context:
        add_events(context, rng.choices(names, k=3_000), rng)
        for name in names:
            users.erase(context, name)
            assert not files_with(tmp_path, name)


def test_feedback_is_kept_only_as_long_as_the_setting_says(tmp_path):
    with opened(tmp_path, feedback_days=30) as context:
        add_events(context, ["early", "late"], random.Random(0))
        with context.database.write() as session:
            aged = update(EventRow).values(created_at=now() - timedelta(days=31), text="古い文")
            session.execute(aged.filter_by(owner="early"))
        housekeeping.sweep(context)
        assert [users.get(context, name).events for name in ("early", "late")] == [0, 1]
    assert not files_with(tmp_path, "古い文")
