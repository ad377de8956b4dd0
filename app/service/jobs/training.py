"""Training jobs: checked when they are posted, and run later by a worker."""

from dataclasses import replace
from itertools import islice

from sqlalchemy.orm import Session

from app.service import collections, corpora
from app.service.context import Context
from app.service.idempotency import Recorder, unrecorded
from app.service.jobs import jobs, leases
from app.service.jobs.screening import screen
from app.service.queries import find_alias, find_ready_corpus, find_version
from app.service.schemas import Job, Kinds, MethodDescription, Page, Training, TrainingRequest
from app.service.versions import aliases, versions
from app.service.versions.evaluation import guard_corpora, system_of
from app.store.tables import CorpusUseRow, Json, VersionRow
from najimi.adaptation.correction import method as correction
from najimi.adaptation.data import Data
from najimi.adaptation.registry import (
    METHODS,
    TRAINING_AND_REPORT,
    Outcome,
    adapt,
    method_named,
    validated,
)
from najimi.adaptation.selection import Incumbent
from najimi.adaptation.training_context import TunedParams
from najimi.conversion.converter import Converter
from najimi.conversion.corrections import Correction
from najimi.conversion.split_files import SplitFiles
from najimi.errors import InputError
from najimi.export import Evidence
from najimi.progress import Progress
from najimi.text.sentence import Sentence

DEFAULT_METHOD = TrainingRequest().method
LEARN_FROM_KANA = ("auto", "unsupervised")
KEPT_PARAMS = ("scope", "max_error_ratio")


def methods() -> Page[MethodDescription]:
    described = [
        MethodDescription(
            name=name,
            summary=method.summary,
            needs=method.needs,
            default=name == DEFAULT_METHOD,
            params=method.params.model_json_schema(),
        )
        for name, method in METHODS.items()
    ]
    return Page(items=described)


def submit(context: Context, asked: TrainingRequest, record: Recorder = unrecorded) -> Job:
    if method_named(asked.method).amends and "parent" not in asked.model_fields_set:
        asked = asked.model_copy(update={"parent": aliases.DEFAULT})
    if asked.method == correction.METHOD.name:
        asked = _with_pins(context, asked)
    _check_method(asked)
    with context.database.write(exclusive=True) as session:
        request = Training(**dict(asked))
        request.parent = find_version(session, asked.parent).id
        if request.collection and not isinstance(asked, Training):
            request.corpus_ids = collections.to_train_on(session, request.collection)
        _check_corpora(session, request)
        if request.rules_of and not _is_id(request.rules_of):
            find_alias(session, request.rules_of)
        elif request.rules_of:
            find_version(session, request.rules_of)
        jobs.require_room(context, session)
        job = jobs.add(session, "train", request.model_dump())
        record(session, job.id)
    jobs.announce(context, job.id)
    return jobs.describe(job)


def run(context: Context, lease: leases.Lease, asked: Json) -> None:
    request, progress = Training(**asked), leases.Progress(context, lease)
    progress(0.0, "Loading the parent and the corpus")
    parent_row = versions.find(context, request.parent)
    parent = system_of(context, parent_row)
    training, reporting = Progress(progress).split(*TRAINING_AND_REPORT)
    screened = screen(context, request.collection, request.corpus_ids, parent.converter)
    request.corpus_ids = screened.sound(request.corpus_ids)
    outcome = _adapt(
        context, request, parent.converter, _load(context, request, parent_row), training
    )
    row = VersionRow(
        id=versions.new_version_id(),
        name=request.name,
        notes=request.notes,
        parent=parent.id,
        base=(base := parent_row.base or parent.id),
        absent_base=parent_row.absent_base,
        method=request.method,
        params=outcome.params,
        changed=outcome.changed,
        job_id=lease.job_id,
        collection=request.collection,
    )
    with context.scratch() as folder:
        # The report is made from the saved files, so it describes exactly what will be served.
        inherits = outcome.model.has_static_part_of(parent.converter.model)
        static = context.converters.files(parent_row).static if inherits else None
        files = SplitFiles.save(outcome.model, folder, static)
        child = outcome.system(row.id, parent, context.converters.open(files, base))
        guards = guard_corpora(context, request.guard_corpus_ids)
        comparison = outcome.compare(parent, child, guards, reporting)
        comparison.report.warnings += screened.warnings()
        evidence = Evidence(comparison, outcome.test, child.seen)
        with (
            versions.storing(context, row, files, evidence) as add,
            leases.publishing(context, lease) as (session, job),
        ):
            add(session)
            for corpus_id, role in request.corpus_uses():
                session.add(CorpusUseRow(version_id=row.id, corpus_id=corpus_id, role=role))
            screened.record(session)
            job.model_id, job.changed = row.id, row.changed


