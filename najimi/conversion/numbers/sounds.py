"""The sounds that a number can end in. They decide which form of a counter may follow it."""

from najimi.conversion.numbers.numerals import parse_number

PLAIN = frozenset(
    str.split("いち に さん よん ご ろく なな しち はち きゅう じゅう ゃく せん ぜん")
    + str.split("まん おく ちょう ぜろ れい")
)
# Heard only before a counter. Each has its plain form.
CHANGED = {
    **{"いっ": "いち", "ろっ": "ろく", "はっ": "はち", "じゅっ": "じゅう", "じっ": "じゅう"},
    **{"ゃっ": "ゃく", "よ": "よん", "く": "きゅう", "し": "よん"},
}
# The native numerals, also heard only before a counter. Each is a whole number.
NATIVE = {
    **{"ひと": 1, "ふた": 2, "みっ": 3, "よっ": 4, "いつ": 5, "むっ": 6, "やっ": 8, "ここの": 9},
    **{"つい": 1, "ふつ": 2, "むい": 6, "なの": 7, "よう": 8, "とお": 10, "はつ": 20, "はた": 20},
    **{"じゅうよっ": 14, "にじゅうよっ": 24},
}
SOUNDS = tuple(sorted({*PLAIN, *CHANGED, *NATIVE}, key=lambda sound: (-len(sound), sound)))

CLIPPED_BEFORE_S_OR_T = frozenset(("いっ", "はっ", "じゅっ", "じっ"))
CLIPPED = CLIPPED_BEFORE_S_OR_T | {"ろっ", "ゃっ"}
VOICING = frozenset(("さん", "せん", "ぜん", "まん"))


def last_sound(spoken: str) -> str | None:
    return next((sound for sound in SOUNDS if spoken.endswith(sound)), None)


def plain_form(spoken: str) -> str:
    """A number as it is said on its own: にじゅっ is にじゅう."""
    sound = last_sound(spoken)
    return spoken.removesuffix(sound) + CHANGED[sound] if sound in CHANGED else spoken


def value_of(spoken: str) -> int | None:
    """The value of a whole number in any of its forms.

    >>> value_of("ろっぴゃっ"), value_of("なの"), value_of("3まん")
    (600, 7, 30000)
    """
    return NATIVE.get(spoken) or parse_number(plain_form(spoken))
