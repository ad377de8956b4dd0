"""What a grammar fixed and what it broke. Every rate is a fraction."""

from collections import Counter
from collections.abc import Iterator, Sequence

from najimi.evaluation.examples import Errors as SentenceErrors
from najimi.evaluation.schema import Documented, Kind
from najimi.evaluation.scores import Counts, Verdict
from najimi.evaluation.summary import counted
from najimi.grammar.grammar import Grammar, fingerprints
from najimi.grammar.scoring import BracketChanges, Errors, count_changes, errors, f1, f1_interval
from najimi.grammar.trees import Tree
from najimi.progress import Progress
from najimi.threads import in_threads

EXAMPLES = 10  # Of each kind.
RELIABLE_SENTENCES = 100


class Scores(Documented):
    """One grammar's labelled brackets."""

    precision: float
    recall: float
    f1: float
    f1_interval: tuple[float, float]
    """95%, by a seeded bootstrap over sentences."""
    matched: int
    brackets: int
    """In its parses."""
    sentence_accuracy: float
    """The share of sentences with no error."""


class BracketError(Documented):
    """A bracket that a parse lacks, or has and should not."""

    missing: bool
    label: str
    start: int
    end: int
    """Words count from 0, and `end` is the first one outside."""
    text: str


class Example(Documented):
    """A sentence whose brackets changed."""

    kind: Kind
    text: str
    reference: str
    old: str
    new: str
    fixed: list[BracketError]
    introduced: list[BracketError]


class LabelChanges(Documented):
    """The errors in brackets of one label."""

    label: str
    fixed: int
    introduced: int


class Comparison(Documented):
    """Two grammars on the same trees."""

    verdict: Verdict
    """`better` or `worse` only where the whole interval says so."""
    summary: str
    sentences: int
    gold_brackets: int
    changed: int
    """The sentences whose brackets changed."""
    old: Scores
    new: Scores
    f1_gain: float
    f1_gain_interval: tuple[float, float]
    """95%, by a seeded paired bootstrap over sentences."""
    fixed: int
    introduced: int
    error_ratio: float | None
    """Errors introduced for each one fixed; null where none was fixed."""
    fixed_sentences: int
    broken_sentences: int
    labels: list[LabelChanges]
    examples: list[Example]
    warnings: list[str]


def best_parses(grammar: Grammar, gold: Sequence[Tree], progress: Progress) -> list[Tree]:
    """The parser is given the words, and no tags."""
    return in_threads(lambda tree: grammar.parse(tree.words)[0].tree, gold, progress, "Parsing")


def compare_on(gold: Sequence[Tree], old: Grammar, new: Grammar, progress: Progress) -> Comparison:
    first, second = progress.split(1, 1)
    comparison = compare_parses(gold, best_parses(old, gold, first), best_parses(new, gold, second))
    prints = fingerprints(gold)
    for role, grammar in (("old", old), ("new", new)):
        if count := sum(value in grammar.seen for value in prints):
            comparison.warnings.append(
                f"The {role} grammar was trained or tuned on {count:,} of the {len(gold):,} "
                "sentences, so its figures look better than they will on new text."
            )
    return comparison


def compare_parses(gold: Sequence[Tree], old: Sequence[Tree], new: Sequence[Tree]) -> Comparison:
    changes, examples = count_changes(gold, old, new), list(_examples(gold, old, new))
    before = _scores(changes.old_tallies, changes.old_errors)
    after = _scores(changes.new_tallies, changes.new_errors)
    fixed = Counter(error.label for example in examples for error in example.fixed)
    introduced = Counter(error.label for example in examples for error in example.introduced)
    distinct = {example.text: example for example in examples}.values()
    kinds = "broken", "worsened", "fixed", "improved", "changed"
    few = f"A reliable comparison needs {RELIABLE_SENTENCES} trees or more."
    return Comparison(
        verdict=changes.verdict,
        summary=_summary(changes, before, after),
        sentences=len(gold),
        gold_brackets=int(changes.old_tallies[:, 1].sum()),
        changed=changes.changed,
        old=before,
        new=after,
        f1_gain=after.f1 - before.f1,
        f1_gain_interval=changes.interval,
        fixed=changes.fixed,
        introduced=changes.introduced,
        error_ratio=changes.error_ratio,
        fixed_sentences=changes.fixed_sentences,
        broken_sentences=changes.broken_sentences,
        labels=[
            LabelChanges(label=label, fixed=fixed[label], introduced=introduced[label])
            for label, _ in (fixed + introduced).most_common()
        ],
        examples=[e for kind in kinds for e in [e for e in distinct if e.kind == kind][:EXAMPLES]],
        warnings=[few] if len(gold) < RELIABLE_SENTENCES else [],
    )


def _scores(tallies: Counts, wrong: Counts) -> Scores:
    matched, gold, parsed = tallies.sum(axis=0).tolist()
    return Scores(
        precision=matched / max(parsed, 1),
        recall=matched / max(gold, 1),
        f1=f1(tallies),
        f1_interval=f1_interval(tallies),
        matched=matched,
        brackets=parsed,
        sentence_accuracy=float((wrong == 0).mean()),
    )


def _summary(changes: BracketChanges, old: Scores, new: Scores) -> str:
    sentences = counted(len(changes.old_errors), "sentence")
    if changes.verdict == "unchanged":
        return f"Unchanged: the two grammars give the same brackets on {sentences}."
    return (
        f"{changes.verdict.replace('_', ' ').capitalize()}: on {sentences}, F1 went from "
        f"{old.f1:.1%} to {new.f1:.1%}, with {counted(changes.fixed, 'bracket error')} fixed and "
        f"{changes.introduced:,} introduced."
    )


def _examples(gold: Sequence[Tree], old: Sequence[Tree], new: Sequence[Tree]) -> Iterator[Example]:
    for reference, first, second in zip(gold, old, new, strict=True):
        before, after = errors(reference, first), errors(reference, second)
        if before != after:
            fixed, introduced = before - after, after - before
            counts = before.total(), after.total(), introduced.total(), fixed.total()
            yield Example(
                kind=SentenceErrors(*counts).kind,
                text=" ".join(reference.words),
                reference=str(reference),
                old=str(first),
                new=str(second),
                fixed=_described(fixed, reference.words),
                introduced=_described(introduced, reference.words),
            )


def _described(found: Errors, words: Sequence[str]) -> list[BracketError]:
    return [
        BracketError(missing=missing, text=" ".join(words[b.start : b.end]), **b._asdict())
        for b, missing in found.elements()
    ]
