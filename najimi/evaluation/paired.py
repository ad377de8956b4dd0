"""Run two versions over the same sentences and report the difference."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from najimi.conversion.analysis.readings import with_reading
from najimi.conversion.analysis.segmentation import analyse
from najimi.conversion.converter import Converter, Mode
from najimi.conversion.numbers.folding import fold_tokens
from najimi.conversion.options import Options
from najimi.conversion.second_pass.network import remembering
from najimi.errors import InputError
from najimi.evaluation.entropy import perplexities
from najimi.evaluation.report import Comparison, Outputs, build_comparison
from najimi.evaluation.schema import ORACLE_CANDIDATES
from najimi.evaluation.scores import fold
from najimi.evaluation.summary import counted
from najimi.progress import Progress
from najimi.text.sentence import Sentence
from najimi.threads import in_threads


class _Converted(NamedTuple):
    sentence: Sentence
    old: list[str]
    new: list[str]


@remembering()
def compare(
    old: Converter,
    new: Converter,
    sentences: Sequence[Sentence],
    *,
    names: tuple[str, str],
    mode: Mode = "lattice",
    progress: Callable[[float, str], None] | None = None,
) -> Comparison:
    """Compare on any mix of labelled, plain, kana-only and reading-less sentences.

    The references are put into the new version's style, or else the old one's: a version that has
    lost the style then shows as worse.
    `progress` gets the fraction done and a description, and may raise to cancel.
    """
    read, restyler = list(map(with_reading, sentences)), new.restyler or old.restyler

    def convert(sentence: Sentence) -> _Converted | InputError:
        try:
            sentence = restyler.sentence(sentence) if restyler else sentence
            before = _candidates(old, sentence, mode)
            return _Converted(
                sentence, before, before if new is old else _candidates(new, sentence, mode)
            )
        except InputError as error:
            return error

    results = in_threads(convert, read, Progress(progress), "Comparing the versions")
    refusals = [
        f"sentence {at}: {r}" for at, r in enumerate(results, 1) if isinstance(r, InputError)
    ]
    rows = [row for row in results if isinstance(row, _Converted)]
    kept, old_texts, new_texts = (
        [r.sentence for r in rows],
        [r.old for r in rows],
        [r.new for r in rows],
    )
    old_perplexity, new_perplexity = _perplexities(old, new, kept)
    comparison = build_comparison(
        Outputs(names[0], old_texts, old_perplexity, mode),
        Outputs(names[1], new_texts, new_perplexity, mode),
        kept,
    )
    if refusals:
        comparison.report.warnings.append(
            f"The figures leave out {counted(len(refusals), 'sentence')} that could not be "
            f"converted. The first is {refusals[0]}"
        )
    return comparison


def _perplexities(
    old: Converter, new: Converter, sentences: Sequence[Sentence]
) -> Sequence[float | None]:
    unread = [row.tokens for row in analyse(s for s in sentences if s.reading is None)]
    if old.folds_numbers and new.folds_numbers:
        unread = list(map(fold_tokens, unread))
    elif old.folds_numbers or new.folds_numbers:  # They share no tokens for numbers.
        unread = [tokens for tokens in unread if fold_tokens(tokens) == tokens]
    return perplexities((old.model.mixture, new.model.mixture), unread) if unread else (None, None)


def _candidates(converter: Converter, sentence: Sentence, mode: Mode) -> list[str]:
    if sentence.reading is None:
        return []
    request = converter.request(sentence.reading, Options(mode=mode))
    if converter.stages and not converter.layers.are_scoped:  # It lists them anyway.
        return request.texts(ORACLE_CANDIDATES)
    best = request.texts(1)
    if not sentence.labelled or fold(best[0]) in map(fold, sentence.answers):
        return best  # The rest could not lower the oracle's errors.
    return request.texts(ORACLE_CANDIDATES)
