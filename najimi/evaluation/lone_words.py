"""Warns of corrections that are tied to no other word, before they are served."""

from najimi.conversion.converter import Converter
from najimi.conversion.corrections import Collocation, Rule, Stem

MAX_WARNINGS = 20


def lone_word_warnings(old: Converter, new: Converter) -> list[str]:
    """For the corrections that the new version brings."""
    warnings = [_warning(old, rule) for rule in _brought(old, new) if _is_lone(rule)]
    if (more := len(warnings) - MAX_WARNINGS) > 0:
        return [*warnings[:MAX_WARNINGS], f"{more:,} more corrections apply everywhere."]
    return warnings


def lone_words(old: Converter, new: Converter) -> set[Stem]:
    """The words that the new version's own corrections write everywhere."""
    return {each.second for each in new_collocations(old, new) if each.first is None}


def new_collocations(old: Converter, new: Converter) -> list[Collocation]:
    return [each for rule in _brought(old, new) for each in rule.collocations]


def _brought(old: Converter, new: Converter) -> list[Rule]:
    known = {rule.correction for rule in old.model.rules}
    return [rule for rule in new.model.rules if rule.correction not in known]


def _is_lone(rule: Rule) -> bool:
    return any(collocation.first is None for collocation in rule.collocations)


def _warning(old: Converter, rule: Rule) -> str:
    reading, text, _ = rule.correction
    word = rule.promoted[0]
    displaced = next(
        each for each in [*old.texts(word.reading, 2), reading] if each != word.surface
    )
    return (
        f"The correction {reading} → {text} has no other content word to be tied to, so it applies "
        f"everywhere: {word.surface} displaces {displaced} unless the context clearly wants that. "
        "To change only some phrases, correct the word together with its neighbour."
    )
