import json
import signal
import subprocess
import sys
import zipfile

import pytest

from tests.cli.conftest import Shell
from tests.service.harness import (
    EMPTY_ARPA,
    EXAMPLE,
    ROOT,
    free_port,
    serving,
    small_base,
)

REFUSED = 3
READING, ADAPTED = "にゅうこうがおわりました", "入稿が終わりました"


def corpus_ids(server):
    return {corpus["id"] for corpus in server.every("/v1/corpora")}


def test_help_loads_nothing_slow():
    script = "import sys, app.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    assert "app.cli.commands.convert" in loaded
    assert not {"numpy", "numba", "fastapi", "sqlalchemy", "httpx"} & set(loaded)


def test_a_folder_and_a_server_give_one_line_for_each(local, remote, server, adapted):
    model, lines = adapted["model"]["id"], [READING, "", "げんこう"] * 150
    expected = [server.first(line, model=model) for line in lines[:3]] * 150
    assert expected[0] == ADAPTED
    for shell in (local, remote):
        printed, _ = shell.run("convert", "-m", model, input="\r\n".join(lines).encode("cp932"))
        assert printed.split("\n") == [*expected, ""]


def test_converting_with_no_data_folder_leaves_none(base, tmp_path):
    printed, _ = Shell(tmp_path).run("convert", READING)
    assert printed.split() == base.texts(READING)
    assert not list(tmp_path.iterdir())


def test_convert_answers_each_line_before_the_next_is_sent(remote):
    with remote.start("convert", "--romaji", "-n", 3, "--json") as process:
        for keys, reading in ((b"kami\n", "かみ"), (b"kitte\n", "きって")):
            process.stdin.write(keys)
            process.stdin.flush()
            reply = json.loads(process.stdout.readline())
            assert (reply["reading"], len(reply["candidates"])) == (reading, 3)
    assert process.returncode == 0


def test_convert_corrects_slips_when_asked(remote):
    printed, _ = remote.run("convert", "--romaji", "--typos", "-n", 5, "kinyoubi")
    assert "金曜日" in printed.rstrip().split("\t")


def test_a_refused_line_is_named_and_those_before_it_are_kept(remote):
    printed, told = remote.run("convert", "-n", 2, "かみ", "あ" * 5_000, "き", status=1)
    assert printed.count("\n") == printed.count("\t") == 1
    assert "Line 2: The text has 5,000 characters" in told


def test_adapt_makes_a_version_and_moves_no_alias(remote, adapted):
    model = adapted["model"]
    assert (model["params"]["weight"], model["aliases"]) == (0.3, [])
    assert remote.json("models", model["id"]) == adapted
    printed, _ = remote.run("models", model["id"])
    assert "[red]校正[/]" in printed
    assert adapted["report"]["summary"] in printed


def test_a_failed_adaptation_leaves_no_corpus(remote, server):
    before = corpus_ids(server)
    _, told = remote.run("adapt", EXAMPLE, "--method", "interpolation", "-p", "wait=1", status=1)
    assert "weight" in told
    assert corpus_ids(server) == before


def test_ctrl_c_cancels_the_job(remote, redis_server, tmp_path):
    """With Redis and no worker, so that the job cannot finish first."""
    small_base(tmp_path)
    with (
        serving(tmp_path, redis_url=redis_server.url) as idle,
        remote.start("adapt", EXAMPLE, url=idle.base_url) as process,
    ):
        next(line for line in process.stderr if b"Waiting for a worker" in line)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
        assert [job["status"] for job in idle.every("/v1/jobs")] == ["cancelled"]


def test_compare_gates_a_build(remote, server, adapted):
    model, [corpus] = adapted["model"]["id"], adapted["model"]["corpora"]
    before = corpus_ids(server)
    assert remote.run("compare", "base", model, EXAMPLE)[0].endswith("Passed.\n")
    assert corpus_ids(server) == before

    backwards = "compare", model, "base", corpus["corpus_id"], "--max-guard-loss", "off"
    result = remote.json(*backwards, status=REFUSED)
    assert result["report"]["verdict"] == "worse"
    assert [reason["rule"] for reason in result["reasons"]] == ["min_rer", "max_error_ratio"]
    assert remote.json(*backwards, "--min-rer", "off", "--max-error-ratio", "off")["passed"]


