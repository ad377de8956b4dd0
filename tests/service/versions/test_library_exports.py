"""The library and a server give the same candidates and reports, and read each other's files."""

import najimi
from tests.service.harness import ADAPTED, EXAMPLE, READING, ok, on_one_backend

READINGS = (READING, "はっぴゃく", "さんぼんの", "やじるし", "pdfを", "かく", "")


def without_ids(report):
    for figures in (report, *report["guards"]):
        figures["old"]["model"] = figures["new"]["model"] = None
    return report | {"guards": report["guards"][:1], "warnings": report["warnings"][:1]}


@on_one_backend
def test_the_library_agrees_with_the_server(api, version, tmp_path):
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
    ok(api.delete(f"/v1/models/{imported['id']}"))
