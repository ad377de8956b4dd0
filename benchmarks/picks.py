"""Whether one pick comes back on short input, and what else it changes.

    python -m benchmarks.picks DATA_FOLDER [--part heldout] [--picks 100]

Each pick is a new user's only choice: a word typed alone, and a candidate that was not the first.
A name is a rarer spelling of a surname. Any other word is one that the text has, so that some
phrases want it, and others want a homophone.
"""

import random
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path

from benchmarks.common import dev_set, domain_part, parser, read_rows, show
from benchmarks.phrases import (
    Phrase,
    Typed,
    by_last_reading,
    cut,
    development_text,
    right_ones,
    share,
)
from najimi.adaptation.online import Choice, Profile, make_update
from najimi.conversion.base import base_converter
from najimi.conversion.converter import Converter
from najimi.conversion.dictionary.lexicon import FAMILY_NAME, PROPER_NOUN, entries_of
from najimi.text.kana import has_kanji
from najimi.text.sentence import Word

LISTED = 20  # The candidates among which a pick is made.
MOST_PHRASES = 12  # Of each kind, for one pick.
LONG_LOG, SHORT_INPUTS = 1_000, 2_000

# Model-written. None of them says which word is meant. Each is a context, and what is typed
# before and after the word.
NAME_FRAMES = [
    *(("", "", after) for after in ("", "さん", "さま", "さん、", "です", "。", "ぶちょう")),
    *((context, "", "さん") for context in ("本日の", "お疲れさまです。", "担当は", "資料を")),
    ("営業部の", "", ""),
    ("", "ほんじつの", "さん"),
    ("", "たんとうの", "ともうします"),
    ("", "あしたは", "さんがきます"),
    ("", "", "さんにれんらくしてください"),
    ("", "しりょうを", "さまにおくりました"),
    ("先ほど", "", "からでんわがありました"),
]
WORD_FRAMES = [
    *(("", "", after) for after in ("", "。", "、", "です", "の", "は", "を", "について")),
    *((context, "", "") for context in ("本日の", "お疲れさまです。", "それは", "なお、")),
    ("", "その", ""),
    ("", "これは", "です"),
    ("", "", "のことをききました"),
    ("", "あとで", "についてはなします"),
]


def taught(shared: Converter, choices: Iterable[Word]) -> Converter:
    profile = Profile()
    for reading, text in choices:
        choice = Choice(reading, text)
        if "offered" in Choice._fields:  # So that release 0.2.0 can be measured too.
            choice = choice._replace(offered=profile.converter(shared).texts(reading)[0])
        profile.learn(make_update(shared, choice))
    return profile.converter(shared)


def framed(word: Word, frames: Sequence[tuple[str, str, str]]) -> list[Typed]:
    return [
        Typed(before + word.reading + after, word.surface, context, False)
        for context, before, after in frames
    ]


def names(shared: Converter, phrases: Sequence[Phrase]) -> Iterator[Word]:
    rng = random.Random(0)
    surnames = (p.words[0].reading for p in phrases if p.classes[0] == FAMILY_NAME)
    for reading in dict.fromkeys(surnames):
        entries = entries_of(shared.dictionary.lexicon, reading)
        spellings = {e.surface for e in entries if e.left == FAMILY_NAME and has_kanji(e.surface)}
        spellings -= {shared.texts(reading)[0], shared.texts(reading + "さん")[0][:-2]}
        if spellings:
            yield Word(reading, rng.choice(sorted(spellings)))


def words(shared: Converter, phrases: Sequence[Phrase]) -> Iterator[Word]:
    for phrase in phrases:
        is_word = len(phrase.words) == 1 and phrase.classes[0] < PROPER_NOUN
        is_word = is_word and len(phrase.reading) > 1 and has_kanji(phrase.text)
        if is_word and phrase.text in shared.texts(phrase.reading, LISTED)[1:]:
            yield phrase.words[0]


def measure(
    shared: Converter, picks: Iterable[Word], phrases: Sequence[Phrase], are_names: bool
) -> list[str]:
    longer = [phrase for phrase in phrases if len(phrase.words) > 1]
    groups, hits, totals = by_last_reading(longer), Counter[str](), Counter[str]()
    for word in picks:
        typed = Word(word.reading + "さん", word.surface + "さん") if are_names else word
        user, ending = taught(shared, [typed]), groups.get(word.reading, [])
        own = [p for p in ending if p.words[-1] == word]
        # A name is meant to displace the other names that sound like it.
        others = [p for p in ending if p.words[-1] != word and p.classes[-1] != FAMILY_NAME]
        across = [
            phrase
            for phrase in longer
            if word.reading in phrase.reading
            and all(each.reading != word.reading for each in phrase.words)
        ]
        kinds = {
            "frames": framed(word, NAME_FRAMES if are_names else WORD_FRAMES),
            "own": [p.bare for p in own[:MOST_PHRASES]],
            "others": right_ones(shared, (p.bare for p in others[:MOST_PHRASES])),
            "across": right_ones(shared, (p.bare for p in across[:MOST_PHRASES])),
        }
        for kind, inputs in kinds.items():
            right = len(right_ones(user, inputs))
            hits[kind] += right if kind in ("frames", "own") else len(inputs) - right
            totals[kind] += len(inputs)
    return [share(hits[kind], totals[kind]) for kind in totals]


def after_logs(shared: Converter, data: Path, part: str) -> Iterator[list[str]]:
    """What a long log of sentences does to short input, of its own kind and of another."""
    everyday = cut(dev_set(data, "phrases") + dev_set(data, "ita"))
    for domain in ("law", "tech"):
        rows = read_rows(data / "domains" / domain / "train.tsv.gz")[:LONG_LOG]
        user = taught(shared, (Word(*row[:2]) for row in rows))
        own = cut(domain_part(data, domain, part))
        for source, phrases in ((domain, own), ("everyday text", everyday)):
            inputs = [phrase.bare for phrase in phrases[:SHORT_INPUTS]]
            counts = (len(right_ones(converter, inputs)) for converter in (shared, user))
            yield [domain, source, *(share(count, len(inputs)) for count in counts)]


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--part", choices=["heldout", "test"], default="test")
    options.add_argument("--picks", type=int, default=100, help="of each kind")
    given, shared = options.parse_args(), base_converter()
    phrases = cut(development_text(given.data, given.part))
    header = ["Pick", "Comes back in frames", "Its own phrases, right"]
    header += ["Homophones' phrases, broken", "Other phrases with its kana, broken"]
    rows = (
        [
            kind,
            *measure(shared, islice(found(shared, phrases), given.picks), phrases, found is names),
        ]
        for kind, found in (("A name", names), ("Another word", words))
    )
    show(header, rows)
    show(
        ["A log of", "Short input from", "Right before", "After"],
        after_logs(shared, given.data, given.part),
    )


if __name__ == "__main__":
    main()
