"""A team's house style: which of several acceptable spellings it wants."""

from dataclasses import asdict, dataclass
from typing import Annotated, Any, ClassVar, Literal

from annotated_types import Len, MaxLen

MAX_SPELLINGS, MAX_SPELLING = 5_000, 60

Width = Literal["half", "full"]
Words = Annotated[str, Len(1, MAX_SPELLING)]


@dataclass(frozen=True)
class Spelling:
    """A word or a short phrase, and how to write it instead. It holds in every inflection."""

    __pydantic_config__: ClassVar = {"extra": "forbid"}

    avoid: Words
    write: Words

    def __str__(self) -> str:
        return f"{self.avoid} → {self.write}"


@dataclass(frozen=True)
class Style:
    """What is left out stays as the version writes it."""

    __pydantic_config__: ClassVar = {"extra": "forbid"}

    numerals: Literal["digits", "kanji"] | None = None
    digits: Width | None = None
    latin: Width | None = None
    punctuation: Literal["、。", "，．", "，。"] | None = None
    long_vowel: Literal["keep", "drop"] | None = None
    spellings: Annotated[tuple[Spelling, ...], MaxLen(MAX_SPELLINGS)] = ()

    def as_json(self) -> dict[str, Any]:
        """With only the fields that are set, as `params.style` takes it."""
        fields = asdict(self) | {"spellings": list(map(asdict, self.spellings))}
        return {name: value for name, value in fields.items() if value}

    @staticmethod
    def of(fields: object) -> "Style":
        """Raises Pydantic's ValidationError, which is a ValueError."""
        from pydantic import TypeAdapter  # The base does without Pydantic.

        return TypeAdapter(Style).validate_python(fields)
