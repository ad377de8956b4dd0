"""Training jobs: checked when they are posted, and run later by a worker."""

from dataclasses import replace
from itertools import islice

from sqlalchemy.orm import Session

from app.service import corpora
from app.service.context import Context
from app.service.jobs import jobs, leases
from app.service.queries import find_alias, find_ready_corpus, find_version
from app.service.schemas import Job, Kinds, MethodDescription, Page, TrainingRequest
from app.service.versions import aliases, versions
from app.service.versions.evaluation import guard_corpora, system_of
from app.store.tables import CorpusUseRow, Json, VersionRow
from najimi.adaptation.correction import method as correction
from najimi.adaptation.data import Data
from najimi.adaptation.registry import METHODS, TRAINING_AND_REPORT, adapt, method_named, validated
from najimi.conversion.corrections import Correction
from najimi.conversion.split_files import SplitFiles
from najimi.errors import InputError
from najimi.export import Evidence
from najimi.progress import Progress
from najimi.text.sentence import Sentence

DEFAULT_METHOD = TrainingRequest().method
LEARN_FROM_KANA = ("auto", "unsupervised")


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


def submit(context: Context, request: TrainingRequest) -> Job:
    if method_named(request.method).amends and "parent" not in request.model_fields_set:
        request = request.model_copy(update={"parent": aliases.DEFAULT})
    if request.method == correction.METHOD.name:
        request = _with_pins(context, request)
    _check_method(request)
    with context.database.write(exclusive=True) as session:
        _check_corpora(session, request)
        parent = find_version(session, request.parent)
        if request.rules_of:
            find_alias(session, request.rules_of)
        jobs.require_room(context, session)
        job = jobs.add(session, "train", request.model_dump() | {"parent": parent.id})
    jobs.announce(context, job.id)
    return jobs.describe(job)


def run(context: Context, lease: leases.Lease, asked: Json) -> None:
    request, progress = TrainingRequest(**asked), leases.Progress(context, lease)
    progress(0.0, "Loading the parent and the corpus")
    parent_row = versions.find(context, request.parent)
    parent = system_of(context, parent_row)
    training, reporting = Progress(progress).split(*TRAINING_AND_REPORT)
    data = _load(context, request, parent_row)
    pins, style = list[Correction](), None
    if alias := request.rules_of:
        pins, style = (
            _pins(context, alias),
            context.conversions.version(alias).converter.model.style,
        )
    rules = pins, context.roster.get(), style
    outcome = adapt(request.method, parent.converter, data, request.params, training, *rules)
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
    )
    with context.scratch() as folder:
        # The report is made from the saved files, so it describes exactly what will be served.
        inherits = outcome.model.has_static_part_of(parent.converter.model)
        static = context.converters.files(parent_row).static if inherits else None
        files = SplitFiles.save(outcome.model, folder, static)
        child = outcome.system(row.id, parent, context.converters.open(files, base))
        guards = guard_corpora(context, request.guard_corpus_ids)
        comparison = outcome.compare(parent, child, guards, reporting)
        evidence = Evidence(comparison, outcome.test, child.seen)
        with (
            versions.storing(context, row, files, evidence) as add,
            leases.publishing(context, lease) as (session, job),
        ):
            add(session)
            for corpus_id, role in request.corpus_uses():
                session.add(CorpusUseRow(version_id=row.id, corpus_id=corpus_id, role=role))
            job.model_id = row.id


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
    return Data(train + unlabelled, read(request.heldout_corpus_id), read(request.test_corpus_id))


def _pins(context: Context, alias: str) -> list[Correction]:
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
    if not request.main_corpora() and METHODS[name].needs != "nothing":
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
