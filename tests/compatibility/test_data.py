"""What each release stored must open whole in this one."""

import json
import shutil
from pathlib import Path

import pytest

from app.service.versions import aliases
from najimi import __version__, grammar
from najimi.conversion.base import read_base
from najimi.conversion.converter import Converter
from tests.service.harness import (
    TERM,
    TERM_READING,
    finished,
    ok,
    opened,
    refused,
    serving,
    small_base,
)

HERE = Path(__file__).parent
RELEASES = sorted(path.parent for path in HERE.glob("*/data"))


def kept(old, new):
    """`new` without the fields that later releases have added."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {name: kept(old[name], new[name]) for name in old if name in new}
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return list(map(kept, old, new))
    return new


@pytest.mark.parametrize("source", ["folder", "backup"])
@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_all_that_a_release_stored_is_still_there(release, source, tmp_path, request):
    expected, settings = json.loads((release / "expected.json").read_text()), {}
    if source == "folder":
        shutil.copytree(release / "data", tmp_path / "najimi-data")
    else:
        settings["database_url"] = request.getfixturevalue("postgres").new_database()
        finished(tmp_path, "restore", release / "backup.zip", **settings)
        small_base(tmp_path, **settings)
    with serving(tmp_path, **settings) as api:
        assert api.get("/v1/models").status_code == 401
        api.headers["Authorization"] = f"Bearer {expected['key']}"
        for path, reply in expected["replies"].items():
            assert kept(reply, ok(api.get(path))) == reply, path
        for body, text in expected["conversions"]:
            assert api.first(**body) == text
        policy = api.read("/v1/aliases/default")["policy"]
        assert (policy["max_served_loss"], policy["max_drift"]) == (None, None)
        for version in api.every("/v1/models"):
            assert api.first("てんき", model=version["id"]) == "天気"
            if version["parent"]:
                report = api.read(f"/v1/models/{version['id']}/report")
                assert report["test_verdict"] == (
                    "better" if report["mixed"] else report["verdict"]
                )
                # 0.2.0 kept the corpus's own counts, and too few sentences have 責了.
                term = "せきりょう\t責了\t" if release.name == "0.1.0" else "しょこう\t初校\t"
                assert term in api.get(f"/v1/models/{version['id']}/dictionary").text
        imported = api.post("/v1/models/import", content=(release / "version.najimi").read_bytes())
        corpus = api.every("/v1/corpora")[-1]["id"]
        for model in (ok(imported)["id"], api.train(corpus, parent="default")):
            assert api.first(TERM_READING, model=model) == TERM
            assert "\t初校\t" in api.get(f"/v1/models/{model}/dictionary").text


@pytest.mark.parametrize("file", sorted(HERE.glob("*/toy.grammar")), ids=lambda f: f.parent.name)
def test_a_releases_grammar_and_packed_base_still_open(file):
    [(tree, _)] = grammar.parse(grammar.load(file), "猫 を 見る 。")
    assert [child.label for child in tree.children] == ["PP", "VB", "PU"]
    base = read_base(file.with_name("base"))
    base.verify()
    assert base.context and base.network and base.has_name_classes
    assert Converter(base).texts("てんき") == ["天気"]


def test_this_release_has_its_fixtures():
    assert HERE / __version__ in RELEASES, "Run python -m tests.compatibility.record."


def test_default_follows_a_new_base_and_old_versions_can_be_trained_again(tmp_path):
    release = HERE / "0.1.0"
    key = json.loads((release / "expected.json").read_text())["key"]
    shutil.copytree(release / "data", tmp_path / "najimi-data")
    with opened(tmp_path) as context:
        aliases.roll_back(context, "default")  # So that it serves the old base.
    with serving(tmp_path) as api:
        api.headers["Authorization"] = f"Bearer {key}"
        base, *old = api.every("/v1/models")
        assert base["aliases"] == ["base", "default"]
        assert api.read("/v1/aliases/default/history")["items"][0]["forced"] is False
        assert [version["on_old_base"] for version in (base, *old)] == [False, True, True, True]
        assert api.first("げらをわたす", user="hana") == "下良を渡す"

        served = {"url": api.base_url, "api_key": key}
        assert f"najimi retrain {old[1]['id']}" in finished(
            tmp_path, "models", old[1]["id"], **served
        )
        new = json.loads(finished(tmp_path, "retrain", old[1]["id"], "--json", **served))["model"]
        assert (new["parent"], new["on_old_base"]) == (base["id"], False)
        assert (new["method"], new["corpora"]) == (old[1]["method"], old[1]["corpora"])
        assert api.first(TERM_READING, model=new["id"]) == TERM
        refused(api.post("/v1/models/base/retrain"), 409, "was not trained here")


def test_corrections_of_0_2_0_can_be_made_again_as_rules(tmp_path):
    release = HERE / "0.2.0"
    shutil.copytree(release / "data", tmp_path / "najimi-data")
    with serving(tmp_path) as api:
        key = json.loads((release / "expected.json").read_text())["key"]
        api.headers["Authorization"] = f"Bearer {key}"
        [old] = [v["id"] for v in api.every("/v1/models") if v["has_old_corrections"]]
        new = api.train(None, "correct", parent=old, params={"remake": True})
        assert not api.read(f"/v1/models/{new}")["has_old_corrections"]
        for reading, text in (("きしゃのけんです", "貴社の件です"), (TERM_READING, TERM)):
            assert api.first(reading, model=new) == text
