"""What the gate sees beyond a version's own test sentences."""

import uuid

import pytest

from najimi.conversion.base import packaged_id
from najimi.evaluation.report import Outputs, build_comparison
from najimi.evaluation.schema import Everyday
from najimi.export import Evidence, Manifest, write_export
from tests.evaluation.weighted import APPROVAL, corrected_by_weights
from tests.service.harness import ok, on_one_backend, refused

FIRST = {"reading": "きしゃがはしをわたる", "text": "貴社が端を渡る"}
SECOND = {"reading": "りんぎしょのけっさい", "text": "稟議書の決裁"}

pytestmark = on_one_backend


@pytest.fixture
def name(api):
    ok(api.put(f"/v1/aliases/{(name := uuid.uuid4().hex)}", json={"model": "base"}))
    yield name
    ok(api.delete(f"/v1/aliases/{name}"))


def promote(api, name, model, **fields):
    return api.put(f"/v1/aliases/{name}", json={"model": model, **fields})


def correct(api, parent, *corrections):
    return api.train(None, "correct", parent=parent, params={"corrections": corrections})


def test_a_version_that_forgets_what_is_served_is_refused(api, name, version, guard):
    ok(promote(api, name, version))
    kitchen = api.upload("鍋に湯を沸かします。\n塩を少し入れます。\n")["id"]
    other = api.train(kitchen, test_corpus_id=guard)
    refusal = refused(promote(api, name, other), 409, "as the parent")
    (reason,) = (each for each in refusal["reasons"] if each["rule"] == "max_served_loss")
    old, new = (refusal["served_tests"][side]["errors"] for side in ("old", "new"))
    assert (reason["limit"], new > old) == (0.1, True)
    assert reason["examples"]
    assert ok(promote(api, name, other, policy={}))["gate"]["served_tests"] is None


def test_a_small_step_does_not_hide_the_drift_before_it(api, name, wrecked):
    ok(promote(api, name, wrecked, force=True))
    step = correct(api, name, {"reading": "てんき", "text": api.first("てんき", model=wrecked)})
    refusal = refused(promote(api, name, step), 409, "Against its base")
    (reason,) = refusal["reasons"]
    assert (reason["rule"], reason["value"]) == ("max_drift", refusal["drift"]["broken_share"])
    assert refusal["report"]["everyday"]["broken_sentences"] == 0
    ok(api.delete(f"/v1/models/{step}"))


def test_a_correction_of_a_lone_word_passes_with_a_warning(api, name):
    lone = correct(api, name, {"reading": "けっさい", "text": "決裁"})
    report = ok(promote(api, name, lone))["gate"]["report"]
    assert "applies everywhere" in report["warnings"][0]
    assert report["everyday"] == api.read(f"/v1/models/{lone}/report")["everyday"]


def test_the_second_of_two_corrections_is_told_how_to_keep_both(api, name):
    first, second = (correct(api, name, each) for each in (FIRST, SECOND))
    ok(promote(api, name, first))
    remedy = refused(promote(api, name, second), 409, "To keep both")["remedy"]
    both = api.wait(ok(api.post("/v1/jobs", json=remedy))["id"])["model_id"]
    ok(promote(api, name, both))
    for each in (FIRST, SECOND):
        assert api.first(each["reading"], model=name) == each["text"]

    route = f"/v1/aliases/{name}/pins"
    pins = api.every(route, limit=1)
    assert [pin["text"] for pin in pins] == [FIRST["text"], SECOND["text"]]
    ok(api.delete(f"{route}/{pins[0]['id']}"))
    refused(api.delete(f"{route}/{pins[0]['id']}"), 404, "has no pin")
    assert api.every(route) == pins[1:]
    assert api.first(FIRST["reading"], model=name) == FIRST["text"]
    assert FIRST["text"] in api.read(f"/v1/aliases/{name}/history")["items"][0]["note"]
    ok(promote(api, name, second))


def test_an_export_corrected_by_weights_is_measured_again_and_refused(api, name, pruned, tmp_path):
    stale = build_comparison(Outputs("old", []), Outputs("new", []), [])
    counts = {"right_sentences": 554, "broken_sentences": 1, "broken_share": 1 / 554}
    stale.report.everyday = Everyday(**counts, same_base=True)
    facts = {"name": None, "notes": "", "parent": None, "params": {}, "changed": True}
    manifest = Manifest(id="ver_1", method="correct", packaged_base=packaged_id(), **facts)
    files = corrected_by_weights(pruned, *APPROVAL).model.save(tmp_path)
    file = write_export(tmp_path / "old.najimi", manifest, files, Evidence(stale).save(tmp_path))
    version = ok(api.post("/v1/models/import", content=file.read_bytes()))["id"]
    everyday = api.read(f"/v1/models/{version}/report")["everyday"]
    (reason,) = refused(promote(api, name, version), 409, "end in a like-sounding")["reasons"]
    assert reason["value"] == everyday["broken_share"] > 0.2
    ok(api.delete(f"/v1/models/{version}"))