def _adapt(
    context: Context, request: Training, parent: Converter, data: Data, progress: Progress
) -> Outcome:
    """With what `rules_of` hands on: pins, a style, and the way that its version was trained."""
    params, pins, style, incumbent = request.params, list[Correction](), None, None
    if name := request.rules_of:
        pins, style = _pins(context, name), context.conversions.version(name).converter.model.style
        trained = versions.last_trained(context, versions.find(context, name))
        if trained and trained.changed and issubclass(METHODS[request.method].params, TunedParams):
            incumbent = Incumbent.of(trained.method, trained.params)
            params = {k: v for k, v in trained.params.items() if k in KEPT_PARAMS} | params
    roster = context.roster.get()
    return adapt(request.method, parent, data, params, progress, pins, roster, style, incumbent)


def _load(context: Context, request: TrainingRequest, parent: VersionRow) -> Data:
    if not (request.main_corpora() or request.test_corpus_id):
        # The method learns from no text, so the parent's own test sentences can judge it.
        most = METHODS[request.method].inherited_tests
        return Data([], test=versions.test_sentences(context, parent, most))

    def read(corpus_id: str | None) -> list[Sentence] | None:
        return list(corpora.sentences(context, corpus_id)) if corpus_id else None

    unlabelled = [
        replace(sentence, text=None, also_accepted=(), words=())
        for sentence in read(request.unlabelled_corpus_id) or ()
        if sentence.reading is not None
    ]
    every = (s for each in request.main_corpora() for s in corpora.sentences(context, each))
    train = list(islice(every, request.max_sentences))
    given = read(request.heldout_corpus_id), read(request.test_corpus_id)
    return Data(train + unlabelled, *given, grows=bool(request.collection))


def _is_id(name: str) -> bool:
    return name.startswith("ver_")


def _pins(context: Context, alias: str) -> list[Correction]:
    if _is_id(alias):
        return list(context.conversions.version(alias).converter.model.corrections)
    return [Correction(**pin.model_dump()) for pin in aliases.get(context, alias).policy.pinned]


def _with_pins(context: Context, request: TrainingRequest) -> TrainingRequest:
    """An alias's pins join the corrections that were given."""
    params = request.params
    if alias := request.pins_of or (None if params.get("corrections") else request.rules_of):
        if not (pins := _pins(context, alias)):
            raise InputError(
                f"The alias {alias!r} has no pins. Give `params.corrections` instead.",
                "no_pins",
                alias=alias,
            )
        given = validated(correction.METHOD, params | {"remake": True}).model_dump()["corrections"]
        every = [*pins, *(Correction(**fields) for fields in given)]
        params = params | {
            "corrections": [c._asdict() for c in {c.input: c for c in every}.values()]
        }
    return request.model_copy(update={"params": params, "pins_of": None})


def _check_method(request: TrainingRequest) -> None:
    name = request.method
    validated(method_named(name), request.params)
    if request.collection and request.main_corpora() and not isinstance(request, Training):
        raise InputError("Give either a `collection` or corpora's ids.", "corpus_needed")
    if not (request.main_corpora() or request.collection) and METHODS[name].needs != "nothing":
        raise InputError(
            f"{name} needs a `corpus_id`. Upload a corpus with POST /v1/corpora.", "corpus_needed"
        )
    if request.pins_of:
        raise InputError(f"{name} takes no `pins_of`. Use `rules_of`, which any method takes.")
    if request.unlabelled_corpus_id and name not in LEARN_FROM_KANA:
        raise InputError(
            f"{name} cannot learn from kana alone. Leave `unlabelled_corpus_id` out, or use "
            f"{' or '.join(LEARN_FROM_KANA)}.",
            "kana_not_learned",
            method=name,
        )


def _check_corpora(session: Session, request: TrainingRequest) -> None:
    needs = "nothing" if request.method == DEFAULT_METHOD else METHODS[request.method].needs
    needs_of_role = {
        "train": needs,
        "heldout": "labelled" if needs == "labelled" else "text",
        "test": "nothing",
        "unlabelled": "readings",
        "guard": "text",
    }
    for corpus_id, role in request.corpus_uses():
        kinds = Kinds(**find_ready_corpus(session, corpus_id).kinds)
        _require(kinds, needs_of_role[role], f"The {role} corpus {corpus_id}")


def _require(kinds: Kinds, needs: str, corpus: str) -> None:
    if kinds.labelled or needs == "nothing":
        return
    if needs != "readings" and not kinds.without_reading:
        raise InputError(
            f"{corpus} has kana alone, and written text is needed here. Upload text with kanji, or "
            "train on the kana with the method unsupervised.",
            "corpus_lacks_text",
        )
    if needs == "labelled" or (needs == "readings" and not kinds.kana_only):
        raise InputError(
            f"{corpus} has no readings, and this method has to convert it. Upload Japanese text, "
            "or use interpolation, count_merge or mdi.",
            "corpus_lacks_readings",
        )
