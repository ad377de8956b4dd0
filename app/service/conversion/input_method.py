"""What input methods need besides conversion: prediction, reconversion and Google's segments."""

from itertools import accumulate

from pydantic import Field

from app.service.context import Context
from app.service.conversion.conversion import Asker, require_length
from app.service.schemas import MAX_NAME, Cut, Input, Name, Output, Typed
from app.service.users import dictionaries
from app.service.users.user_schemas import Text
from najimi.conversion import options
from najimi.conversion.converter import MAX_N_BEST
from najimi.conversion.input_method import composition, prediction, reconversion
from najimi.errors import InputError
from najimi.text.encoding.charsets import UNDECODABLE
from najimi.text.kana import normalise_reading
from najimi.text.romaji import romaji_to_kana

LANGUAGE_PAIR = "ja-Hira|ja"
TRANSLITERATIONS = 5


class PredictRequest(Asker):
    text: Typed
    """The reading so far. It may end in half a syllable of romaji, or be empty."""
    n_best: int = Field(default=10, ge=1, le=MAX_N_BEST)
    context: Cut | None = None
    """The text to the left."""
    input: options.Input = "kana"


class Prediction(Output):
    text: str
    reading: str
    """The whole reading, with what was typed."""


class Predictions(Output):
    model: str
    candidates: list[Prediction]
    """Best first. Empty where nothing is likely."""


class ReconvertRequest(Input):
    text: Typed
    user: Text | None = Field(default=None, max_length=MAX_NAME)
    """Whose dictionary and feedback to read words by, besides the team's dictionary."""
    model: Name | None = None
    """The id or alias of a version whose words count too; `default` if left out."""


class Word(Output):
    reading: str
    surface: str


class Reconversion(Output):
    reading: str
    """Send it to `/v1/convert` for other candidates."""
    words: list[Word]


def predict(context: Context, request: PredictRequest) -> Predictions:
    text = require_length(context.settings, request.text)
    typed = romaji_to_kana(text, finished=False) if request.input == "romaji" else text
    target = context.conversions.target(request.model, request.user)
    before = (request.context or "")[-context.settings.max_reading_length :]
    words = prediction.predict(
        target.converter, typed, request.n_best, context=before, roster=context.roster.get()
    )
    candidates = [Prediction(text=word.surface, reading=word.reading) for word in words]
    return Predictions(model=target.version_id, candidates=candidates)


def reconvert(context: Context, request: ReconvertRequest) -> Reconversion:
    text = require_length(context.settings, request.text)
    entries = dictionaries.entries_for(context, request.user, text)
    converter = context.conversions.target(request.model, request.user).converter
    return Reconversion.model_validate(reconversion.reconvert(text, entries, converter))


def transliterate(
    context: Context, asker: Asker, text: str, language_pair: str
) -> list[tuple[str, list[str]]]:
    """With a comma anywhere in the text, each piece between commas is one segment."""
    if language_pair.casefold() != LANGUAGE_PAIR.casefold():
        raise InputError(f"Only kana can be converted. Send langpair={LANGUAGE_PAIR}.")
    if UNDECODABLE in text:
        raise InputError("`text` is not UTF-8. Encode it as UTF-8, then percent-encode the bytes.")
    pieces = list(map(normalise_reading, require_length(context.settings, text).split(",")))
    boundaries = list(accumulate(map(len, pieces))) if len(pieces) > 1 else []
    asked = options.Options(n_best=1, segments=TRANSLITERATIONS, boundaries=boundaries)
    converter = context.conversions.target(asker.model, asker.user).converter
    return list(composition.compose(converter, "".join(pieces), asked).segments or ())
