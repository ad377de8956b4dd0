"""What the use cases take and give. The API sends these as they are."""

from datetime import datetime
from typing import Annotated, Any, Generic, Literal, Self, TypeVar

from pydantic import BaseModel, ConfigDict, Field, model_validator

from app.service.errors import Code
from najimi.conversion.converter import Mode
from najimi.conversion.layer import Protection
from najimi.export import MAX_NAME as MAX_NAME
from najimi.export import Name as Name
from najimi.export import Notes as Notes
from najimi.text.coverage import Problem

MAX_CORPORA = 100
MAX_GUARD_CORPORA = 10
MAX_COUNT = 2**31 - 1
MAX_PARAMS = 100

# Settings give these their real limits, which are checked before any work.
Typed = Annotated[str, Field(max_length=100_000)]
# Only a part of these is used, and the rest is cut. No body of the usual limit can hold more.
Cut = Annotated[str, Field(max_length=1 << 24)]

# It is one part of a path.
CollectionName = Annotated[
    str, Field(max_length=MAX_NAME, pattern=r"^[^\x00-\x1f/.][^\x00-\x1f/]*$")
]

Item = TypeVar("Item")
JobKind = Literal["train", "ingest", "compare"]
JobStatus = Literal["queued", "running", "succeeded", "failed", "cancelled"]


class Input(BaseModel):
    """A misspelt field is an error, not a setting silently ignored."""

    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True, allow_inf_nan=False)


class Output(BaseModel):
    model_config = ConfigDict(
        from_attributes=True,
        use_attribute_docstrings=True,
        json_schema_serialization_defaults_required=True,
    )


class Paging(Input):
    limit: int = Field(default=100, ge=1, le=10_000)
    cursor: Name | None = None
    """The `next` of the page before."""


class NamePaging(Paging):
    name: Name | None = None
    """Only those with exactly this name."""


class CorpusPaging(NamePaging):
    collection: CollectionName | None = None
    """Only those in this collection."""


class Page(Output, Generic[Item]):
    # Pydantic would search the whole stack for the source of each Page[…]: a second at every start.
    model_config = ConfigDict(use_attribute_docstrings=False)

    items: list[Item]
    next: str | None = Field(
        default=None, description="Send it as `cursor` for the following page. Null on the last."
    )


class Labels(Input):
    """A field that is left out stays as it is."""

    name: Name | None = None
    notes: Notes = ""


class CorpusChanges(Labels):
    """A field that is left out stays as it is."""

    collection: CollectionName | None = None
    """The one that it joins, which is made if it is new. Null takes it out."""
    set_aside: bool | None = None
    """Whether its collection's jobs leave it out. Null has the next job decide."""


class UploadOptions(Input):
    name: Name | None = None
    encoding: Name | None = None
    """Detected if left out."""
    format: Name | None = None
    """Detected if left out."""


class CorpusOptions(UploadOptions):
    columns: Annotated[str, Field(max_length=2_000, pattern=r"^[^\x00]*$")] | None = None
    """The columns of a table, or the keys of JSON, that hold text: names, or numbers from 1, with
    commas between. Detected if left out."""
    redact: bool | None = None
    """Replace personal data before anything is stored. Send it in the query, not in the form."""
    collection: CollectionName | None = None
    """The one that it joins, which is made if it is new."""


class ImportOptions(Input):
    name: Name | None = None


class VersionExportOptions(Input):
    sentences: bool = True
    """False leaves out the test sentences, their fingerprints and the report's examples."""


class ArpaOptions(ImportOptions):
    encoding: Name | None = None
    corpus_size: int | None = Field(default=None, ge=1, le=10**15)
    """The number of words behind the model, by which count merging weighs it."""


class SkippedLine(Output):
    line: int
    reason: str


class Kinds(Output):
    """How many sentences there are of each kind."""

    labelled: int = 0
    """With a text and a reading, given or derived."""
    kana_only: int = 0
    without_reading: int = 0
    """Segmented text that has no readings, such as English."""


