"""From an uploaded file to stored sentences: within the request if small, by a job if not."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

from sqlalchemy import update
from sqlalchemy.orm import Session

from app.service import collections, corpora
from app.service.context import Context
from app.service.idempotency import Recorder, unrecorded
from app.service.jobs import jobs, leases
from app.service.queries import find_corpus
from app.service.schemas import MAX_COUNT, Corpus, CorpusOptions, UploadOptions
from app.service.users.team_dictionary import read_entries
from app.settings import Settings
from app.store.ledger import Staging
from app.store.tables import CorpusRow, Json, new_id
from app.store.user_tables import TEAM
from najimi.conversion.analysis.readings import with_reading
from najimi.conversion.input_method.reconversion import DictionaryReadings
from najimi.conversion.personal_data.redaction import Redactor
from najimi.errors import InputError
from najimi.evaluation.records import write_sentences
from najimi.text.corpus import CorpusReader, Skipped
from najimi.text.coverage import FileReport
from najimi.text.documents.isolation import TooSlowError
from najimi.text.limits import Limits
from najimi.text.sentence import Sentence

MAX_SKIPPED_LISTED = 1_000
BYTES_A_CHARACTER = 3
# What a line costs beyond its characters, so that many short or skipped lines count too.
LINE_COST = 10
COUNTING_SHARE = 0.2
INLINE_PARSING_SECONDS = 15
NO_SENTENCE = "The file holds no sentence that can be used."

Items = Iterable[Sentence | Skipped]
Watcher = Callable[[int], None]  # Called with the characters read so far. It may raise.


class _TooLargeError(Exception):
    """The file holds too much to read while the client waits."""


def upload(
    context: Context, file: Path, options: UploadOptions, record: Recorder = unrecorded
) -> Corpus:
    """A file that is refused leaves nothing behind."""
    corpus_id, budget = new_id("cor"), context.settings.inline_upload_characters
    found = {"encoding": "", "format": ""}

    add = partial(_add, options, record)

    def stay_in_budget(characters: int) -> None:
        if characters > budget:
            raise _TooLargeError

    # A compressed file's size says little, so reading is also cut short once it runs over.
    with suppress(_TooLargeError, TooSlowError):
        reader = _open(context, file, options, INLINE_PARSING_SECONDS)
        found = {"encoding": reader.encoding, "format": reader.format}
        if file.stat().st_size <= budget * BYTES_A_CHARACTER:
            with context.ledger.staging() as staging:
                columns = _store(context, staging, reader, stay_in_budget)
                with context.database.write(exclusive=True) as session:
                    staging.keep(session)
                    add(session, CorpusRow(id=corpus_id, name=options.name, **columns))
            return corpora.get(context, corpus_id)

    with context.database.read() as session:
        jobs.require_room(context, session)
    with context.ledger.staging() as staging:
        columns = found | {"status": "processing", "blob": staging.add("uploads", file)}
        request = {
            "corpus_id": corpus_id,
            "options": options.model_dump(exclude={"redact", "collection"}),
        }
        with context.database.write(exclusive=True) as session:
            staging.keep(session)
            job = jobs.add(session, "ingest", request)
            add(session, CorpusRow(id=corpus_id, name=options.name, job_id=job.id, **columns))
    jobs.announce(context, job.id)
    return corpora.get(context, corpus_id)


def upload_redacted(
    context: Context, file: bytes, options: CorpusOptions, record: Recorder = unrecorded
) -> Corpus:
    """Always within the request: a job could only get the file from the disk."""
    reader = _open(context, file, options)
    redactor = Redactor((s for s in reader if isinstance(s, Sentence)), context.roster.get())
    redacted = (
        redactor.sentence(item)
        if isinstance(item, Sentence)
        else Skipped(item.line, redactor.label(item.reason))
        for item in reader
    )
    with context.ledger.staging() as staging:
        columns = _store(context, staging, reader, lambda _: None, redacted)
        columns["columns"] = list(map(redactor.label, columns["columns"]))
        for each in columns["files"]:  # A sample is of text that the redactor has not learned from.
            each |= {"sample": ""} | {key: redactor.label(each[key]) for key in ("name", "remedy")}
            each["params"] = {key: redactor.label(str(v)) for key, v in each["params"].items()}
        name = options.name and redactor.label(options.name)
        row = CorpusRow(id=new_id("cor"), name=name, redacted=dict(redactor.counts), **columns)
        with context.database.write(exclusive=True) as session:
            staging.keep(session)
            _add(options, record, session, row)
    return corpora.get(context, row.id)


def run(context: Context, lease: leases.Lease, request: Json) -> None:
    with context.database.read() as session:
        corpus = find_corpus(session, request["corpus_id"])
    upload_blob = corpus.blob or ""
    reader = _open(context, context.blobs.path(upload_blob), CorpusOptions(**request["options"]))
    progress = leases.Progress(context, lease)

    # A first pass finds the size, and any fault, before the slower work of deriving readings.
    total = 0
    for item in reader:
        total += _cost(item)
        progress(0.0, "Checking the file")

    def report(characters: int) -> None:
        progress(
            COUNTING_SHARE + (1 - COUNTING_SHARE) * characters / max(total, characters),
            "Reading sentences",
        )

    with context.ledger.staging() as staging:
        columns = _store(context, staging, reader, report)
        with leases.publishing(context, lease) as (session, _):
            staging.keep(session)
            session.execute(update(CorpusRow).where(CorpusRow.id == corpus.id).values(**columns))
            released = context.ledger.release(session, upload_blob)
    context.ledger.discard(released)


def file_limits(settings: Settings) -> Limits:
    return Limits(
        max_bytes=settings.max_decompressed_bytes,
        max_line_length=settings.max_line_length,
        max_sentence_length=settings.max_sentence_length,
        max_pages=settings.max_document_pages,
        max_document_seconds=settings.max_document_seconds,
        max_document_memory=settings.max_document_memory,
    )


def _add(options: UploadOptions, record: Recorder, session: Session, row: CorpusRow) -> None:
    collections.join(session, row, dict(options).get("collection"))
    session.add(row)
    record(session, row.id)


def _open(
    context: Context, file: Path | bytes, options: UploadOptions, patience: float = math.inf
) -> CorpusReader:
    given, limits = (
        options.model_dump(exclude={"name", "redact", "collection"}),
        file_limits(context.settings),
    )
    return CorpusReader(file, **given, limits=limits, patience=patience)


class _Tally:
    """Passes a file's sentences on with their readings, and counts what went by."""

    def __init__(self, dictionary: DictionaryReadings) -> None:
        self._dictionary = dictionary
        self.kinds: Counter[str] = Counter()
        self.skipped: list[Skipped] = []
        self.skipped_count = 0

    def sentences(self, items: Items, watch: Watcher) -> Iterator[Sentence]:
        characters = 0
        for item in items:
            characters += _cost(item)
            watch(characters)
            if isinstance(item, Skipped):
                self.skipped_count += 1
                if len(self.skipped) < MAX_SKIPPED_LISTED:
                    self.skipped.append(item)
            else:
                sentence = with_reading(self._dictionary.marked(item))
                self.kinds[_kind(sentence)] += 1
                yield sentence


