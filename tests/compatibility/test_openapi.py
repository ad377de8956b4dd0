import copy
import json
import re
from functools import reduce
from operator import getitem
from pathlib import Path

import pytest

from app.api.application import create_api
from tests.compatibility.breaking import breaking_changes

SNAPSHOTS = sorted(Path(__file__).parent.glob("*/openapi.json"))
FIRST = json.loads(SNAPSHOTS[0].read_text())
REQUEST = "components schemas ConvertRequest"
CANDIDATE = "components schemas Candidate"
# These had no limit. `test_limits.py` and the upgrade note give those that they have now.
STATED_LIMITS = re.compile(
    r"(body\.(text|texts\[]|context|expected|offered|reading|surface|pos|comment)"
    r"|hypotheses\[]\.words\[]|query (text|langpair|key|jsonp)) has a tighter maxLength$"
    r"|(body\.texts|hypotheses\[]\.words) has a tighter maxItems$"
)


@pytest.mark.parametrize("snapshot", SNAPSHOTS, ids=lambda path: path.parent.name)
def test_the_api_still_serves_each_releases_clients(snapshot):
    promised = json.loads(snapshot.read_text())
    found = breaking_changes(promised, create_api().openapi())
    assert [fault for fault in found if not STATED_LIMITS.search(fault)] == []


@pytest.mark.parametrize(
    ("place", "value", "fault"),
    [
        ("paths /v1/convert post", None, "it is gone"),
        ("paths /v1/jobs post responses 202", None, "202 is gone"),
        ("paths /v1/jobs get parameters", [], "query limit is gone"),
        ("paths /v1/jobs get security", [{"key": ["admin"]}], "another scope"),
        (f"{REQUEST} properties user", None, "body.user is gone"),
        (f"{REQUEST} properties user", {"type": "string"}, "another type"),
        (f"{REQUEST} required", ["text", "model"], "model is now required"),
        (f"{REQUEST} properties n_best maximum", 50, "tighter maximum"),
        (f"{REQUEST} properties n_best default", 5, "another default"),
        (f"{REQUEST} properties mode enum", ["lattice"], "fewer values"),
        (f"{CANDIDATE} properties score type", "string", "candidates[].score has another type"),
        (f"{CANDIDATE} required", ["text"], "no longer required"),
        (f"{REQUEST} properties n_best maximum", 500, None),
        (f"{REQUEST} properties added", {"type": "string"}, None),
        (f"{CANDIDATE} properties added", {"type": "string"}, None),
    ],
)
def test_breaking_changes_are_told_from_additions(place, value, fault):
    changed = copy.deepcopy(FIRST)
    *way, last = place.split()
    parent = reduce(getitem, way, changed)
    parent[last] = value
    if value is None:
        del parent[last]
    found = " ".join(breaking_changes(FIRST, changed))
    assert fault in found if fault else not found
