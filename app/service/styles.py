"""House styles before they are part of a version: read, imported, inferred and tried."""

from dataclasses import replace
from typing import Annotated

from pydantic import Field

from app.service import corpora
from app.service.context import Context
from app.service.jobs.ingestion import file_limits
from app.service.schemas import Input, Name, Output, Page
from najimi.adaptation.style import files, inference
from najimi.conversion.restyling.spellings import faults_of
from najimi.text.kana import has_kanji
from najimi.text.style import Style

MAX_PREVIEWED, MAX_PREVIEWED_LENGTH = 50, 500


class StyleFormat(Input):
    format: files.FileFormat = "json"
    """`csv` is a 誤,正 table, and `prh` is that tool's YAML."""


class StyleFile(Input):
    encoding: Name | None = None
    """Detected if left out."""


class Against(Input):
    model: Name = "default"
    """An id or an alias."""


class UnappliedRule(Output):
    line: int
    rule: str
    reason: str


class ImportedStyle(Output):
    style: Style
    unapplied: list[UnappliedRule]
    """Each rule of the file that is not in the style."""


class PreviewRequest(Against):
    style: Style
    texts: list[Annotated[str, Field(max_length=MAX_PREVIEWED_LENGTH)]] = Field(
        default_factory=list, max_length=MAX_PREVIEWED
    )
    """Written text, or kana, which the model converts first."""


class Previewed(Output):
    before: str
    after: str


class Fault(Output):
    spelling: int
    """Its index in `style.spellings`."""
    reason: str


class Preview(Output):
    results: list[Previewed]
    faults: list[Fault]
    """The spellings that a job would refuse. The results are without them."""


def of_version(context: Context, name: str) -> Style:
    return context.conversions.version(name).converter.model.style or Style()


def import_file(context: Context, file: bytes, options: StyleFile) -> ImportedStyle:
    found = files.read_style(file, options.encoding, file_limits(context.settings))
    return ImportedStyle.model_validate(found)


def infer(context: Context, corpus_id: str, against: Against) -> Page[inference.Proposal]:
    version, roster = context.conversions.version(against.model).converter, context.roster.get()
    return Page(items=inference.infer_style(corpora.sentences(context, corpus_id), version, roster))


def preview(context: Context, request: PreviewRequest) -> Preview:
    faults = faults_of(spellings := request.style.spellings)
    usable = tuple(each for at, each in enumerate(spellings) if at not in faults)
    old = context.conversions.version(request.model).converter
    new = old.with_style(replace(request.style, spellings=usable))
    return Preview(
        results=[
            Previewed(before=text, after=new.in_style(text))
            if has_kanji(text)
            else Previewed(before=old.texts(text)[0], after=new.texts(text)[0])
            for text in request.texts
        ],
        faults=[Fault(spelling=at, reason=reason) for at, reason in faults.items()],
    )
