"""How many words get the reading that people gave them, when only the text is known.

python -m benchmarks.readings DATA_FOLDER [--errors]
"""

from collections import Counter
from collections.abc import Iterator

from rapidfuzz.distance import Levenshtein

from benchmarks.common import DEV_SETS, dev_set, parser, show
from najimi.conversion.analysis.readings import with_reading
from najimi.conversion.analysis.segmentation import analyse_sentence
from najimi.text.kana import has_kanji, to_narrow
from najimi.text.sentence import Sentence, Word


def judged(sentence: Sentence) -> Iterator[tuple[Word, bool]]:
    """Each word that has kanji, and whether the derived reading has its kana in their place."""
    words = analyse_sentence(sentence).words
    derived = to_narrow(with_reading(Sentence(None, sentence.text)).reading or "")
    blocks = Levenshtein.opcodes("".join(w.reading for w in words), derived).as_matching_blocks()
    end = 0
    for word in words:
        start, end = end, end + len(word.reading)
        if has_kanji(word.surface):
            yield word, any(block.a <= start and end <= block.a + block.size for block in blocks)


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--errors", action="store_true", help="print the commonest")
    given, cells, wrong = options.parse_args(), [], Counter[Word]()
    for name in DEV_SETS:
        words = [each for sentence in dev_set(given.data, name) for each in judged(sentence)]
        cells.append(f"{100 * sum(right for _, right in words) / len(words):.2f} ({len(words):,})")
        wrong.update(word for word, right in words if not right)
    show(["Set", *DEV_SETS], [["Words read rightly %", *cells]])
    if given.errors:
        print(*(f"{word.surface}/{word.reading} {count}" for word, count in wrong.most_common(150)))


if __name__ == "__main__":
    main()
