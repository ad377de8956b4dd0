"""The one sentence that says what would help."""

from najimi.evaluation.explanation.schema import Cause, Expected, Explained

_ADVICE: dict[Cause, str] = {
    "none": "{text} already comes first.",
    "reading": "{text} does not seem to be read as what was typed, so check the reading.",
    "missing_word": "No dictionary has {missing}, so add it to one, or make a correction, which "
    "adds it for you.",
    "user": "This user's learning or words put {got} above {wanted}, so choose {wanted} once more, "
    "or undo what taught it.",
    "scope": "The version would write {wanted}, but this input does not look like its corpus, so "
    "send the text to the left as context, or make a correction.",
    "version": "The version's training or a correction puts {got} above {wanted}, so make a "
    "correction, or train again with text that uses {wanted}.",
    "style": "The version's house style writes {wanted} as {got}, so change the style, or choose "
    "{wanted} for yourself.",
    "close": "{wanted} loses narrowly to {got}, so choosing it teaches one user, and a correction "
    "fixes it for everyone.",
    "base": "{got} is far more usual here than {wanted}, so make a correction for sentences like "
    "this one, or train on text that uses {wanted}.",
}


def summary(first: Explained, expected: Expected | None) -> str:
    if expected is None:
        return (
            f"{first.text} comes first, so give the text that you expected to see what would help."
        )
    got, wanted = first.text, expected.text
    if expected.losses:
        got, wanted = expected.losses[0].got, expected.losses[0].expected
    missing = ", ".join(f"{word.surface} ({word.reading})" for word in expected.missing_words)
    advice = _ADVICE[expected.cause]
    return advice.format(text=expected.text, got=got, wanted=wanted, missing=missing)
