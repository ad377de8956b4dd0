import pytest

from app.cli.options import REFUSED
from tests.service.harness import ok

PINS = [
    {"reading": "はし", "text": "箸", "context": "ご飯と"},
    {"reading": "はし", "text": "橋", "context": "川と"},
    {"reading": "てんき", "text": "転記", "context": ""},
]
ALIAS = "--alias", "pinning"


@pytest.fixture
def pinned(server):
    body = {"model": "base", "policy": {"pinned": PINS}, "force": True}
    ok(server.put("/v1/aliases/pinning", json=body))
    yield
    ok(server.delete("/v1/aliases/pinning"))


def test_pins_are_explained_listed_and_removed(remote, pinned):
    printed, _ = remote.run("promote", "base", *ALIAS, status=REFUSED)
    assert "To keep both" in printed
    assert "najimi correct --pins pinning" in printed
    assert "--force" not in printed

    first, *_ = remote.json("pins", "list", *ALIAS)
    assert first["id"] in remote.run("pins", "remove", "てんき", "はし", *ALIAS, status=1)[1]
    assert "転記" in remote.run("pins", "remove", "テンキ", first["id"], *ALIAS)[0]
    printed, _ = remote.run("pins", "list", *ALIAS)
    assert [pin["text"] in printed for pin in PINS] == [False, True, False]


def test_changing_some_limits_keeps_the_others_and_the_pins(remote, pinned):
    before = remote.json("policy", "pinning")
    assert (before["max_drift"], before["pinned"]) == (None, PINS)
    remote.run("policy", "pinning", "--max-served-loss", "0.25")
    after = remote.json("policy", "pinning", "--max-drift", "0.04", "--min-rer", "off")
    assert after == before | {"max_served_loss": 0.25, "max_drift": 0.04, "min_rer": None}
    assert "0.25" in remote.run("policy", "pinning")[0]
    assert "--max-drift" in remote.run("policy", "pinning", "--max-drift", "4", status=2)[1]
