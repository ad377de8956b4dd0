"""The command that compares two versions, and fails a build if the new one is worse."""

from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit

from app.cli.limits import given_limits, limit_option
from app.cli.options import (
    REFUSED,
    AsJson,
    Columns,
    Encoding,
    Format,
    Key,
    Mode,
    Model,
    SearchMode,
    Url,
    connect,
)
from najimi.errors import InputError

if TYPE_CHECKING:
    from app.cli.client import Json
    from app.service.versions.alias_schemas import Policy

_PANEL = "Limits: as in a new alias's policy unless given"


def compare(
    old: Model,
    new: Model,
    file: Annotated[str, Argument(help="The text to test on: a file, a folder or a corpus's id.")],
    min_rer: Annotated[str | None, limit_option("min_rer", _PANEL)] = None,
    max_error_ratio: Annotated[str | None, limit_option("max_error_ratio", _PANEL)] = None,
    max_guard_loss: Annotated[str | None, limit_option("max_guard_loss", _PANEL)] = None,
    max_broken: Annotated[
        str | None, limit_option("max_broken", _PANEL, "Off if only others are given.")
    ] = None,
    mode: Mode = SearchMode.lattice,
    encoding: Encoding = None,
    format: Format = None,
    columns: Columns = None,
    as_json: AsJson = False,
    url: Url = None,
    key: Key = None,
) -> None:
    """Report on two versions. The exit status is 3 if the new one breaks a limit."""
    from app.cli.corpora import uploading
    from app.cli.display import show, show_json
    from app.cli.names import resolve
    from app.cli.reporting import show_reasons, show_report

    policy = _policy(
        min_rer=min_rer,
        max_error_ratio=max_error_ratio,
        max_guard_loss=max_guard_loss,
        max_broken=max_broken,
    )
    with connect(url, key) as client, uploading(client, encoding, format, columns) as corpora:
        old, new = resolve(client, old), resolve(client, new)
        query = {"old": old, "new": new, "corpus_id": corpora.id_of(file), "mode": mode}
        while "verdict" not in (report := client.get("/v1/compare", **query)):
            client.finish(report["id"])  # For a large corpus, the reply is a job.
    reasons = _reasons(report, policy)
    if as_json:
        show_json({"passed": not reasons, "reasons": reasons, "report": report})
    else:
        show_report(report)
        show("")
        if reasons:
            show_reasons("Failed.", reasons)
        else:
            show("Passed.")
    raise Exit(REFUSED if reasons else 0)


def _policy(**limits: str | None) -> "Policy":
    from app.service.versions.alias_schemas import NEW_ALIAS_POLICY

    given = given_limits(**limits)
    return given if given.model_fields_set else NEW_ALIAS_POLICY


def _reasons(report: "Json", policy: "Policy") -> list["Json"]:
    from app.service.versions.gate import broken_limits
    from najimi.evaluation.schema import Report

    # A build must not pass because nothing could be measured.
    if not report["labelled_sentences"] and (policy.min_rer, policy.max_error_ratio) != (None,) * 2:
        raise InputError(
            "No sentence has both a reading and a text, so errors cannot be counted. Test on "
            "Japanese text, or give --min-rer off --max-error-ratio off for the report alone."
        )
    broken = broken_limits(Report.model_validate(report), policy)
    return [reason.model_dump(mode="json") for reason in broken]
