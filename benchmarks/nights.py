"""A month of `najimi refresh` on one domain, with no one watching.

    python -m benchmarks.nights DATA_FOLDER [--domain tech]

The first night has 1,600 lines of `train`, and each later one 80 more. Corrections and a style are
added along the way. One night's text is wrongly converted, and one night's command is killed.
Errors are counted on `heldout`, which no job sees.
"""

import json
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from benchmarks.common import DOMAINS, domain_part, parser, show
from benchmarks.like_sounding import general_phrases
from benchmarks.team import errors
from najimi.conversion.base import base_converter
from najimi.text.sentence import Sentence
from tests.service import harness
from tests.service.harness import ok

NIGHTS, FIRST, EACH, TESTED = 30, 1_600, 80, 2_000
CORRECTED, STYLED, WRONG, KILLED = (4, 11, 23), 8, 15, 19
CORRECTIONS_A_TIME, WRONG_RANK = 3, 3
STYLE = {
    "spellings": [{"avoid": "下さい", "write": "ください"}, {"avoid": "出来る", "write": "できる"}]
}


def wrongly_converted(sentence: Sentence) -> Sentence:
    """As if someone had pressed Space too often."""
    texts = base_converter().texts(sentence.reading or "", WRONG_RANK + 1)
    others = [text for text in texts if text != sentence.text]
    return replace(sentence, text=others[:WRONG_RANK][-1]) if others else sentence


def tsv(sentences: list[Sentence]) -> str:
    return "".join(f"{sentence.reading}\t{sentence.text}\n" for sentence in sentences)


def refresh(api: harness.Client, file: Path, is_killed: bool) -> dict:
    arguments = "refresh", "docs", file, "--json"
    if is_killed:
        with harness.najimi(file.parent, *arguments, url=api.base_url) as process:
            harness.wait_for(lambda: api.every("/v1/jobs", status="running"))
            process.kill()
    command, options = harness.invocation(file.parent, *arguments, url=api.base_url)
    done = subprocess.run(command, capture_output=True, **options)
    assert done.returncode in (0, 3), done.stderr.decode()
    return json.loads(done.stdout)


def amend(api: harness.Client, method: str, params: dict) -> None:
    ok(api.put("/v1/aliases/default", json={"model": api.train(None, method, params=params)}))


def answer(outcome: dict) -> str:
    rules = [reason["rule"] for reason in (outcome["gate"] or {}).get("reasons", ())]
    return " ".join([outcome["status"], *rules, *(each["name"] for each in outcome["set_aside"])])


def settings(params: dict) -> str:
    method = params.get("chosen", "none")
    own = params.get("settings", {})
    own = own.get(method.partition("+")[0], own)
    return f"{method} {own.get('weight', own.get('share', ''))}"


def month(api: harness.Client, folder: Path, data: Path, domain: str) -> Iterator[list[object]]:
    train, test = domain_part(data, domain, "train"), domain_part(data, domain, "heldout")[:TESTED]
    characters, phrases = sum(len(s.text) for s in test), list(general_phrases(data))
    right = [p for p, wrong in zip(phrases, errors(api, phrases), strict=True) if not wrong]
    good, corrections, taught = [], [], iter(train[::-1])

    def measured(model: str = "default") -> list[object]:
        broken = sum(map(bool, errors(api, right, model)))
        return [f"{100 * sum(errors(api, test, model)) / characters:.3f}", broken]

    yield ["Base", f"{len(right):,} phrases are right", "", *measured(), "", ""]
    for night in range(1, NIGHTS + 1):
        lines = train[len(good) : len(good) + (EACH if good else FIRST)]
        good += [] if night == WRONG else lines
        (file := folder / f"night-{night}.tsv").write_text(
            tsv([*map(wrongly_converted, lines)] if night == WRONG else lines)
        )
        outcome = refresh(api, file, night == KILLED)
        version = api.read(f"/v1/models/{outcome['model']}")
        job = api.read(f"/v1/jobs/{version['job_id']}")
        start, end = (datetime.fromisoformat(job[at]) for at in ("started_at", "finished_at"))
        if night in CORRECTED:
            wrong = (s for s in taught if len(s.text) < 25 and api.first(s.reading) != s.text)
            corrections += (new := [next(wrong) for _ in range(CORRECTIONS_A_TIME)])
            amend(
                api,
                "correct",
                {"corrections": [{"reading": s.reading, "text": s.text} for s in new]},
            )
        if night == STYLED:
            amend(api, "style", {"style": STYLE})
        disk = sum(path.stat().st_size for path in api.data_dir.rglob("*") if path.is_file())
        usage = f"{(end - start).total_seconds():.0f}", f"{disk / 1e6:.0f}"
        yield [night, answer(outcome), settings(version["params"]), *measured(), *usage]

    asked = {"style": STYLE, "texts": [each.text for each in corrections]}
    styled = ok(api.post("/v1/styles/preview", json=asked))["results"]
    corrections = [replace(c, text=s["after"]) for c, s in zip(corrections, styled, strict=True)]
    held = f"{errors(api, corrections).count(0)} of {len(corrections)} corrections hold"
    whole = api.upload(tsv(good))
    if whole["job_id"]:
        api.wait(whole["job_id"])
    once = api.train(whole["id"], "auto")
    yield [
        "All at once",
        held,
        settings(api.read(f"/v1/models/{once}")["params"]),
        *measured(once),
        "",
        "",
    ]


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--domain", choices=DOMAINS, default="tech")
    arguments = options.parse_args()
    header = ["Night", "Answer", "Chosen", "CER %", "Everyday phrases broken", "Job, s", "Disk, MB"]
    with tempfile.TemporaryDirectory() as name, harness.serving(Path(name)) as api:
        show(header, month(api, Path(name), arguments.data, arguments.domain))


if __name__ == "__main__":
    main()
