"""Reports: a version's own, and any two versions on any corpus."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice

from sqlalchemy.orm import Session

from app.service import corpora, pagination, queries
from app.service.context import Context
from app.service.errors import NotFoundError
from app.service.jobs import jobs, leases
from app.service.schemas import CompareRequest, Job, Page, Paging
from app.service.versions import versions
from app.service.versions.evaluation import guards_of, system_of
from app.store.tables import ComparisonRow, Json
from najimi.adaptation.advice import advise, ranked
from najimi.conversion.volunteering import volunteered
from najimi.evaluation import records
from najimi.evaluation.comparison import Evaluation
from najimi.evaluation.displacement import withholding
from najimi.evaluation.domains import DomainAnalysis, analyse_domains
from najimi.evaluation.report import Comparison
from najimi.evaluation.schema import Example, Kind, Report
from najimi.text.sentence import Sentence

OWN_TESTS = "tests"


class DifferencePaging(Paging):
    kind: Kind | None = None
    """Only sentences of this kind."""


class StoredComparison:
    def __init__(self, context: Context, blob: str, new: str) -> None:
        self._context, self._path, self._new = context, context.blobs.path(blob), new

    def report(self) -> Report:
        """The roster may have grown since it was made, and an earlier release hid no word."""
        report, context = records.read_report(self._path), self._context
        if not report.kinds:  # Release 0.2.0 and earlier did not count them.
            report.kinds = Counter(example.kind for example in self.differences())
        if report.displaced:
            roster, version = context.roster.get(), versions.get(context, self._new)
            is_old = version.personal_data_protection == "limited"
            public = volunteered(context.converters.get(version.id)) if is_old else None
            report.displaced = withholding(report.displaced, roster, public)
        return report

    def differences(self, kind: Kind | None = None) -> Iterator[Example]:
        """Every sentence whose output changed, in corpus order."""
        return (row for row in records.read_differences(self._path) if kind in (None, row.kind))

    def page(self, paging: DifferencePaging) -> Page[Example]:
        rest = islice(self.differences(paging.kind), pagination.position(paging), None)
        items, following = pagination.page_from(rest, paging)
        return Page(items=items, next=following)


def with_parent(context: Context, name: str) -> StoredComparison:
    version = versions.find(context, name)
    if version.report_blob is None:
        raise NotFoundError(
            f"{version.id} has no parent to be reported against. To measure it on a corpus, "
            "use GET /v1/compare.",
            "no_report",
        )
    return StoredComparison(context, version.report_blob, version.id)


def between(context: Context, asked: CompareRequest) -> StoredComparison | Job:
    """The comparison; or for a large corpus the job that is making it, until that is done."""
    with context.database.read() as session:
        request, size = _resolved(session, asked)
        stored = _stored(session, request)
    if stored is None:
        if (size or len(_sentences(context, request))) > context.settings.inline_compare_sentences:
            return _job_for(context, request)
        with (
            _storing(context, request, _compare(context, request)) as keep,
            context.database.write(exclusive=True) as session,
        ):
            stored = keep(session)
    return StoredComparison(context, stored.blob, request.new)


def run(context: Context, lease: leases.Lease, asked: Json) -> None:
    request = CompareRequest(**asked)
    comparison = _compare(context, request, leases.Progress(context, lease))
    with (
        _storing(context, request, comparison) as keep,
        leases.publishing(context, lease) as (session, _),
    ):
        keep(session)


def domains(context: Context, corpus_ids: list[str], models: list[str]) -> DomainAnalysis:
    texts = {corpus_id: corpora.sentences(context, corpus_id) for corpus_id in corpus_ids}
    targets = dict(map(context.conversions.version, models))
    analysis = analyse_domains(texts, {name: each.model.mixture for name, each in targets.items()})
    parent = next(iter(targets.values()))
    analysis.advice = ranked(
        advice
        for corpus in (corpora.get(context, corpus_id) for corpus_id in texts)
        for advice in advise(
            corpus.id,
            corpora.sentences(context, corpus.id),
            parent,
            troubled_files=sum(file.problem is not None for file in corpus.files),
        )
    )
    return analysis


def _resolved(session: Session, asked: CompareRequest) -> tuple[CompareRequest, int | None]:
    """The request with ids for its aliases, and the size of its corpus, if it names one."""
    old, new = (queries.find_version(session, name).id for name in (asked.old, asked.new))
    request = CompareRequest(old=old, new=new, corpus_id=asked.corpus_id, mode=asked.mode)
    if asked.corpus_id == OWN_TESTS:
        return request, None
    return request, queries.find_ready_corpus(session, asked.corpus_id).sentences


def _stored(session: Session, request: CompareRequest) -> ComparisonRow | None:
    return session.get(ComparisonRow, request.model_dump())


def _job_for(context: Context, request: CompareRequest) -> Job:
    asked = request.model_dump()
    with context.database.write(exclusive=True) as session:
        for job in queries.active_jobs_using(session, request.corpus_id):
            if job.request == asked:
                return jobs.describe(job)
        jobs.require_room(context, session)
        job = jobs.add(session, "compare", asked)
    jobs.announce(context, job.id)
    return jobs.describe(job)


def _compare(
    context: Context, request: CompareRequest, progress: Callable[[float, str], None] | None = None
) -> Comparison:
    old, new = (system_of(context, versions.find(context, n)) for n in (request.old, request.new))
    sentences = _sentences(context, request)
    return Evaluation(old, new, request.mode, progress).run(sentences, guards_of(context, new.id))


def _sentences(context: Context, request: CompareRequest) -> list[Sentence]:
    if request.corpus_id == OWN_TESTS:
        return versions.test_sentences(context, versions.find(context, request.new))
    return list(corpora.sentences(context, request.corpus_id))


@contextmanager
def _storing(
    context: Context, request: CompareRequest, comparison: Comparison
) -> Iterator[Callable[[Session], ComparisonRow]]:
    def keep(session: Session) -> ComparisonRow:
        _resolved(session, request)  # Any of the three may have been deleted meanwhile.
        if not (stored := _stored(session, request)):
            staging.keep(session)
            session.add(stored := ComparisonRow(blob=blob, **request.model_dump()))
        return stored

    with context.ledger.staging() as staging, context.scratch() as folder:
        blob = staging.add("reports", records.write_comparison(folder / "report", comparison))
        yield keep
