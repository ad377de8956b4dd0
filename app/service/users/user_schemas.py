"""What the use cases for users and dictionaries take and give."""

from datetime import datetime
from typing import Annotated, Literal

from pydantic import Field

from app.service.schemas import Cut, Input, Name, Output, Paging, SkippedLine, Typed, UploadOptions
from najimi.conversion.converter import Mode
from najimi.text.sentence import Priority

MAX_REPORTED_EVENTS = 20_000

_WITHOUT_NUL = Field(pattern=r"^[^\x00]*$")  # PostgreSQL cannot store one.
Text = Annotated[Typed, _WITHOUT_NUL]


class Feedback(Input):
    reading: Text
    """What was typed, in kana."""
    text: Text
    """What the user finally chose. It need not have been among the candidates."""
    context: Annotated[Cut, _WITHOUT_NUL] | None = None
    """The text to the left, as it was sent for the conversion."""
    model: Name | None = None
    """The id or alias that converted; `default` if left out."""
    offered: Text | None = None
    """The first candidate that the user saw. A `text` that differs from it is a pick, which counts
    for more than accepting it. If left out, it is what this user would be offered now."""


class Event(Output):
    id: str
    reading: str
    text: str
    context: str
    """The end of the context: its last 16 characters."""
    offered: str | None = None
    """The first candidate, as sent or as the server worked it out. Null if 0.2.0 or an earlier
    release stored the event."""
    model: str
    created_at: datetime


class User(Output):
    name: str
    events: int
    entries: int
    """The size of the user's own dictionary."""
    created_at: datetime
    updated_at: datetime


class NewEntry(Input):
    reading: Typed
    """In kana or romaji. Spaces are dropped."""
    surface: Typed
    """A verb or an adjective in its dictionary form."""
    pos: Typed | None = None
    """A part of speech, by Mozc's, Microsoft's or ATOK's name; 名詞 if left out. 抑制単語 means
    that the word is never offered."""
    comment: Cut = ""
    """Its first 300 characters are kept."""
    priority: Priority = "preferred"
    """A `preferred` word wins over others. A `general` one can be reached, and displaces none."""


class Entry(Output):
    id: str
    reading: str
    surface: str
    pos: str
    comment: str
    priority: Priority
    created_at: datetime


class EntryPaging(Paging):
    prefix: Name | None = None
    """Only entries whose reading starts with this."""
    search: Name | None = None
    """Only entries whose reading, word or comment holds this."""
    order: Literal["oldest", "newest"] = "oldest"
    """Which come first."""


class DictionaryOptions(UploadOptions):
    priority: Priority | None = None
    """`preferred` words win over others, as a glossary's should. `general` ones can be reached,
    and displace none. An SKK file or a very large one is `general` if this is left out."""
    model: Name | None = None
    """The id or alias with which `everyday` is measured; `default` if left out."""


class ChangedConversion(Output):
    reading: str
    old: str
    new: str


class EverydayChanges(Output):
    """What new entries did to everyday conversions: the general probe, and common phrases that
    hold the entries' homophones."""

    sentences: int
    changed: int
    broken: int
    """Those that were right before, and are wrong now."""
    examples: list[ChangedConversion]
    """Up to ten of those that changed, the broken ones first."""


class TeamEntry(Entry):
    everyday: EverydayChanges


class Imported(Output):
    imported: int
    """The entries added."""
    duplicates: int
    """The entries that the dictionary already had, or that the file repeats."""
    skipped: list[SkippedLine]
    """The first 1,000 lines that gave no entry."""
    skipped_count: int
    encoding: str
    format: str
    priority: Priority
    everyday: EverydayChanges
    notes: list[str]


class ExportOptions(Input):
    format: Name = "mozc"
    """`mozc`, `msime`, `atok`, `gboard`, `macos` or `skk`."""
    encoding: Name | None = None
    """By default, the one that the format's input method expects."""
    partial: bool = False
    """Leave out the entries that the format or encoding cannot hold, instead of refusing."""


class UserExport(Output):
    format: Literal["najimi-user"] = "najimi-user"
    version: int = 1
    user: User
    feedback: list[Event]
    """Oldest first. Posting them in this order, with `offered`, teaches another user the same."""
    dictionary: list[Entry]


class ReportOptions(Input):
    model: Name = "default"
    """The shared version to compare with: an id or an alias."""
    last: int = Field(2_000, ge=1, le=MAX_REPORTED_EVENTS)
    """How many of the latest events to score. All earlier ones are still learned first."""
    mode: Mode = "lattice"
