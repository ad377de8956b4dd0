"""Why a conversion came out as it did."""

from pydantic import Field

from app.service.context import Context
from app.service.conversion.conversion import Asker
from app.service.schemas import Cut, Typed
from najimi.conversion.converter import MAX_N_BEST
from najimi.conversion.options import Input, Options
from najimi.evaluation.explanation.explain import explain as explain_with
from najimi.evaluation.explanation.schema import Explanation


class ExplainRequest(Asker):
    text: Typed
    expected: Typed | None = None
    """The text that should have come first."""
    context: Cut | None = None
    """The text to the left."""
    n_best: int = Field(default=10, ge=1, le=MAX_N_BEST)
    input: Input = "kana"


def explain(context: Context, request: ExplainRequest) -> Explanation:
    version_id, converter = context.conversions.target(request.model, request.user)
    left = (request.context or "")[-context.settings.max_reading_length :]
    options = Options(request.n_best, left, input=request.input)
    return explain_with(converter, version_id, request.text, request.expected, options)
