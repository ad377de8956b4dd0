import pytest

from tests import servers
from tests.service.harness import EXAMPLE, najimi, ok, pruned_base, serving

# Knows two words, and makes one of them of whatever it can.
WRECKING_ARPA = """\\data\\
ngram 1=5

\\1-grams:
-99 <s>
-1 </s>
-0.1 <unk>
-9 の/の
-9 は/は

\\end\\
"""


@pytest.fixture(scope="session", params=["sqlite", "cluster"])
def backend(request, tmp_path_factory):
    """Settings: the defaults, or PostgreSQL, Redis and S3 with a worker on a disk of its own."""
    if request.param == "sqlite":
        yield {}
        return
    postgres, s3 = map(request.getfixturevalue, ("postgres", "s3"))
    folder = tmp_path_factory.mktemp("worker")
    with servers.Redis(folder) as redis:
        urls = {"database_url": postgres.new_database(), "blob_url": s3.new_bucket()}
        with najimi(folder, "worker", redis_url=redis.url, **urls):
            yield urls | {"redis_url": redis.url}


@pytest.fixture(scope="session")
def api(backend, tmp_path_factory):
    limits = {"max_upload_bytes": 100 << 20, "max_json_bytes": 1 << 20, "loaded_versions": 4}
    inline = {"inline_upload_characters": 20_000, "inline_compare_sentences": 200}
    pruned_base(folder := tmp_path_factory.mktemp("service"), **backend)
    with serving(folder, **limits, **inline, **backend) as client:
        yield client


@pytest.fixture(scope="session")
def corpus(api):
    return api.upload(EXAMPLE.read_bytes(), name="publishing")["id"]


@pytest.fixture(scope="session")
def guard(api):
    return api.upload("駅まで歩いて十分かかります。\n冷蔵庫に牛乳があります。\n", name="home")["id"]


@pytest.fixture(scope="session")
def version(api, corpus, guard):
    return api.train(corpus, guard_corpus_ids=[guard], name="proofs")


@pytest.fixture(scope="session")
def wrecked(api):
    return ok(api.post("/v1/models/import/arpa", content=WRECKING_ARPA))["id"]