def test_compare_waits_for_the_jobs_of_a_large_file(remote, server, adapted):
    lines = EXAMPLE.read_text() * 4
    model = adapted["model"]["id"]
    result = remote.json("compare", "base", model, "/dev/stdin", input=lines.encode())
    assert result["report"]["sentences"] >= lines.count("\n")
    assert {"ingest", "compare"} <= {job["kind"] for job in server.every("/v1/jobs")}


def test_compare_does_not_pass_what_it_cannot_measure(remote):
    (remote.folder / "kana.txt").write_text("きょうははれです\nあしたはあめです\n")
    assert "cannot be counted" in remote.run("compare", "base", "base", "kana.txt", status=1)[1]


def test_promote_and_roll_back(remote, server, adapted):
    model, alias = adapted["model"]["id"], ("--alias", "編集部")
    assert remote.json("promote", model, *alias, "--check")["alias"] is None
    assert remote.json("promote", model, *alias)["alias"]["model"] == model

    printed, _ = remote.run("promote", "base", *alias, status=REFUSED)
    assert "The gate refuses" in printed
    assert "Warning: The figures rest on only" in printed
    assert server.read("/v1/aliases/編集部")["model"] == model

    forced = remote.json("promote", "base", *alias, "--force")
    assert not forced["passed"]
    assert forced["alias"]["model"] == adapted["model"]["parent"]
    assert remote.json("rollback", "編集部")["model"] == model


def test_export_replaces_nothing_unasked(remote, adapted):
    model = adapted["model"]["id"]
    path = remote.folder / remote.json("export", model)["path"]
    assert "exists" in remote.run("export", model, "--arpa", "-o", path, status=1)[1]
    assert zipfile.ZipFile(path).testzip() is None
    remote.run("export", model, "--arpa", "-o", path, "--force")
    assert "\\data\\" in path.read_text()


def test_a_versions_terms_are_exported_by_its_name(remote, adapted):
    asked = "dictionary", "export", "--model", adapted["model"]["name"]
    remote.run(*asked, "--format", "msime", "-o", "terms.txt")
    assert "せきりょう\t責了" in (remote.folder / "terms.txt").read_text("utf-16")
    assert "--user" in remote.run(*asked, "--user", "hana", status=2)[1]


def test_import_takes_an_arpa_model_or_an_export(remote):
    (remote.folder / "empty.arpa").write_text(EMPTY_ARPA)
    first = remote.json("import", "empty.arpa", "--arpa", "--corpus-size", 500)
    second = remote.json("import", remote.json("export", first["id"])["path"], "--name", "copy")
    assert (second["name"], second["params"]) == ("copy", {"corpus_size": 500})
    assert second["id"] != first["id"]


@pytest.mark.parametrize(
    ("arguments", "status", "mention"),
    [
        (["models", "no?such"], 1, "There is no version or alias 'no?such'"),
        (["models", "--key", "wrong"], 1, "--key or NAJIMI_API_KEY"),
        (["models", "--url", "localhost"], 1, "not a server's address"),
        (["adapt", "missing.txt"], 1, "missing.txt cannot be read"),
        (["adapt", "missing.txt", "-p", "weight"], 2, "NAME=VALUE"),
        (["export", "-o", "missing/file"], 1, "cannot be written"),
        (["compare", "a", "b", "c", "--min-rer", "most"], 2, "--min-rer"),
    ],
)
def test_mistakes_are_explained(remote, arguments, status, mention):
    printed, told = remote.run(*arguments, status=status)
    assert mention in told
    assert not printed


def test_a_stopped_server_is_explained(remote):
    _, told = remote.run("models", url=f"http://127.0.0.1:{free_port()}", status=1)
    assert "did not answer" in told


def test_a_database_that_cannot_be_opened_is_explained(local, tmp_path):
    _, told = local.run("models", database_url=f"sqlite:///{tmp_path}/missing/db", status=1)
    assert "NAJIMI_DATABASE_URL" in told
