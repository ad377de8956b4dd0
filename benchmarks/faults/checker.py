"""Holds what a deployment has against what its clients were told."""

import subprocess
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from itertools import count, pairwise
from pathlib import Path

from sqlalchemy import func, select

from app.service.context import Context
from app.store import dump
from app.store.tables import LedgerRow
from benchmarks.faults.clients import ALIAS, ENDINGS, HOMOPHONES, USERS
from benchmarks.faults.deployment import PATIENCE_SECONDS, Deployment
from benchmarks.faults.history import History, Json
from najimi.adaptation.online import Choice, Profile, make_update
from najimi.conversion.input_method import composition
from najimi.errors import DamagedFileError
from najimi.text.dictionaries import make_entry
from tests.service import harness
from tests.service.harness import ok

PROBES = [word + ending for word in HOMOPHONES for ending in (*ENDINGS, "まる", "がある")]
N_BEST = 5

_fresh_machines = count()


def settle(deployment: Deployment) -> None:
    """Let the jobs end and the servers reclaim files. Whatever does not, the checks will name."""

    def is_settled() -> bool:
        with context.database.read() as session:
            held = session.scalar(select(func.count()).select_from(LedgerRow))
        is_scrubbed = not context.database.scrub_marker.exists()
        return (
            is_scrubbed
            and not held
            and not (api.every("/v1/jobs", status="queued") or _running(api))
        )

    with (
        harness.opened(deployment.home, **deployment.urls) as context,
        deployment.servers[0].client() as api,
        suppress(AssertionError),
    ):
        harness.wait_for(is_settled, PATIENCE_SECONDS)


def _running(api: harness.Client) -> list[Json]:
    return api.every("/v1/jobs", status="running")


def check(deployment: Deployment, history: History) -> dict[str, list[str]]:
    """For each claim, what contradicts it."""
    # On a new machine no local copy can stand in for a file that S3 has lost.
    fresh = deployment.folder / f"checker-{next(_fresh_machines)}"
    with ExitStack() as stack:
        apis = [stack.enter_context(server.client()) for server in deployment.servers]
        home = fresh if deployment.is_cluster else deployment.home
        context = stack.enter_context(harness.opened(home, **deployment.urls))
        state = _State(apis, context, history)
        return {claim: list(find(state)) for claim, find in CLAIMS.items()}


class _State:
    def __init__(self, apis: list[harness.Client], context: Context, history: History) -> None:
        self.apis, self.api, self.context, self.history = apis, apis[0], context, history
        self.users = {user: self.api.read(f"/v1/users/{user}/export") for user in USERS}
        self.corpora, self.jobs, self.versions = (
            self.api.every(f"/v1/{name}") for name in ("corpora", "jobs", "models")
        )
        self.moves = self.api.every(f"/v1/aliases/{ALIAS}/history")[::-1]
        self.trainings = [job for job in self.jobs if job["kind"] == "train"]

    def mark_of(self, job: Json) -> str | None:
        """A deletion erases the name in a job, which is then known only if its id was received."""
        marks = (item.mark for item in self.history.of("job") if item.id == job["id"])
        return job["request"]["name"] or next(marks, None)

    def stored(self) -> dict[str, list[tuple[str, Json]]]:
        """By kind, everything that is there, with its mark."""
        users = self.users.values()
        return {
            "feedback": [(row["context"], row) for user in users for row in user["feedback"]],
            "word": [(row["surface"], row) for user in users for row in user["dictionary"]],
            "corpus": [(row["name"], row) for row in self.corpora],
            "job": [(mark, row) for row in self.trainings if (mark := self.mark_of(row))],
            "version": [(row["name"], row) for row in self.versions if row["parent"]],
        }


def _writes(state: _State) -> Iterator[str]:
    for kind, stored in state.stored().items():
        items, rows = {item.mark: item for item in state.history.of(kind)}, dict(stored)
        for mark, item in items.items():
            if item.must_exist and rows.get(mark, {}).get("id") != item.id:
                yield f"The {kind} {mark} is lost."
        # A job that no client saw end also has a version.
        unseen = {job.mark for job in state.history.of("job") if not job.ending}
        for mark, times in Counter(mark for mark, _ in stored).items():
            allowed = items[mark].may_exist if mark in items else mark in unseen
            if times > allowed:
                yield f"The {kind} {mark} is there {times} times, and should not be."
    for user, export in state.users.items():
        sent = {item.mark: item.content for item in state.history.of("feedback")}
        kept = {row["context"]: (row["reading"], row["text"]) for row in export["feedback"]}
        if list(kept.items()) != [(mark, sent[mark]) for mark in sent if mark in kept]:
            yield f"The feedback of {user} is altered or out of order."
    models = {event["revision"]: event["model"] for event in state.moves}
    for move in state.history.moves:
        if models.get(move.revision) != move.model:
            yield f"The move of {move.alias} to revision {move.revision} is lost."


def _jobs(state: _State) -> Iterator[str]:
    made = Counter(version["job_id"] for version in state.versions)
    deleted = {item.mark for item in state.history.of("version") if item.deleted != "no"}
    endings = {item.id: item.ending for item in state.history.of("job") if item.ending}
    for job in state.jobs:
        if not job["finished_at"]:
            yield f"{job['id']} is still {job['status']}."
        elif job["status"] == "failed" and job["error_code"] != "disk_full":
            yield f"{job['id']} failed: {job['error']}"
        if _has_changed(endings.get(job["id"], job), job):
            yield f"{job['id']} ended twice: as {endings[job['id']]}, and as {job}."
    for job in state.trainings:
        expected = int(job["status"] == "succeeded")
        if made[job["id"]] not in (expected, 0 if state.mark_of(job) in deleted else expected):
            yield f"{job['id']} {job['status']}, and has {made[job['id']]} versions."


