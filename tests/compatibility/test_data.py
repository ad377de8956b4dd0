"""What each release stored must open whole in this one."""

import json
import shutil
from pathlib import Path

import pytest

from tests.service.harness import TERM, TERM_READING, finished, ok, serving, small_base

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/data"))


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
        for version in api.every("/v1/models"):
            assert api.first("てんき", model=version["id"]) == "天気"
        imported = api.post("/v1/models/import", content=(release / "version.najimi").read_bytes())
        corpus = api.every("/v1/corpora")[-1]["id"]
        for model in (ok(imported)["id"], api.train(corpus, parent="default")):
            assert api.first(TERM_READING, model=model) == TERM
