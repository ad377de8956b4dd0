"""Two versions, scored on what people confirmed."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.service.context import Context
from app.service.errors import ConflictError
from app.service.schemas import ReportRequest
from app.store.user_tables import EventRow
from najimi.evaluation.report import Outputs, build_report
from najimi.evaluation.schema import Report
from najimi.text.sentence import Sentence
from najimi.threads import pause_point

LATEST_EVENTS = 2_000
_LATEST = (
    select(EventRow.reading, EventRow.text, EventRow.context)
    .order_by(EventRow.id.desc())
    .limit(LATEST_EVENTS)
)


def latest(session: Session) -> list[Sentence]:
    return [Sentence(reading, text) for reading, text, _ in session.execute(_LATEST)]


def compare(context: Context, request: ReportRequest) -> Report:
    """Never stored, so that it follows the feedback and an erased user is gone from it."""
    old, new = map(context.conversions.version, (request.old, request.new))
    with context.database.read() as session:
        events = session.execute(_LATEST).all()
    if not events:
        raise ConflictError(
            "There is no feedback to compare on yet. Compare on a `corpus_id`.", "no_feedback"
        )
    outputs = []
    for version_id, version in (old, new):
        texts = {}
        for reading, left in dict.fromkeys((event.reading, event.context) for event in events):
            pause_point()
            texts[reading, left] = version.texts(reading, context=left, mode=request.mode)
        listed = [texts[reading, left] for reading, _, left in events]
        outputs.append(Outputs(version_id, listed, mode=request.mode))
    sentences = [Sentence(reading, text) for reading, text, _ in events]
    if restyler := new.converter.restyler or old.converter.restyler:
        sentences = list(map(restyler.sentence, sentences))
    report = build_report(outputs[0], outputs[1], sentences)
    report.examples, report.confusions = [], []
    report.warnings.append(
        "People often confirm what they are offered, so this test favours the version that was "
        "being served."
    )
    return report