def _has_changed(ending: Json, job: Json) -> bool:
    """A deletion erases a request's text, and an error that may quote it."""
    erased = ("error", "error_cause", "error_params") if job["error_cause"] == "erased" else ()
    return any(ending[field] != job[field] for field in job.keys() - {"request", *erased})


def _erasures(state: _State) -> Iterator[str]:
    """With SQLite, no byte of the data folder may have it either."""
    names = {user["name"] for user in state.api.every("/v1/users")}
    settings, content = state.context.settings, b""
    if not settings.database_url:
        files = (path for path in settings.data_dir.rglob("*") if path.is_file())
        content = b"".join(map(_bytes_of, files))
    for item in state.history.of("visitor"):
        if item.deleted == "yes" and (item.content in names or item.content.encode() in content):
            yield f"The user {item.content} was erased, and is still there."


def _bytes_of(path: Path) -> bytes:
    """By another process: closing one of SQLite's files would release this one's locks on it."""
    return subprocess.run(["cat", path], capture_output=True).stdout


def _aliases(state: _State) -> Iterator[str]:
    for alias in state.api.every("/v1/aliases"):
        for api in state.apis:
            reply = api.post("/v1/convert", json={"text": "あめ", "model": alias["name"]})
            if reply.json().get("model") != alias["model"]:
                yield f"{alias['name']} does not serve {alias['model']}: {reply.text}"
        events = state.api.every(f"/v1/aliases/{alias['name']}/history")
        is_chain = all(new["previous"] == old["model"] for new, old in pairwise(events))
        if not is_chain or (len(events), events[0]["model"]) != (alias["revision"], alias["model"]):
            yield f"The history of {alias['name']} does not lead to what it serves."


def _learning(state: _State) -> Iterator[str]:
    base = state.context.conversions.version("base").converter
    for user, export in state.users.items():
        profile = Profile()
        profile.add_words(
            make_entry(row["reading"], row["surface"]) for row in export["dictionary"]
        )
        for row in export["feedback"]:
            profile.learn(make_update(base, Choice(*(row[name] for name in Choice._fields))))
        options = composition.Options(n_best=N_BEST)
        replayed = [composition.compose(profile.converter(base), text, options) for text in PROBES]
        expected = [[(each.text, each.score) for each in one.candidates] for one in replayed]
        for api in state.apis:
            body = {"texts": PROBES, "n_best": N_BEST, "user": user, "model": "base"}
            results = ok(api.post("/v1/convert/batch", json=body))["results"]
            served = [[(c["text"], c["score"]) for c in one["candidates"]] for one in results]
            for probe, wanted, got in zip(PROBES, expected, served, strict=True):
                if wanted != got:
                    yield f"For {user}, {probe} gives {got}, and a replay {wanted}."


def _wholeness(state: _State) -> Iterator[str]:
    sent = {item.mark: item.content for item in state.history.items}
    for corpus in state.corpora:
        if corpus["status"] != "failed":
            reply = state.api.get(f"/v1/corpora/{corpus['id']}/sentences").json()
            if [row["text"] for row in reply.get("items", ())] != sent.get(corpus["name"]):
                yield f"The corpus {corpus['name']} is not whole: {reply}"
    for version in filter(lambda version: version["parent"], state.versions):
        fix = sent.get(version["name"]) or {"reading": "あめ"}
        reply = state.api.post("/v1/convert", json={"text": fix["reading"], "model": version["id"]})
        if (
            not reply.is_success
            or not state.api.get(f"/v1/models/{version['id']}/report").is_success
        ):
            yield f"The version {version['name']} does not load, or has no report."
        elif (first := reply.json()["candidates"][0]["text"]) != fix.get("text", first):
            yield f"The version {version['name']} lacks its correction."
    for key in _named(state.context):
        try:
            state.context.blobs.path(key)
        except DamagedFileError:
            yield f"{key} is missing or damaged."


def _leftovers(state: _State) -> Iterator[str]:
    for key in harness.stored_keys(state.context.settings) - _named(state.context):
        yield f"{key} was never reclaimed."


def _replies(state: _State) -> Iterator[str]:
    yield from state.history.surprises
    models = {event["revision"]: event["model"] for event in state.moves}
    revisions = [*(move.revision for move in state.history.moves), len(models) + 1]
    for move, following in zip(state.history.moves, revisions[1:], strict=True):
        # An earlier move that got no answer may take effect late.
        possible = {
            models.get(at) for at in range(move.revision, max(following, move.revision + 1))
        }
        if move.served and move.served not in possible:
            yield f"After revision {move.revision}, the other server served {move.served}."


def _named(context: Context) -> set[str]:
    with context.database.snapshot() as connection:
        return dump.blob_keys(connection)


CLAIMS: dict[str, Callable[[_State], Iterator[str]]] = {
    "Every acknowledged write is there, once, and every deletion holds": _writes,
    "Every job ended once": _jobs,
    "Every alias serves a version that loads": _aliases,
    "A user's learning equals a replay of their log": _learning,
    "Nothing half-written is visible": _wholeness,
    "No file is left that nothing names": _leftovers,
    "Nothing is left of an erased user": _erasures,
    "No reply was stale, or an error that no fault explains": _replies,
}
