"""What one choice teaches: its words, which of them were picked, and the rivals that they beat."""

import json
import re
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
import orjson

from najimi.conversion.analysis.folded import analysis_of, fold_analysis
from najimi.conversion.analysis.segmentation import Analysis, analyse_text
from najimi.conversion.candidate import Candidate
from najimi.conversion.converter import Converter
from najimi.conversion.dictionary.lexicon import Entry
from najimi.conversion.dictionary.system import COST_PER_NAT
from najimi.conversion.differences import differences, spelled, tokens_of
from najimi.conversion.left_context import MAX_CONTEXT, current_sentence
from najimi.conversion.options import Options
from najimi.conversion.request import Request
from najimi.conversion.search.costs import DICTIONARY, STEP
from najimi.conversion.search.decoder import Paths
from najimi.conversion.search.nbest import PATH
from najimi.conversion.tokens import spell
from najimi.errors import DamagedFileError, InputError
from najimi.lm.arrayfile import Array
from najimi.text.kana import require_unicode, to_narrow
from najimi.text.sentence import Word

FORMAT_VERSION = 2  # Format 1 ends with the rivalries.
START, END = "<s>", "</s>"
PUNCTUATION = "。、．，！？!?,. \u3000\t\r\n"

RIVALS = 20  # The shared version's candidates that a choice is held against.
MAX_RIVALRIES = 12
HOPELESS = -6.0  # A rival that far behind would not win even after much learning.

Span = tuple[int, int]  # Of a choice's tokens.

_PUNCTUATION = re.compile(f"[{PUNCTUATION}]")


class Choice(NamedTuple):
    """The text that a user settled on for a reading, after the text to its left.

    `offered` is the first candidate that they saw. Without it, a replay judges what that was.
    """

    reading: str
    text: str
    context: str = ""
    offered: str | None = None


class Rivalry(NamedTuple):
    """`rival` could replace tokens[start:end]. The shared version scores that `gap` higher."""

    start: int
    end: int
    rival: Sequence[str]
    gap: float


class Update(NamedTuple):
    """`lead` is the one or two tokens before the choice. `tokens` is empty if it did not align.

    `picked` is where it differs from what was offered: empty if that was merely accepted, and
    None if that is not known. `dictionary_words` are those that it owes to dictionary entries.
    """

    reading: str
    text: str
    lead: Sequence[str]
    tokens: Sequence[str]
    new_words: Sequence[Entry]
    rivalries: Sequence[Rivalry]
    picked: Sequence[Span] | None = None
    dictionary_words: Sequence[Word] = ()

    def dumps(self) -> str:
        return json.dumps([FORMAT_VERSION, *self], ensure_ascii=False, separators=(",", ":"))

    @classmethod
    def loads(cls, stored: str) -> "Update":
        version, *fields = orjson.loads(stored)
        if version not in (1, FORMAT_VERSION):
            raise DamagedFileError(
                f"A user's feedback is stored in format {version}, and this release reads up "
                f"to {FORMAT_VERSION}. Upgrade Najimi.",
                "later_format",
            )
        reading, text, lead, tokens, new_words, rivalries, *rest = fields
        picked, owed = rest or (None, ())
        entries = [Entry(*entry) for entry in new_words]
        rivalries, owed = list(map(Rivalry._make, rivalries)), list(map(Word._make, owed))
        return cls(reading, text, lead, tokens, entries, rivalries, picked, owed)


def make_update(
    shared: Converter,
    choice: Choice,
    *,
    is_shortcut: bool = False,
    dictionary_words: Collection[Word] = (),
) -> Update:
    """The choice need not be among the candidates, nor even match its reading.

    An abbreviation or an emoticon is only recalled. As a word, it would turn up in sentences.
    `dictionary_words` are the words of the choice that the user's or the team's dictionary has.
    """
    require_unicode(choice.text)
    folded = shared.folds_numbers
    request = shared.request(choice.reading, Options(context=choice.context))
    query = request.query
    if not query.reading.strip() or not choice.text:
        raise InputError(
            "Feedback needs both the reading that was typed and the text chosen.", "field_is_empty"
        )
    lead = lead_of(choice.context, folded)
    if is_shortcut:
        shortcut = Word(to_narrow(query.reading), choice.text)
        picked = _picked_whole(choice, choice.text)
        return Update(query.reading, choice.text, lead, [], [], [], picked, [shortcut])
    text, analysis = _as_typed(query.reading, choice.text)
    analysis = fold_analysis(analysis) if folded else analysis
    if not len(analysis.path):
        picked, owed = _picked_whole(choice, text), sorted(dictionary_words)
        return Update(query.reading, text, lead, [], [], [], picked, owed)
    rivals = request.candidates(query, RIVALS)
    chosen = Candidate(text, 0, 0, query.reading, analysis.path)
    tokens = analysis.tokens
    if not analysis.new_words and (listed := [c for c in rivals if c.text == text]):
        chosen, tokens = listed[0], tokens_of(listed[0])  # The search's own cut of the text.
    if (picked := _picked_whole(choice, text)) and choice.offered:
        seen = next((rival for rival in rivals if rival.text == choice.offered), None)
        seen = seen or spelled(Word(query.reading, choice.offered), folded)
        picked = [(own.start, own.stop) for _, own in differences(seen, chosen)] or picked
    owed = sorted(word for word in dictionary_words if word.surface not in rivals[0].text)
    # The entry puts its word first. Anything learned in its place would outlast it.
    theirs = set(_indexes_of(owed, chosen))
    left_out = {tokens[at] for at in theirs}
    new_words = [
        entry
        for entry in analysis.new_words
        if not _swallows_punctuation(entry.word) and spell(entry.word) not in left_out
    ]
    rivalries = _rivalries(request, chosen, rivals)
    rivalries = [each for each in rivalries if theirs.isdisjoint(range(each.start, each.end))]
    return Update(query.reading, text, lead, tokens, new_words, rivalries, picked, owed)


