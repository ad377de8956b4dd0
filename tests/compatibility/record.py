"""Record what this release writes and promises, for every later release to be tested against.

    python -m tests.compatibility.record

It makes a folder named after the version, or replaces it. Never change that of a released version.
"""

import json
import shutil
import sqlite3
import tempfile
import threading
from contextlib import closing, contextmanager
from dataclasses import replace
from itertools import product
from pathlib import Path
from unittest.mock import patch

import numpy as np
import uvicorn

import najimi.grammar
from app.api.application import create_api
from app.service.ops.backup import back_up
from najimi import __version__
from najimi.conversion.base import base_converter, write_base
from najimi.conversion.context_model.model import ContextModel
from najimi.conversion.model import MEMBERS
from najimi.conversion.second_pass.lstm import Lstm
from najimi.conversion.second_pass.network import Network, quantised
from najimi.conversion.weights import Weights
from najimi.lm.arrayfile import pack_lines
from tests.grammar import toy
from tests.service import harness
from tests.service.harness import EXAMPLE, TERM_READING, ok
from workers.consumer import Worker

FIX = {"reading": "きしゃのけん", "text": "貴社の件"}
TICKETS = (
    "番号,件名,内容\n1,再校の件です。,再校を確認してください。\n2,下版の件です。,明日下版します。\n"
)
CONVERSIONS = [
    {"text": TERM_READING},
    {"text": "ぽちにげらをわたす", "user": "hana"},
    {"text": "ぐぐった", "user": "hana"},
    {"text": "おせわ", "user": "hana"},
    {"text": FIX["reading"]},
    {"text": "はい、こどもです"},
    {"text": "きかん", "user": "aoi"},
]
STYLE = {"punctuation": "，．", "spellings": [{"avoid": "子供", "write": "子ども"}]}
CHANGES = [("はしをわたる", "橋を渡る", "端を渡る"), ("きかん", "期間", "器官")]
QUALITY_DAYS = 3_660


def fill(api):
    """Something of every kind that is stored. Gives the paths that show it."""
    corpus = api.upload(EXAMPLE.read_bytes(), name="校正")["id"]
    guard = api.upload("えきまであるく\t駅まで歩く\nあめ\t\nはれ\t晴れ\n")["id"]
    version = api.train(corpus, guard_corpus_ids=[guard])
    child = api.train(corpus, "perceptron")
    fixed = api.train(None, "correct", parent=version, params={"corrections": [FIX]})
    tickets = api.upload(TICKETS, name="tickets.csv", columns="内容")["id"]
    ok(api.put("/v1/aliases/default", json={"model": version, "force": True, "note": "First."}))
    ok(api.put("/v1/aliases/default/policy", json={"pinned": [{"reading": "あめ", "text": "雨"}]}))
    ok(api.post("/v1/dictionary", json={"reading": "ぽち", "surface": "歩知"}))
    entry = {"reading": "ぐぐる", "surface": "ググる", "pos": "動詞ラ行五段"}
    ok(api.post("/v1/users/hana/dictionary", json=entry))
    shortcut = {"reading": "おせわ", "surface": "お世話になっております。", "pos": "短縮よみ"}
    ok(api.post("/v1/users/hana/dictionary", json=shortcut))
    ok(
        api.post(
            "/v1/dictionary", json={"reading": "たま", "surface": "多魔", "priority": "general"}
        )
    )
    api.teach("hana", "げらをわたす", "下良を渡す", headers={"Idempotency-Key": "first"})
    styled, of_the_team = fill_for_a_team(api, fixed)
    lists = ["corpora", "jobs", "aliases/default", "aliases/default/history", "dictionary"]
    versions = [version, child, fixed, styled]
    parts = (f"models/{each}{part}" for each in versions for part in ("", "/report"))
    rest = [f"corpora/{each}/sentences" for each in (guard, tickets)]
    rest += [f"models/{version}/differences", "users/hana/export"]
    compared = f"compare?old={child}&new={version}&corpus_id={guard}"
    return [f"/v1/{path}" for path in (*lists, *parts, *rest, compared, *of_the_team)], versions


