"""Clients that are generated from the server's own schema."""

import importlib
import io
import json
import subprocess
import sys
from types import SimpleNamespace

import pytest

from tests.service.harness import EXAMPLE, ROOT, TERM, TERM_READING, serving, small_base

GENERATORS = ROOT / ".venv" / "generators"
TYPESCRIPT = """import type { components, paths } from "./api";

type Body<Path extends keyof paths> = paths[Path] extends {
  post: { requestBody: { content: infer Content } };
} ? Content : never;

export const convert: Body<"/v1/convert">["application/json"] = { text: "はれ" };
export const upload: Body<"/v1/corpora">["multipart/form-data"] = { file: ["a", "b"] };
export const job: Body<"/v1/jobs">["application/json"] = { params: { weight: 1 } };
export const code: components["schemas"]["Problem"]["code"] = "gate_refused";
// @ts-expect-error A conversion needs its text.
export const empty: Body<"/v1/convert">["application/json"] = {};
// @ts-expect-error There is no such code.
export const unknown: components["schemas"]["Problem"]["code"] = "refused";
"""


def run(program, *arguments, cwd):
    if not (path := GENERATORS / program).exists():
        pytest.skip(f"{path.name} is not installed. `make test` does that, with pip and npm.")
    done = subprocess.run([path, *arguments], cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    small_base(folder := tmp_path_factory.mktemp("clients"))
    with serving(folder) as client:
        client.folder = folder
        (folder / "openapi.json").write_text(json.dumps(client.read("/openapi.json")))
        yield client


@pytest.fixture(scope="module")
def generated(server):
    (server.folder / "config.yml").write_text("post_hooks: []")
    options = "--path=openapi.json", "--config=config.yml", "--meta=none", "--fail-on-warning"
    run("bin/openapi-python-client", "generate", *options, "--output-path=made", cwd=server.folder)
    sys.path.insert(0, str(server.folder))
    package, models, types = map(importlib.import_module, ("made", "made.models", "made.types"))
    client = package.Client(str(server.base_url), httpx_args={"trust_env": False})

    def call(route, *arguments, **options):
        module = importlib.import_module(f"made.api.{route}")
        return module.sync(*arguments, client=client, **options)

    def file(content):
        return types.File(io.BytesIO(content))

    yield SimpleNamespace(call=call, models=models, file=file)
    sys.path.remove(str(server.folder))


def test_the_main_job_through_a_python_client(generated):
    call, models, file = generated.call, generated.models, generated.file
    lines = EXAMPLE.read_bytes().splitlines(keepends=True)
    halves = [file(b"".join(part)) for part in (lines[:40], lines[40:])]
    form = models.UploadCorpusFilesBody(file=halves)
    corpus = call("corpora.upload_corpus", body=form, collection="proofs", idempotency_key="1")
    assert [each.sentences >= 40 for each in corpus.files] == [True, True]

    def train(**fields):
        job = call("jobs.submit_job", body=models.TrainingRequest(**fields))
        while not job.finished_at:
            job = call("jobs.get_job", job.id, wait=60)
        return job

    params = models.InterpolationParams(weight=0.5)
    version = train(method="interpolation", collection="proofs", params=params, notes="n").model_id
    moved = call("aliases.promote", "default", body=models.Promotion(model=version), if_match='"1"')
    reply = call("conversion.convert", body=models.ConvertRequest(text=TERM_READING))
    assert (moved.revision, reply.candidates[0].text) == (2, TERM)
    assert call("versions.label_version", version, body=models.Labels(name="law2")).notes == "n"

    wanted = {"corrections": [{"reading": "はしをわたる", "text": "端を渡る"}]}
    fixed = train(method="correct", params=models.CorrectParams.from_dict(wanted)).model_id
    described = call("versions.get_version", fixed)
    assert (described.parent, [use.corpus_id for use in described.corpora]) == (
        version,
        [corpus.id],
    )
    call("aliases.promote", "default", body=models.Promotion(model=fixed))
    policy = call("aliases.change_policy", "default", body=models.Policy(max_drift=0.05)).policy
    assert (len(policy.pinned), policy.allow_ties) == (1, True)

    refusal = call("aliases.promote", "default", body=models.Promotion(model="base"))
    assert refusal.code is models.ProblemCode.GATE_REFUSED
    assert models.ReasonRule.PINNED in [reason.rule for reason in refusal.reasons]
    wanted["corrections"] = [{"reading": "しんせいしょのけっさいをまつ", "text": "承認"}]
    failed = train(method="correct", params=models.CorrectParams.from_dict(wanted))
    assert (failed.error_code, failed.error_cause) == ("invalid_input", "text_is_not_the_reading")

    export = call("versions.export_version", version).payload.read()
    assert call("versions.import_version", body=file(export)).name == "law2"
    assert "責了" in call("versions.export_terms", version).payload.read().decode()


def test_typescript_types_compile(server):
    (server.folder / "use.ts").write_text(TYPESCRIPT)
    run("node_modules/.bin/openapi-typescript", "openapi.json", "-o", "api.ts", cwd=server.folder)
    run("node_modules/.bin/tsc", "--strict", "--noEmit", "use.ts", cwd=server.folder)
