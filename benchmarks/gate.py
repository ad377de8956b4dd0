"""Whether the gate refuses a version that forgets, and harm that comes in small steps.

    python -m benchmarks.gate DATA_FOLDER

All goes through the API. First statutes are served, and fiction is offered. Then each step trains
the served version on a little more fiction, applied everywhere, until the gate refuses one.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path

from app.service.versions.alias_schemas import NEW_ALIAS_POLICY
from benchmarks import releases
from benchmarks.common import domain_part, parser, show
from najimi.text.sentence import Sentence
from tests.service import harness

LINES, SET_ASIDE = 800, 500
STEPS, LINES_A_STEP = 20, 200
A_STEP = {"weight": 0.02, "scope": "everywhere"}


def upload(api: harness.Client, sentences: Sequence[Sentence]) -> str:
    rows = "".join(f"{sentence.reading}\t{sentence.text}\n" for sentence in sentences)
    return str(api.upload(rows)["id"])


def forgetting(api: harness.Client, data: Path) -> Iterator[list[object]]:
    def trained(domain: str, parent: str) -> str:
        train, heldout, test = (
            upload(api, domain_part(data, domain, part)[:size])
            for part, size in (("train", LINES), ("heldout", SET_ASIDE), ("test", SET_ASIDE))
        )
        return str(api.train(train, parent=parent, heldout_corpus_id=heldout, test_corpus_id=test))

    harness.ok(api.put("/v1/aliases/default", json={"model": trained("law", "base")}))
    for parent in ("base", "default"):
        body = {"model": trained("fiction", parent)}
        gate = harness.ok(api.post("/v1/aliases/default/check", json=body))
        errors = (gate["served_tests"][side]["errors"] for side in ("old", "new"))
        yield [parent, "{} to {}".format(*errors), _rules(gate["reasons"])]


def small_steps(api: harness.Client, data: Path) -> Iterator[list[object]]:
    """Only the two rules on everyday text are on: a step is too small to show a gain."""
    limits = NEW_ALIAS_POLICY.model_dump(include={"max_broken", "max_drift"})
    policy = limits | dict.fromkeys(("min_rer", "max_error_ratio", "max_guard_loss"))
    harness.ok(api.put("/v1/aliases/steps", json={"model": "base", "policy": policy}))
    text = domain_part(data, "fiction", "train")
    for step in range(STEPS):
        corpus = upload(api, text[step * LINES_A_STEP :][:LINES_A_STEP])
        model = api.train(corpus, parent="steps", params=A_STEP)
        reply = api.put("/v1/aliases/steps", json={"model": model}).json()
        gate = reply.get("gate", reply)
        shares = (part["broken_share"] for part in (gate["report"]["everyday"], gate["drift"]))
        yield [step + 1, *(f"{share:.1%}" for share in shares), _rules(gate["reasons"])]
        if gate["reasons"]:
            return


def _rules(reasons: list[dict[str, str]]) -> str:
    return ", ".join(reason["rule"] for reason in reasons) or "passes"


def main() -> None:
    data = parser(__doc__).parse_args().data
    with releases.serving(harness.ROOT) as api:
        show(["Fiction's parent", "Errors on statutes", "Gate"], forgetting(api, data))
        show(["Step", "Broken by it", "Broken since the base", "Gate"], small_steps(api, data))


if __name__ == "__main__":
    main()
