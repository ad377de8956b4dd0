"""How well a style of 200 spellings is followed, what else it changes, and what it costs.

    python -m benchmarks.style DATA_FOLDER

The rules are the commonest words that the domains' training text really spells in two ways, each
turned against the spelling that the base prefers. Sudachi, on the whole sentence, says
where a rule applies.
"""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import islice, pairwise
from pathlib import Path
from typing import Any

import numpy as np
from rapidfuzz.distance import Levenshtein

from benchmarks.common import DEV_SETS, DOMAINS, dev_set, domain_part, parser, race, readings, show
from najimi.conversion.base import base_converter
from najimi.conversion.candidate import Candidate
from najimi.conversion.converter import Converter
from najimi.conversion.restyling.spellings import faults_of
from najimi.conversion.restyling.variants import Lemma, are_variants, lemmas_in
from najimi.text.kana import has_kanji, to_hiragana
from najimi.text.spelling import sudachi
from najimi.text.style import Spelling, Style

RULES, LINES, TIMED = 200, 1_500, 300
READ, MIN_USES = 4_000, 5
MIN_KANA = 3  # No team would give する or いる a kanji wherever it stands.

Rules = dict[tuple[str, str], Spelling]  # By the dictionary form to avoid, and its reading.


def rules_from(data: Path, base: Converter) -> Rules:
    text = [s for domain in DOMAINS for s in domain_part(data, domain, "train")[:READ]]
    uses = Counter(lemma for sentence in text for lemma, _ in lemmas_in(sentence.text))
    known = {lemma for lemma, count in uses.items() if count >= MIN_USES}
    converted = (base.texts(reading, fast=True)[0] for reading in readings(text))
    counts = Counter(lemma for each in converted for lemma, _ in lemmas_in(each))
    by_word: dict[tuple[str, str], list[Lemma]] = {}
    for lemma in sorted(known | set(counts), key=lambda each: (-counts[each], each)):
        by_word.setdefault(lemma.word, []).append(lemma)
    rules = {}
    for usual, *others in by_word.values():
        if has_kanji(usual.spelling) or len(usual.spelling) >= MIN_KANA:
            variants = (other for other in others if other in known and are_variants(usual, other))
            for other in islice(variants, 1):
                rules.setdefault(usual[1:], Spelling(usual.spelling, other.spelling))
    faults = faults_of(list(rules.values()))
    return dict([rule for at, rule in enumerate(rules.items()) if at not in faults][:RULES])


def tally(rules: Rules, old: Candidate, new: Candidate, wrong: Counter) -> list[int]:
    """The places, those that follow their rule, the other words, and those that changed."""
    counts, moved = [0, 0, 0, 0], dict(_unchanged(old, new))
    for word in sudachi().tokenizer().tokenize(old.text):
        start, end = word.begin(), word.end()
        is_same = all(
            moved.get(at) == moved.get(start, -1) + at - start for at in range(start, end)
        )
        units = [word] if word.part_of_speech()[0] == "動詞" else [word, *word.split("A")]
        rule = next((rules[key] for unit in units for key in _lemmas(unit) if key in rules), None)
        if rule and to_hiragana(word.reading_form()) in old.reading:
            follows = not is_same or _has_grown(rule, new.text, moved[start], end - start)
            counts[:2] = counts[0] + 1, counts[1] + follows
            wrong[f"kept {word.surface()} ({rule})"] += not follows
        else:
            counts[2:] = counts[2] + 1, counts[3] + (not is_same)
            wrong[f"changed {word.surface()}"] += not is_same
    return counts


def _unchanged(old: Candidate, new: Candidate) -> Iterator[tuple[int, int]]:
    """Where each character has gone. Whole texts would align a particle with a new kana."""
    ends = [{0: 0} | dict(each.path[["end", "text_end"]].tolist()) for each in (old, new)]
    for start, end in pairwise(sorted(ends[0].keys() & ends[1].keys())):
        texts = (each.text[at[start] : at[end]] for each, at in zip((old, new), ends, strict=True))
        for block in Levenshtein.opcodes(*texts).as_matching_blocks():
            first, second = ends[0][start] + block.a, ends[1][start] + block.b
            yield from ((first + at, second + at) for at in range(block.size))


def _lemmas(word: Any) -> Iterator[tuple[str, str]]:
    """Its own and, for a potential such as 使える, that of the verb."""
    own, usual = word.dictionary_form_morpheme(), word.normalized_form_morpheme()
    yield word.dictionary_form(), to_hiragana(own.reading_form())
    if (
        word.part_of_speech()[0] == "動詞"
        and word.dictionary_form()[:-2] == word.normalized_form()[:-1]
    ):
        yield word.normalized_form(), to_hiragana(usual.reading_form())


def _has_grown(rule: Spelling, text: str, start: int, length: int) -> bool:
    return rule.avoid in rule.write and rule.write in text[max(start - 2, 0) : start + length + 2]


def main() -> None:
    data, base = parser(__doc__).parse_args().data, base_converter()
    rules = rules_from(data, base)
    styled, wrong = base.with_style(Style(spellings=tuple(rules.values()))), Counter()
    sets = {domain: domain_part(data, domain, "test")[:LINES] for domain in DOMAINS}
    sets["The dev sets"] = [sentence for name in DEV_SETS for sentence in dev_set(data, name)]
    totals = {
        name: np.sum(
            [
                tally(rules, *(c.convert(r, 1).candidates[0] for c in (base, styled)), wrong)
                for r in readings(own)
            ],
            axis=0,
        )
        for name, own in sets.items()
    }
    totals["All"] = sum(totals.values())
    show(
        [f"{len(rules)} rules", "Places", "Follow %", "Other words", "Changed %"],
        (
            (
                name,
                f"{places:,}",
                f"{100 * follow / places:.2f}",
                f"{others:,}",
                f"{100 * changed / others:.3f}",
            )
            for name, (places, follow, others, changed) in totals.items()
        ),
    )
    print("\nThe commonest faults:", wrong.most_common(25))
    timed, rows = readings(dev_set(data, "gsd"))[:TIMED], []
    for label, options in (
        ("Best", {}),
        ("10 best", {"n_best": 10}),
        ("Best, without the second pass", {"second_pass": False}),
    ):
        plain, own = race([partial(each.texts, **options) for each in (base, styled)], timed)
        rows.append(
            [label, f"{np.median(own) / np.median(plain):.2f}", f"{own.sum() / plain.sum():.2f}"]
        )
    show(["Time ÷ the base's", "Median", "Total"], rows)


if __name__ == "__main__":
    main()