def _store(
    context: Context,
    staging: Staging,
    reader: CorpusReader,
    watch: Watcher,
    items: Items | None = None,
) -> Json:
    """Gives the columns of a corpus that is ready. Any `items` stand in for the reader's own."""
    with context.database.read() as session:
        tally = _Tally(DictionaryReadings(read_entries(session, TEAM, 0, MAX_COUNT)))
    with context.scratch() as folder:
        file = write_sentences(folder / "sentences", tally.sentences(items or reader, watch))
        if not tally.kinds:
            causes = (f"Line {line}: {reason}" for line, reason in tally.skipped[:3])
            losses = (file.warning for file in reader.files[:1] if file.sample and not items)
            lines, files = [line._asdict() for line in tally.skipped[:3]], reader.troubled_files()
            message = " ".join([NO_SENTENCE, *causes, *losses])
            raise InputError(message, "no_sentences", lines=lines, files=[] if items else files)
        blob = staging.add("corpora", file)
    return {
        "status": "ready",
        "blob": blob,
        "encoding": reader.encoding,
        "format": reader.format,
        "columns": reader.columns,
        "sentences": tally.kinds.total(),
        "kinds": dict(tally.kinds),
        "skipped": [line._asdict() for line in tally.skipped],
        "skipped_count": tally.skipped_count,
        "files": _listed(reader.files),
    }


def _listed(files: list[FileReport]) -> list[Json]:
    with_problems_first = sorted(files, key=lambda file: file.problem is None)
    return [file._asdict() for file in with_problems_first[:MAX_SKIPPED_LISTED]]


def _kind(sentence: Sentence) -> str:
    if sentence.labelled:
        return "labelled"
    return "kana_only" if sentence.text is None else "without_reading"


def _cost(item: Sentence | Skipped) -> int:
    return LINE_COST + (0 if isinstance(item, Skipped) else len(item.text or item.reading or ""))
