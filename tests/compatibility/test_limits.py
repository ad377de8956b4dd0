"""What a release refuses that an earlier one took. No working client reaches any of these."""

import json
from contextlib import ExitStack

import pytest
from pydantic import ValidationError

import najimi
from app.api.json_limits import check_shape
from app.api.routes.transliterate import Parameters
from app.api.routing import MAX_RESCORED_VALUES, MAX_VALUES
from app.service.conversion.conversion import ConvertRequest, Hypothesis
from app.service.errors import TooManyError
from app.service.pagination import newest_first
from app.service.scheduling import Scheduler
from app.service.schemas import Paging, TrainingRequest
from app.service.users.user_schemas import NewEntry
from app.settings import Settings
from app.store.tables import JobRow


def test_a_correction_whose_text_spells_no_part_of_its_reading():
    """Release 0.2.0 wrote the whole phrase as that text."""
    with pytest.raises(najimi.InputError, match="spells neither the reading nor a part"):
        najimi.adapt([("しんせいしょのけっさいをまつ", "承認")], "correct")


@pytest.mark.parametrize(
    ("schema", "fields"),
    [
        (ConvertRequest, {"text": "あ" * 100_001}),
        (ConvertRequest, {"text": "あ", "context": "あ" * (2**24 + 1)}),
        (Hypothesis, {"words": ["あ"] * 100_001}),
        (NewEntry, {"reading": "あ", "surface": "亜", "pos": "名" * 100_001}),
        (NewEntry, {"reading": "あ", "surface": "亜", "comment": "あ" * (2**24 + 1)}),
        (Parameters, {"text": "あ", "langpair": "a" * 201}),
        (TrainingRequest, {"params": dict.fromkeys(map(str, range(101)))}),
    ],
    ids=lambda value: getattr(value, "__name__", None) or list(value)[-1],
)
def test_a_string_or_a_list_far_longer_than_any_use_for_it(schema, fields):
    with pytest.raises(ValidationError, match="at most"):
        schema(**fields)


def test_what_was_cut_is_still_taken():
    assert ConvertRequest(text="あ", context="あ" * 5_000_000)
    assert NewEntry(reading="あ", surface="亜", comment="あ" * 5_000_000)


def test_a_body_with_more_values_or_fields_than_its_route_could_take():
    hypotheses = [{"words": ["あ"] * 90, "score": 0}] * 10_000
    check_shape(json.dumps({"hypotheses": hypotheses}).encode(), 32, MAX_RESCORED_VALUES)
    for body in ([0] * (MAX_VALUES + 1), dict.fromkeys(range(25_001))):
        with pytest.raises(najimi.InputError, match="Send it in parts"):
            check_shape(json.dumps(body).encode(), 32, MAX_VALUES)


def test_more_than_64_bulk_requests_of_one_key_at_once():
    scheduler = Scheduler(Settings())
    with ExitStack() as stack:
        for _ in range(64):
            stack.enter_context(scheduler.admit("key"))
        with pytest.raises(TooManyError):
            stack.enter_context(scheduler.admit("key"))


def test_a_cursor_that_no_list_gave():
    with pytest.raises(najimi.InputError, match="not from this list"):
        newest_first(None, JobRow, Paging(cursor="abc"))
