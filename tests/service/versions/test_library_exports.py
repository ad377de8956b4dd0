"""The library and a server give the same candidates and reports, and read each other's files."""

import pytest

import najimi
from tests.service.harness import ADAPTED, EXAMPLE, READING, ok, serving

READINGS = (READING, "はっぴゃく", "さんぼんの", "やじるし", "pdfを", "かく", "")


def without_ids(report):
    for figures in (report, *report["guards"]):
        figures["old"]["model"] = figures["new"]["model"] = None
    return report | {"warnings": report["warnings"][:1]}


@pytest.fixture
def api(tmp_path):
    """On the packaged base, which the library has."""
    with serving(tmp_path) as client:
        yield client


def test_the_library_agrees_with_the_server(api, tmp_path):
    version = api.train(api.upload(EXAMPLE.read_bytes())["id"])
    exported = tmp_path / "served.najimi"
    exported.write_bytes(api.get(f"/v1/models/{version}/export").content)
    result = najimi.adapt(EXAMPLE, "interpolation")
    imported = ok(api.post("/v1/models/import", content=result.save(tmp_path / "own").read_bytes()))
    assert api.first(READING, model=imported["id"]) == ADAPTED
    served_report = api.read(f"/v1/models/{version}/report")
    assert without_ids(result.report.model_dump(mode="json")) == without_ids(served_report)
    for model, converter in (("base", najimi.load()), (version, najimi.load(exported))):
        for mode in ("lattice", "rescore"):
            body = {"texts": READINGS, "model": model, "context": "手紙を", "mode": mode}
            results = ok(api.post("/v1/convert/batch", json=body))["results"]
            served = [[found["text"] for found in row["candidates"]] for row in results]
            assert served == [converter.texts(r, 10, context="手紙を", mode=mode) for r in READINGS]
