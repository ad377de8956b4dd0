from tests.production.fuzzing import fuzz
from tests.service.harness import serving, small_base


def test_no_request_gets_a_5xx_or_a_reply_outside_the_schema(postgres, tmp_path):
    """On PostgreSQL, which refuses more values than SQLite does."""
    url = postgres.new_database()
    small_base(tmp_path, database_url=url)
    with serving(tmp_path, database_url=url, worker_jobs=1) as api:
        for run in fuzz(api, tmp_path, "examples,fuzzing", 3):
            assert run.returncode == 0, run.stdout + run.stderr
        assert '"status":5' not in api.log.read_text()
