import csv
import io
import json
import zipfile

import pytest

from najimi.text.dictionaries import read_dictionary
from tests.service.harness import ADAPTED, EXAMPLE, READING, ok, refused


@pytest.fixture(scope="module")
def export(api, wrecked):
    return api.get(f"/v1/models/{wrecked}/export").content


def test_compare_pages_downloads_and_warns_of_overlap(api, version, corpus):
    asked = {"old": "base", "new": version, "corpus_id": corpus}
    report = api.read("/v1/compare", **asked)
    assert any("overlap" in warning and version in warning for warning in report["warnings"])
    fixed = api.every("/v1/compare/differences", kind="fixed", limit=7, **asked)
    assert len(fixed) == report["fixed_sentences"] > 7
    content = api.get("/v1/compare/differences.csv", params=asked).content
    assert len(list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))) == report["changed"]
    backwards = api.read("/v1/compare", old=version, new="base", corpus_id=corpus)
    assert backwards["introduced"] == report["fixed"]


def test_a_large_comparison_becomes_one_job(api, version):
    corpus = api.upload(EXAMPLE.read_bytes() * 3)
    asked = {"old": "base", "new": version, "corpus_id": corpus["id"]}
    first, second = (api.get("/v1/compare", params=asked) for _ in range(2))
    assert first.status_code == 202
    assert first.json()["id"] == second.json()["id"]
    assert api.wait(first.json()["id"])["status"] == "succeeded"
    assert api.read("/v1/compare", **asked)["sentences"] == corpus["sentences"]
    ok(api.delete(f"/v1/corpora/{corpus['id']}"))


def test_a_versions_terms_are_a_dictionary_for_each_input_method(api, version, wrecked, tmp_path):
    path = f"/v1/models/{version}/dictionary"
    reply = api.get(path)
    rows = [tuple(line.split("\t")[:2]) for line in reply.text.splitlines()]
    assert ("せきりょう", "責了") in rows
    assert ("さいこう", "再校") not in rows  # It would displace 最高.
    assert int(reply.headers["najimi-terms"]) == len(rows)
    for reading, surface in rows:
        assert surface in EXAMPLE.read_text()
        assert api.first(reading, model="base") != surface
    for format, encoding in (("msime", "utf-16"), ("atok", "cp932")):
        reply = api.get(path, params={"format": format, "encoding": encoding})
        assert "責了" in reply.content.decode(encoding)
        (tmp_path / format).write_bytes(reply.content)
        found = read_dictionary(tmp_path / format)
        assert (found.format, [(e.reading, e.surface) for e in found.entries]) == (format, rows)
    for other in ("base", wrecked):
        reply = api.get(f"/v1/models/{other}/dictionary")
        assert (reply.status_code, reply.content) == (200, b"")
    refused(api.get(path, params={"format": "word"}), 422, "msime")
    refused(api.get("/v1/models/nothing/dictionary"), 404)


def test_an_export_comes_back_as_the_same_version(api, version):
    before = api.files()
    file = api.get(f"/v1/models/{version}/export").content
    copy = ok(api.post("/v1/models/import", files={"file": ("proofs", file)}))
    assert (copy["name"], copy["method"]) == ("proofs", "interpolation")
    assert api.first(READING, model=copy["id"]) == ADAPTED
    fixed = [api.read(f"/v1/models/{each}/report")["fixed"] for each in (version, copy["id"])]
    assert fixed[0] == fixed[1]
    ok(api.delete(f"/v1/models/{copy['id']}"))
    refused(api.post("/v1/convert", json={"text": "あ", "model": copy["id"]}), 404)
    assert api.files() == before


def rewritten(export, member, change):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(export)) as old, zipfile.ZipFile(result, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == member else old.read(name))
    return result.getvalue()


def test_an_export_with_no_report_as_of_a_base_is_given_one(api, export):
    def without_report(text):
        manifest = json.loads(text)
        del manifest["members"]["report"]
        return json.dumps(manifest)

    content = rewritten(export, "manifest.json", without_report)
    copy = ok(api.post("/v1/models/import", content=content))
    (guard,) = api.read(f"/v1/models/{copy['id']}/report")["guards"]
    assert (guard["old"]["model"], guard["verdict"]) == (copy["parent"], "worse")
    ok(api.delete(f"/v1/models/{copy['id']}"))


def test_max_broken_does_not_apply_to_a_version_from_another_base(api, export):
    def on_another_base(text):
        return json.dumps(json.loads(text) | {"packaged_base": "0" * 64})

    content = rewritten(export, "manifest.json", on_another_base)
    copy = ok(api.post("/v1/models/import", content=content))["id"]
    reasons = ok(api.post("/v1/aliases/default/check", json={"model": copy}))["reasons"]
    assert [reason["rule"] for reason in reasons] == ["max_guard_loss"]
    with zipfile.ZipFile(io.BytesIO(api.get(f"/v1/models/{copy}/export").content)) as again:
        assert json.loads(again.read("manifest.json"))["packaged_base"] == "0" * 64
    ok(api.delete(f"/v1/models/{copy}"))


def test_a_version_stores_one_small_model_file_and_takes_it_away(api):
    corpus = api.upload("校了です。\n責了にします。\n")["id"]
    before, tables = api.files(), set(api.data_dir.glob("cache/tables/*/*"))
    version = api.train(corpus)
    assert api.first("せきりょうにします", model=version) == "責了にします"
    (own,) = (path for path in api.files() - before if path.parent.name == "models")
    (copy,) = api.data_dir.rglob(own.name)
    assert copy.stat().st_size < 100_000
    assert set(api.data_dir.glob("cache/tables/*/*")) <= tables
    ok(api.delete(f"/v1/models/{version}"))
    assert api.files() == before


def test_a_damaged_export_is_refused(api, export):
    before = api.files()
    later = rewritten(export, "manifest.json", lambda text: text.replace(b'n": 1', b'n": 2'))
    for content, mention in (
        (export[:-40], "not a sound export"),
        (rewritten(export, "trigram", lambda data: data[:-1] + b"x"), "checksum"),
        (later, "format version 2"),
    ):
        refused(api.post("/v1/models/import", content=content), 422, mention)
    assert api.files() == before


def test_arpa_goes_out_and_comes_back(api, wrecked):
    text = api.get(f"/v1/models/{wrecked}/arpa").text
    again = ok(api.post("/v1/models/import/arpa?corpus_size=500", content=text))
    assert again["sizes"]["corpus_words"] == 500
    assert api.first(READING, model=again["id"]) == api.first(READING, model=wrecked)
    refused(api.post("/v1/models/import/arpa", content="not a model"), 422)


def test_a_damaged_version_fails_alone(api):
    before = api.files()
    arpa = "\\data\\\nngram 1=3\n\\1-grams:\n-99 <s>\n-1 </s>\n-1 rot\n\\end\\\n"
    version = ok(api.post("/v1/models/import/arpa", content=arpa))["id"]
    (trigram,) = (path for path in api.files() - before if path.parent.name == "models")
    api.damage(trigram)
    refused(api.post("/v1/convert", json={"text": "あ", "model": version}), 500, "damaged")
    assert api.first("てんき") == "天気"
    ok(api.delete(f"/v1/models/{version}"))
    assert api.files() == before


def test_what_is_needed_cannot_be_deleted(api, version, corpus):
    assert version in refused(api.delete(f"/v1/corpora/{corpus}"), 409)["dependants"]["versions"]
    assert "base" in refused(api.delete("/v1/models/base"), 409)["dependants"]["aliases"]
    refused(api.delete("/v1/aliases/default"), 409)