def lead_of(context: str, folded: bool = False) -> list[str]:
    """The tokens of the history that the search starts from after this context."""
    if not (words := current_sentence(context[-MAX_CONTEXT:])):
        return [START]
    analysis = analysis_of(words, folded=folded)
    return [START, *(analysis.tokens if len(analysis.path) else ())][-2:]


def _picked_whole(choice: Choice, text: str) -> list[Span] | None:
    """An empty span is a pick that lies in no particular word."""
    if choice.offered is None:
        return None
    return [] if choice.offered in (choice.text, text) else [(0, 0)]


def _indexes_of(words: Sequence[Word], chosen: Candidate) -> Iterator[int]:
    """The choice's words that hold some part of these."""
    ends = chosen.path["text_end"].tolist()
    for word in words:
        for found in re.finditer(re.escape(word.surface), chosen.text):
            yield from range(
                bisect_right(ends, found.start()),
                min(bisect_left(ends, found.end()) + 1, len(ends)),
            )


def _as_typed(reading: str, text: str) -> tuple[str, Analysis]:
    """Drop punctuation that came after the reading, unless a word has it: モーニング娘。"""
    analysis = analyse_text(text, reading)
    bare = text.rstrip(PUNCTUATION)
    in_dictionary = len(analysis.path) and analysis.path["source"][-1] == DICTIONARY
    if bare in ("", text) or reading[-1] in PUNCTUATION or in_dictionary:
        return text, analysis
    return bare, analyse_text(bare, reading)


def _swallows_punctuation(word: Word) -> bool:
    return _PUNCTUATION.findall(word.surface) != _PUNCTUATION.findall(word.reading)


def _rivalries(request: Request, chosen: Candidate, rivals: Sequence[Candidate]) -> list[Rivalry]:
    """Each place where a rival differs is judged alone, with the rest of the choice around it."""
    steps, own = chosen.path.tobytes(), STEP.itemsize
    swaps: dict[tuple[int, int, tuple[str, ...]], bytes] = {}
    for start, end, rival, stretch in _differences(chosen, rivals):
        if (key := (start, end, tuple(tokens_of(rival, stretch)))) not in swaps:
            swaps[key] = steps[: start * own] + rival.path[stretch].tobytes() + steps[end * own :]
    paths = [steps, *swaps.values()]
    found = np.zeros(len(paths), PATH)
    found["end"] = np.cumsum([len(path) // own for path in paths])
    joined = Paths(found, np.frombuffer(b"".join(paths), STEP), "")
    cost, *costs = request.ranker.scored(request.query, joined).found["total"].tolist()
    rivalries = [
        Rivalry(start, end, list(tokens), round((cost - other) / COST_PER_NAT, 2))
        for (start, end, tokens), other in zip(swaps, costs, strict=True)
    ]
    rivalries.sort(key=lambda rivalry: -rivalry.gap)
    return [rivalry for rivalry in rivalries[:MAX_RIVALRIES] if rivalry.gap > HOPELESS]


def _differences(
    chosen: Candidate, rivals: Sequence[Candidate]
) -> Iterator[tuple[int, int, Candidate, slice]]:
    """The chosen words from start to end, and the stretch of a rival that spells them otherwise."""
    shared_steps = set(_identities(chosen.path))
    index = {end: at for at, end in enumerate(chosen.offsets)}
    offsets = chosen.text_offsets
    for rival in rivals:
        steps, text_ends, at = _identities(rival.path), rival.text_offsets, 0
        for is_shared, group in groupby(steps, shared_steps.__contains__):
            first, at = at, at + len(list(group))
            if not is_shared:
                start, end = index[steps[first][0]], index[steps[at - 1][1]]
                surface = rival.text[text_ends[first] : text_ends[at]]
                if to_narrow(surface) != to_narrow(chosen.text[offsets[start] : offsets[end]]):
                    yield start, end, rival, slice(first, at)


def _identities(path: Array) -> list[tuple[int, ...]]:
    fields = ("start", "end", "key", "left", "right")
    return list(zip(*(path[field].tolist() for field in fields), strict=True))