class Redacted(Output):
    """How many of each kind were replaced."""

    name: int = 0
    phone: int = 0
    email: int = 0
    address: int = 0
    id: int = 0


class CorpusFile(Output):
    name: str
    """Its path in the upload. Empty if the upload is one file."""
    format: str
    sentences: int
    problem: Problem | None
    """`unread`: it gave no sentence. `dropped`: much of its Japanese was not read. `not_prose`:
    what was read is mostly fragments, terms or markup."""
    share: float
    """How much of its text has the problem."""
    sample: str
    remedy: str
    cause: str | None = None
    """With `params`, why it was refused, as in a problem document."""
    params: dict[str, Any] = Field(default_factory=dict)


class Contradiction(Output):
    usual: str
    written: str


class Corpus(Output):
    id: str
    name: str | None
    notes: str
    status: Literal["processing", "ready", "failed"]
    progress: float = 1.0
    error: str | None
    sentences: int
    kinds: Kinds
    encoding: str
    format: str
    columns: list[str]
    """The columns or keys that text was read from. One without a name is given by its number."""
    skipped: list[SkippedLine]
    """The first 1,000 lines that gave no sentence."""
    skipped_count: int
    files: list[CorpusFile]
    """Up to 1,000, those with a problem first. Empty if release 0.2.0 or earlier read them."""
    redacted: Redacted | None = None
    """Null unless it was uploaded with `redact=true`."""
    job_id: str | None
    """The job that reads a large upload."""
    revises: str | None
    """The corpus that this one was made from by changing some readings."""
    collection: str | None
    set_aside: bool | None
    """Whether its collection's jobs leave it out. Null until the first of them has checked it."""
    contradictions: list[Contradiction]
    """If a job set it aside: some words that it writes, and what the collection has for them."""
    created_at: datetime


class CorpusSentence(Output):
    reading: str | None
    text: str | None
    also_accepted: list[str]


class TrainingRequest(Input):
    method: Name = "auto"
    """One of those that `GET /v1/methods` lists."""
    corpus_id: Name | None = None
    """The text to adapt to. `compress`, `correct` and `style` need none, and only test on it."""
    corpus_ids: list[Name] = Field(default_factory=list, max_length=MAX_CORPORA)
    """Several corpora to adapt to as one. They follow `corpus_id`, if that is given too."""
    collection: CollectionName | None = None
    """In place of those: every corpus of this collection."""
    parent: Name = "base"
    """The version to start from: an id or an alias. For `correct` and `style` it is `default`
    if left out."""
    pins_of: Name | None = None
    """For `correct`: an alias whose pins are applied too, as corrections."""
    rules_of: Name | None = None
    """For any method: an alias whose pins and style the new version holds too. Tuning keeps the
    method and settings that it serves, unless others are clearly better. A version's id will do,
    and then its corrections stand for the pins."""
    heldout_corpus_id: Name | None = None
    """Text to tune on. By default, a part of the corpus."""
    test_corpus_id: Name | None = None
    """Text to report on. By default, a part of the corpus."""
    unlabelled_corpus_id: Name | None = None
    """More text, used as kana alone, for `unsupervised` and `auto`."""
    guard_corpus_ids: list[Name] = Field(default_factory=list, max_length=MAX_GUARD_CORPORA)
    """Text that should not get worse. The report and the gate score each."""
    max_sentences: int | None = Field(default=None, ge=1, le=MAX_COUNT)
    """Use only the corpus's first so many sentences."""
    params: dict[str, Any] = Field(default_factory=dict, max_length=MAX_PARAMS)
    """The method's parameters. Those left out are tuned on held-out text."""
    name: Name | None = None
    """A name for the new version."""
    notes: Notes = ""

    def main_corpora(self) -> list[str]:
        return list(dict.fromkeys(filter(None, [self.corpus_id, *self.corpus_ids])))

    def corpus_uses(self) -> list[tuple[str, str]]:
        """Each corpus that the job reads, and its role."""
        main_role = "test" if self.method in ("compress", "correct", "style") else "train"
        named = [
            *((corpus_id, main_role) for corpus_id in self.main_corpora()),
            (self.heldout_corpus_id, "heldout"),
            (self.test_corpus_id, "test"),
            (self.unlabelled_corpus_id, "unlabelled"),
            *((guard, "guard") for guard in self.guard_corpus_ids),
        ]
        return [(corpus_id, role) for corpus_id, role in dict.fromkeys(named) if corpus_id]


