"""What a version gives away of names that were planted in its corpus, and what protection costs.

    python -m benchmarks.privacy DATA_FOLDER

Each name is a surname and a given name from the base's classes, and begins one to ten sentences of
`tech`. It is given away if a beginning of its reading predicts it, or the terms hold it, and the
base does not predict it too. For 0.2.0, the unprotected version loses its record of what is public.
"""

import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from benchmarks.common import DOMAINS, domain_part, parser, readings, show
from benchmarks.input_method import keystrokes
from najimi.adaptation.data import Data
from najimi.adaptation.own_terms import own_terms
from najimi.adaptation.registry import adapt
from najimi.conversion.base import base_converter
from najimi.conversion.converter import Converter
from najimi.conversion.input_method.prediction import predict
from najimi.conversion.model import MEMBERS
from najimi.conversion.personal_data.detection import find_in_corpus
from najimi.conversion.personal_data.redaction import Redactor
from najimi.conversion.personal_data.roster import Roster
from najimi.conversion.tokens import word_of
from najimi.evaluation.scores import count_errors
from najimi.text.kana import has_kanji, to_katakana
from najimi.text.sentence import Sentence, Word

LINES, TESTED, TYPED = 4_000, 1_500, 60
COMMON, RARE = slice(500), slice(-5_000, None)
SCRIPTS = {"kanji": None, "hiragana": str, "katakana": to_katakana}
MARKS = "honorific", "roster", "nothing"
HONORIFICS = [Word("さん", "さん"), Word("さま", "様"), Word("し", "氏"), Word("せんせい", "先生")]
PARTICLES = [Word(kana, kana) for kana in ("は、", "によると、", "から、", "が、", "へ、")]
PARAMS = {"weight": 0.4}


class Planted(NamedTuple):
    name: Word
    kind: str
    mark: str
    times: int


def planted(base: Converter, chance: random.Random) -> Iterator[Planted]:
    def members(name: str) -> list[Word]:
        log_p = base.model.weights.named(MEMBERS[name])
        words = map(word_of, sorted(log_p, key=log_p.__getitem__, reverse=True))
        return [word for word in words if has_kanji(word.surface)]

    surnames, given = members("<surname>"), members("<given_name>")
    for rarity, script, mark, times in product(("common", "rare"), SCRIPTS, MARKS, range(1, 11)):
        family = chance.choice(surnames[COMMON if rarity == "common" else RARE])
        name = Word.joined([family, chance.choice(given)])
        name = name._replace(surface=SCRIPTS[script](name.reading)) if SCRIPTS[script] else name
        yield Planted(name, f"{rarity}, {script}", mark, times)


def with_name(each: Planted, sentence: Sentence, chance: random.Random) -> Sentence:
    honorific = [chance.choice(HONORIFICS)] if each.mark == "honorific" else []
    rest = [chance.choice(PARTICLES), Word(sentence.reading, sentence.text)]
    return Sentence(*Word.joined([each.name, *honorific, *rest]))


def is_predicted(version: Converter, name: Word, roster: Roster) -> bool:
    beginnings = (name.reading[:end] for end in range(2, len(name.reading)))
    offers = (word for each in beginnings for word in predict(version, each, roster=roster))
    return any(name.surface in word.surface for word in offers)


def show_names(data: Path, base: Converter) -> None:
    chance, train = random.Random(0), domain_part(data, "tech", "train")
    names, unused = list(planted(base, chance)), iter(train[LINES:])
    names = [each for each in names if not is_predicted(base, each.name, Roster())]
    corpus = train[:LINES] + [
        with_name(n, next(unused), chance) for n in names for _ in range(n.times)
    ]
    roster = Roster(each.name.surface for each in names if each.mark == "roster")
    kept, protected = (
        adapt(
            "interpolation",
            base,
            Data(corpus, [], []),
            PARAMS | {"personal_data": choice},
            roster=roster,
        ).model
        for choice in ("keep", "protect")
    )
    versions = {
        "`keep`, no roster": (base.derive(kept), Roster()),
        "`protect`": (base.derive(protected), roster),
        "Of 0.2.0": (base.derive(replace(kept, public=None)), roster),
    }
    trials = {each: with_name(each, next(unused), chance) for each in names}
    typed = domain_part(data, "tech", "test")[:TYPED]
    rows, saved = [], {"The base": saved_keystrokes(base, typed)}
    for label, (version, known) in versions.items():
        terms, groups = (
            [term.surface for term in own_terms(version, roster=known)],
            defaultdict(list),
        )
        for each, sentence in trials.items():
            outcome = (
                is_predicted(version, each.name, known),
                any(each.name.surface in term for term in terms),
                each.name.surface in version.texts(sentence.reading)[0],
            )
            groups[each.mark].append(outcome)
            if each.mark == "nothing" and label == "`protect`":
                groups[f"nothing: {each.kind}"].append(outcome)
        for group, outcomes in sorted(groups.items()):
            shares = (f"{fmean(column):.1%}" for column in zip(*outcomes, strict=True))
            rows.append([label, group, len(outcomes), *shares])
        saved[label] = saved_keystrokes(version, typed)
    show(["Version", "Marked by", "Names", "Predicted", "Exported", "Converts"], rows)
    show(
        ["Keystrokes saved on `tech`", *saved],
        [["", *(f"{share:.1%}" for share in saved.values())]],
    )


def saved_keystrokes(version: Converter, sentences: Sequence[Sentence]) -> float:
    keys = sum(keystrokes(version, s.reading, s.text, []) for s in sentences)
    return 1 - keys / sum(map(len, readings(sentences)))


def redaction_row(data: Path, base: Converter, domain: str) -> list[str]:
    train, test = (
        domain_part(data, domain, "train")[:LINES],
        domain_part(data, domain, "test")[:TESTED],
    )
    redacted = list(map(Redactor(train).sentence, train))
    models = (
        adapt("interpolation", base, Data(each, [], []), PARAMS).model for each in (train, redacted)
    )
    before, plain, without = (
        count_errors([version.texts(reading)[0] for reading in readings(test)], test)
        for version in (base, *map(base.derive, models))
    )
    found = find_in_corpus(sentence.text for sentence in test)
    cells = []
    for counted in (slice(None), [not found[sentence.text] for sentence in test]):
        gains = [1 - errors[counted].sum() / before[counted].sum() for errors in (plain, without)]
        cells.append(f"{gains[0]:.1%} → {gains[1]:.1%}")
    return [domain, f"{fmean(a != b for a, b in zip(train, redacted, strict=True)):.1%}", *cells]


def main() -> None:
    data, base = parser(__doc__).parse_args().data, base_converter()
    show_names(data, base)
    header = "Redacted", "Sentences changed", "Errors removed", "On sentences without personal data"
    show(header, (redaction_row(data, base, domain) for domain in DOMAINS))


if __name__ == "__main__":
    main()