def fill_for_a_team(api, parent):
    """A style, a collection, a roster and what several people typed."""
    styled = api.train(None, "style", parent=parent, params={"style": STYLE})
    ok(api.put("/v1/aliases/house", json={"model": styled, "force": True}))
    ok(api.patch("/v1/aliases/house/policy", json={"max_drift": 0.05}))
    ok(api.put("/v1/roster", content="薬袋 花子\n"))
    ok(api.put("/v1/collections/mail", json={"keep_days": 36_500}))
    once = {"params": {"collection": "mail", "redact": True}, "headers": {"Idempotency-Key": "1"}}
    mail = ok(api.post("/v1/corpora", content="薬袋さんに再校を渡します。\n", **once))["id"]
    readings = {"readings": [{"surface": "再校", "reading": "にこう"}]}
    revised = ok(api.post(f"/v1/corpora/{mail}/revisions", json=readings))["id"]
    for user, (reading, offered, text) in product(("aoi", "ren", "mio"), CHANGES):
        event = {"reading": reading, "offered": offered, "text": text}
        ok(api.post(f"/v1/users/{user}/feedback", json=event))
    first, _ = api.every("/v1/suggestions")
    ok(api.delete(f"/v1/suggestions/{first['id']}"))
    paths = [f"models/{styled}/style", "aliases/house", "aliases/house/pins", "roster"]
    paths += ["collections/mail", f"corpora/{revised}/sentences", "users/aoi/export"]
    return styled, [*paths, "suggestions", f"quality?days={QUALITY_DAYS}"]


def small_base(scratch):
    """It has a little of every part that the packaged base has."""
    rng, names = np.random.default_rng(0), ["<unk>", "<s>", "の", "を", "再校"]
    shapes = (len(names), 4), (16, 4), (16, 4), (4, 4)
    lstm = Lstm(*(quantised(rng.normal(0, 0.3, shape), np.zeros(shape[0])) for shape in shapes))
    log_p = np.full(len(names), -2, np.float32)
    whole = base_converter().model
    words, vectors = (rows[:8] for rows in (whole.context.words, whole.context.vectors))
    return replace(
        harness.small_model(scratch),
        weights=Weights().plus({MEMBERS["<surname>"]: {"薬袋/みない": -9.0}}),
        context=ContextModel(words, vectors, 0.01 * whole.context.weights),
        network=Network(pack_lines(names), log_p, lstm, np.array([0.01, 0.0])),
    )


def record_files(base, target):
    """Those that are written with no server."""
    write_base(base, target / "base")
    najimi.grammar.train(toy.trees(toy.treebank(20, seed=0))).save(target / "toy.grammar")


def lasting(reply):
    """Without what is meant to change when a later release brings its own base."""
    return {name: value for name, value in reply.items() if name != "on_old_base"}


def record(folder, target):
    harness.install_base(base := small_base(folder), folder, "small")
    record_files(base, target)
    key = harness.make_key(folder, "admin")
    # The folder brings its own base, so it stays small and its scores never depend on ours.
    with (
        patch("app.service.ops.startup.packaged_id", return_value="small"),
        in_process(folder) as api,
    ):
        api.headers["Authorization"] = f"Bearer {key}"
        paths, versions = fill(api)
        asked = [body | {"model": model} for body in CONVERSIONS for model in versions]
        expected = {
            "key": key,
            "replies": {path: lasting(ok(api.get(path))) for path in paths},
            "conversions": [(body, api.first(**body)) for body in asked],
        }
        export = api.get(f"/v1/models/{versions[-1]}/export")  # It has the most kinds of layer.
        (target / "version.najimi").write_bytes(export.content)
        for name, content in (("expected", expected), ("openapi", api.read("/openapi.json"))):
            (target / f"{name}.json").write_text(json.dumps(content, ensure_ascii=False) + "\n")
    with harness.opened(folder) as context:
        back_up(context, target / "backup.zip")
    shutil.copytree(folder / "najimi-data" / "blobs", target / "data" / "blobs")
    with closing(sqlite3.connect(folder / "najimi-data" / "najimi.db")) as database:
        database.execute("VACUUM INTO ?", [str(target / "data" / "najimi.db")])


@contextmanager
def in_process(folder):
    with harness.opened(folder, log_level="error") as context, Worker(context):
        port = harness.free_port()
        server = uvicorn.Server(
            uvicorn.Config(create_api(context.settings), port=port, log_config=None)
        )
        thread = threading.Thread(target=server.run)
        thread.start()
        try:
            harness.wait_for(lambda: server.started)
            with harness.connect(port) as api:
                yield api
        finally:
            server.should_exit = True
            thread.join()


if __name__ == "__main__":
    shutil.rmtree(target := Path(__file__).with_name(__version__), ignore_errors=True)
    target.mkdir()
    with tempfile.TemporaryDirectory() as scratch:
        record(Path(scratch), target)