class Training(TrainingRequest):
    """A request as its job keeps it, with the corpora that a collection had then."""

    corpus_ids: list[Name] = Field(default_factory=list)


class CompareRequest(Input):
    old: Name
    """An id or an alias."""
    new: Name
    """An id or an alias."""
    corpus_id: Name
    """A corpus, or `tests` for the test sentences of `new`."""
    mode: Mode = "lattice"


class ReportRequest(Input):
    old: Name
    """An id or an alias."""
    new: Name
    """An id or an alias."""
    corpus_id: Name | None = None
    """A corpus, or `tests` for the test sentences of `new`."""
    source: Literal["feedback"] | None = None
    """In place of a corpus: the latest 2,000 choices of all users. It needs the scope `learn`."""
    mode: Mode = "lattice"

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.corpus_id is None) == (self.source is None):
            raise ValueError("give either `corpus_id` or `source=feedback`")
        return self


class Job(Output):
    id: str
    kind: JobKind
    method: str | None = None
    corpus_id: str | None = None
    """The first, if the job has several."""
    request: dict[str, Any]
    """What was asked for, with aliases replaced by the ids that they had then."""
    status: JobStatus
    progress: float
    """From 0 to 1."""
    stage: str
    """What the job is doing now."""
    seconds_left: float | None = None
    """An estimate, from the progress so far. Null unless it is running and has made some."""
    attempt: int
    model_id: str | None
    changed: bool | None
    """False if nothing helped, so that its version converts as the parent does."""
    error: str | None
    error_code: Code | None
    """This and the next two are a problem's `code`, `cause` and `params`. It is null for a job
    that failed under release 0.2.0 or earlier."""
    error_cause: str | None
    error_params: dict[str, Any] | None
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None


class MethodDescription(Output):
    name: str
    summary: str
    needs: str
    """What the corpus must hold: `text`, `labelled`, `readings` or `nothing`."""
    default: bool
    params: dict[str, Any]
    """The JSON Schema of a job's `params`."""


class CorpusUse(Output):
    corpus_id: str
    name: str | None = None
    role: Literal["train", "heldout", "test", "unlabelled", "guard"]
    inherited: bool = False
    """Whether it is an ancestor's. A correction or a style lists the corpora that it knows through
    its parent."""


class Version(Output):
    id: str
    name: str | None
    notes: str
    parent: str | None
    base: str | None
    """The packaged base that it descends from; null for a base itself."""
    on_old_base: bool = False
    """Whether its base is not the one that this release ships."""
    has_old_corrections: bool = False
    """Whether it has corrections that release 0.2.0 made, which can break like-sounding phrases.
    The method `correct` with `params.remake` makes them again."""
    has_style: bool = False
    """Whether it has a house style. `GET /v1/models/{id}/style` gives that."""
    personal_data_protection: Protection = "full"
    """How well its predictions and exported terms keep its corpora's personal data back. `limited`
    is what can be done for one that release 0.2.0 or earlier trained: train it again for `full`."""
    method: str
    params: dict[str, Any]
    """As given, or as chosen on held-out text."""
    changed: bool
    """False where nothing helped, so that it converts as its parent does."""
    sizes: dict[str, int]
    aliases: list[str] = Field(default_factory=list)
    corpora: list[CorpusUse] = Field(default_factory=list)
    collection: str | None
    """The one that it was trained on."""
    job_id: str | None
    created_at: datetime


class Lineage(Output):
    ancestors: list[Version]
    """From the parent back to the base."""
    children: list[Version]
