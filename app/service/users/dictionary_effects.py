"""What new entries do to everyday conversions, and what a reply says of that."""

from collections.abc import Collection

from app.service.context import Context
from app.service.users.user_schemas import ChangedConversion, EverydayChanges
from najimi.conversion.converter import Converter
from najimi.conversion.dictionary.conjugation import conjugate
from najimi.conversion.tokens import spell
from najimi.evaluation.general_text import around_homophones
from najimi.evaluation.probe import probe
from najimi.text.dictionaries import Dictionary
from najimi.text.kana import to_narrow
from najimi.text.parts_of_speech import SHORTCUTS, SUPPRESSED
from najimi.text.sentence import DictionaryEntry, Priority, Sentence, Word

EXAMPLES_SHOWN = 10
MAX_AIMED_ENTRIES = 2_000
PHRASES = 300


class Watch:
    """Converts everyday text with the served version: now, and again once entries are added."""

    def __init__(
        self,
        context: Context,
        owner: str,
        entries: Collection[DictionaryEntry],
        model: str | None = None,
    ) -> None:
        self._context, self._owner, self._model = context, owner, model
        converter = self._converter()
        self._count, self._sentences = _at_risk(converter, entries)
        if converter.restyler:
            self._sentences = list(map(converter.restyler.sentence, self._sentences))
        self._before = _texts(converter, self._sentences)

    def changes(self) -> EverydayChanges:
        after = _texts(self._converter(), self._sentences) if self._sentences else []
        rows = zip(self._sentences, self._before, after, strict=True)
        changed = [(s, old, new) for s, old, new in rows if old != new]
        broken = [
            (s, old, new) for s, old, new in changed if old in s.answers and new not in s.answers
        ]
        shown = list(dict.fromkeys([*broken, *changed]))[:EXAMPLES_SHOWN]
        return EverydayChanges(
            sentences=self._count,
            changed=len(changed),
            broken=len(broken),
            examples=[
                ChangedConversion(reading=s.reading or "", old=o, new=n) for s, o, n in shown
            ],
        )

    def _converter(self) -> Converter:
        return self._context.conversions.target(self._model, self._owner).converter


def _at_risk(
    converter: Converter, entries: Collection[DictionaryEntry]
) -> tuple[int, list[Sentence]]:
    """How many sentences are checked, and those of them that the entries could change.

    They are the probe and, for a glossary, the base's phrases around its words' homophones.
    """
    if len(entries) > MAX_AIMED_ENTRIES:
        return len(probe()), probe()
    forms = {entry: _forms(entry) for entry in entries if entry.pos not in SHORTCUTS}
    readings = {word.reading for words in forms.values() for word in words}
    preferred = [entry for entry in forms if entry.priority == "preferred"]
    aimed = around_homophones(
        converter.base.model.trigram,
        {word.reading for entry in preferred for word in forms[entry]},
        converter.dictionary.lexicon,
        PHRASES,
        besides={spell(word) for e in preferred if e.pos != SUPPRESSED for word in forms[e]},
    )
    everyday = [*probe(), *aimed]
    return len(everyday), [s for s in everyday if any(r in (s.reading or "") for r in readings)]


def _forms(entry: DictionaryEntry) -> list[Word]:
    return [row.word for row in conjugate(entry)] or [Word(to_narrow(entry.reading), entry.surface)]


def _texts(converter: Converter, sentences: list[Sentence]) -> list[str]:
    return ["".join(converter.texts(sentence.reading or "")) for sentence in sentences]


def notes(found: Dictionary, asked: Priority | None, everyday: EverydayChanges) -> list[str]:
    said = []
    if asked is None and found.usual_priority == "general":
        cause = "is an SKK dictionary" if found.format == "skk" else "is very large"
        said.append(
            f"The file {cause}, so its words are `general`: they can be reached, and displace no "
            "others. Import it again with `priority=preferred` to have them win."
        )
    guesses = sum(entry.priority == "general" for entry in found.entries)
    if guesses and asked == "preferred":
        said.append(
            f"The endings of {guesses:,} verbs and adjectives had to be guessed, so these are "
            "`general`. Add one in its dictionary form to have it win."
        )
    if everyday.broken and (asked or found.usual_priority) == "preferred":
        said.append(
            f"{everyday.broken:,} of {everyday.sentences:,} everyday sentences were right and are "
            "now wrong. Delete the entries at fault, and import them with `priority=general`."
        )
    return said
