"""A comparison's figures, said in one sentence."""

from najimi.evaluation.schema import Everyday, EverydayKind, EverydayPart, Figures

_OPENINGS = {"better": "Better", "worse": "Worse", "no_clear_difference": "No clear difference"}
_TEXTS: dict[EverydayKind | None, str] = {
    None: "everyday sentences",
    "sentences": "everyday sentences",
    "phrases": "phrases that hold a like-sounding word",
    "endings": "phrases that end in a like-sounding word",
}


def summarise(figures: Figures) -> str:
    old, new = figures.old, figures.new
    sentences = counted(figures.sentences, "sentence")
    if figures.verdict == "unchanged":
        return f"Unchanged: the two versions give the same output on {sentences}."
    if figures.verdict != "unknown":
        return f"{_OPENINGS[figures.verdict]}: {_errors(figures)}."
    if not figures.sentences:
        return "Accuracy is unknown: there were no sentences to test on."
    if old.perplexity is not None and new.perplexity is not None:
        return (
            "Conversion accuracy is unknown, because no sentence has both a reading and a text; "
            f"perplexity went from {old.perplexity:,.1f} to {new.perplexity:,.1f}."
        )
    return (
        "Accuracy is unknown, because the text is kana only; "
        f"the output changed on {figures.changed:,} of {sentences}."
    )


def summarise_trade(figures: Figures, everyday: Everyday) -> str:
    """For a version that is better on its test sentences, and worse on everyday text."""
    return (
        "Better on the test text, but worse on everyday text, so it is a trade: "
        f"{_errors(figures)}. It {breaks(everyday)}."
    )


def summarise_harm(figures: Figures, everyday: Everyday) -> str:
    """For a version that clearly harms everyday text, with no gain on test sentences to show."""
    tested = f" On the test text, {figures.summary[0].lower()}{figures.summary[1:]}"
    return f"Worse on everyday text: it {breaks(everyday)}.{tested if figures.sentences else ''}"


def breaks(everyday: EverydayPart, texts: str | None = None) -> str:
    return (
        f"breaks {everyday.broken_sentences:,} of {everyday.right_sentences:,} right "
        f"{texts or _TEXTS[everyday.kind]} ({everyday.broken_share:.1%})"
    )


def _errors(figures: Figures) -> str:
    return (
        f"on {counted(figures.labelled_sentences, 'sentence')}, the character error rate went "
        f"from {figures.old.cer:.2%} to {figures.new.cer:.2%}, with "
        f"{counted(figures.fixed or 0, 'error')} fixed and {figures.introduced:,} introduced"
    )


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
