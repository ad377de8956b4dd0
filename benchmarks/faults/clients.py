"""Clients that keep writing through either server, and record what they are told."""

import random
import re
import threading
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from itertools import count
from typing import Any

import httpx

from benchmarks.faults.deployment import Deployment
from benchmarks.faults.history import History, Item, Json, Move, Outcome
from tests.service.harness import EXAMPLE, ROOT

OPERATIONS = (
    *("convert", "teach", "delete feedback", "add a word", "upload", "delete corpus"),
    *("train", "correct", "import", "delete version", "promote", "roll back"),
    *("erase a user", "leave"),
)
USERS, ALIAS = ("hana", "taro"), "default"
SENTENCES = re.findall(r"\S+?。", EXAMPLE.read_text())
EXPORT = (ROOT / "tests" / "compatibility" / "0.1.0" / "version.najimi").read_bytes()
HOMOPHONES = {
    "きしゃ": ("貴社", "記者", "汽車"),
    "こうせい": ("校正", "構成", "公正"),
    "かんしん": ("関心", "感心", "歓心"),
    "せきりょう": ("責了", "席料", "寂寥"),
}
ENDINGS = {"": "", "です": "です", "のけん": "の件", "をみる": "を見る"}
EXCUSED = (503, 507)
MIN_VERSIONS = 2
IMPATIENT_SECONDS = 0.1


class Client:
    """Each owns what it makes, so that it knows what must be there."""

    def __init__(self, name: str, apis: list[httpx.Client], history: History, seed: int) -> None:
        self.name, self.history, self.rng = name, history, random.Random(f"{seed} {name}")
        self._apis, self._marks, self._turn = apis, count(1), 0
        self.own: list[Item] = []

    def ask(
        self, operation: str, route: str, refusals: Collection[int] = (), **request: Any
    ) -> tuple[Outcome, Json]:
        """The servers take turns, so a read after a write goes to the other one."""
        history, self._turn = self.history, 1 - self._turn
        if operation not in ("convert", "poll"):
            history.note_write()
        try:
            reply = self._apis[self._turn].request(*route.split(), **request)
        except httpx.TransportError as error:
            if isinstance(error, httpx.TimeoutException):
                history.surprises.append(f"{route} got no reply for minutes.")
            history.note_reply(history.unanswered, "no reply")
            return "maybe", {}
        if reply.is_success:
            history.note_reply(history.acknowledged, operation)
            return "yes", reply.json() if reply.content else {}
        history.note_reply(history.unanswered, str(reply.status_code))
        if reply.status_code not in (*refusals, *EXCUSED):
            history.surprises.append(f"{route}: {reply.text}")
        return "no" if reply.status_code < 500 else "maybe", reply.json()

    def leave(self, route: str, body: Json) -> None:
        try:
            self._apis[self._turn].request(*route.split(), json=body, timeout=IMPATIENT_SECONDS)
        except httpx.TransportError as error:
            if isinstance(error, httpx.ReadTimeout):
                self.history.note_reply(self.history.acknowledged, "leave")

    def new(self, kind: str, content: Any = None) -> Item:
        self.own.append(item := Item(kind, f"{self.name}{next(self._marks)}。", content))
        self.history.items.append(item)
        return item

    def make(self, item: Item, operation: str, route: str, *refusals: int, **request: Any) -> Json:
        item.made, reply = self.ask(operation, route, refusals, **request)
        item.id = reply.get("id")
        return reply

    def delete(self, item: Item, folder: str) -> None:
        """Only what an earlier, unanswered request may have deleted is allowed to be gone."""
        refusals = (409, 404) if item.deleted == "maybe" else (409,)
        outcome, reply = self.ask(f"delete {item.kind}", f"DELETE {folder}/{item.id}", refusals)
        if outcome != "no" or reply["status"] == 404:
            item.deleted = "maybe" if outcome == "maybe" else "yes"

    def alive(self, kind: str) -> list[Item]:
        return [item for item in self.own if item.kind == kind and item.id and item.may_exist]

    def convert(self, text: str, **options: Any) -> Json:
        body = {"text": text, "n_best": 1, **options}
        outcome, reply = self.ask("convert", "POST /v1/convert", json=body)
        return reply if outcome == "yes" else {}


def teach(client: Client) -> None:
    """Feedback is sent again until it is acknowledged, as its Idempotency-Key allows."""
    rng, user = client.rng, f"/v1/users/{client.name}"
    events, roll = client.alive("feedback"), rng.random()
    if client.own and client.own[-1].kind == "feedback" and client.own[-1].made == "maybe":
        _send_feedback(client, client.own[-1])
    elif roll < 0.15 and events:
        client.delete(rng.choice(events), f"{user}/feedback")
    elif roll < 0.25:
        item = client.new("word", rng.choice(list(HOMOPHONES)) + "まる")
        entry = {"reading": item.content, "surface": item.mark}
        client.make(item, "add a word", f"POST {user}/dictionary", json=entry)
    else:
        word, ending = rng.choice(list(HOMOPHONES)), rng.choice(list(ENDINGS))
        choice = word + ending, rng.choice(HOMOPHONES[word]) + ENDINGS[ending]
        _send_feedback(client, client.new("feedback", choice))


def _send_feedback(client: Client, item: Item) -> None:
    reading, text = item.content
    body = {"reading": reading, "text": text, "context": item.mark, "model": "base"}
    route, once = f"POST /v1/users/{client.name}/feedback", {"Idempotency-Key": item.mark[:-1]}
    client.make(item, "teach", route, json=body, headers=once)
    reply = client.convert(reading, user=client.name, model="base") if item.made == "yes" else {}
    if reply and reply["candidates"][0]["text"] != text:
        client.history.surprises.append(f"The feedback {item.mark} was not in force at once.")


def visit(client: Client) -> None:
    """A user who teaches one choice and is erased; or a long batch whose client does not wait."""
    if client.rng.random() < 0.3:
        return client.leave("POST /v1/convert/batch", {"texts": ["きしゃのけん" * 100] * 500})
    item = client.new("visitor")
    item.content = name = f"{item.mark[:-1]}-guest"
    body = {"reading": "きしゃ", "text": "貴社", "context": name, "model": "base"}
    # One that got no answer may take effect late, and bring the user back.
    if client.ask("teach", f"POST /v1/users/{name}/feedback", json=body)[0] == "yes":
        item.deleted, _ = client.ask("erase a user", f"DELETE /v1/users/{name}")
    return None


def upload(client: Client) -> None:
    """One in twenty is large enough to become a job."""
    corpora, rng = client.alive("corpus"), client.rng
    if corpora and rng.random() < 0.4:
        client.delete(rng.choice(corpora), "/v1/corpora")
    else:
        _upload(client, 40 if rng.random() < 0.05 else rng.randint(1, 8))


def _upload(client: Client, sentences: int) -> Item:
    item = client.new("corpus", client.rng.sample(SENTENCES, sentences))
    sent = {"content": "\n".join(item.content), "params": {"name": item.mark}}
    client.make(item, "upload", "POST /v1/corpora", **sent)
    return item


def train(client: Client) -> None:
    """One job at a time, followed to its end. The client named `correct` sends corrections."""
    job, rng = next(reversed(client.alive("job")), None), client.rng
    if job and not job.ending:
        return _follow(client, job)
    if client.name == "correct":
        reading = rng.choice(list(HOMOPHONES))
        fix = {"reading": f"{reading}のけん", "text": f"{rng.choice(HOMOPHONES[reading])}の件"}
        body = {"method": "correct", "params": {"corrections": [fix]}}
    elif corpus := _upload(client, 6).id:
        fix, body = None, {"method": "interpolation", "corpus_id": corpus}
        body["params"] = {"weight": 0.5}
    else:
        return None
    item = client.new("job", fix)
    body |= {"name": item.mark, "parent": "base"}
    client.make(item, "post a job", "POST /v1/jobs", json=body)
    return None


def _follow(client: Client, job: Item) -> None:
    if client.history.acknowledged[client.name] and client.rng.random() < 0.01:
        outcome, reply = client.ask("cancel", f"POST /v1/jobs/{job.id}/cancel", [409])
    else:
        outcome, reply = client.ask("poll", f"GET /v1/jobs/{job.id}")
    if outcome == "yes" and reply["finished_at"]:
        job.ending = reply
        if reply["status"] == "succeeded":
            client.history.note_reply(client.history.acknowledged, client.name)
            version = Item("version", job.mark, job.content, "yes", id=reply["model_id"])
            client.history.items.append(version)


def release(client: Client) -> None:
    """Import, promote, roll back and delete versions, the trained ones too."""
    history, roll = client.history, client.rng.random()
    versions = [item for item in history.of("version") if item.id and item.may_exist]
    sure = [item for item in versions if item.must_exist]
    if len(sure) < MIN_VERSIONS or roll < 0.3:
        item = client.new("version")
        client.make(
            item, "import", "POST /v1/models/import", content=EXPORT, params={"name": item.mark}
        )
    elif roll < 0.7:
        client.delete(client.rng.choice(versions), "/v1/models")
    elif roll < 0.85:
        body = {"model": client.rng.choice(sure).id, "force": True}
        _move(client, *client.ask("promote", f"PUT /v1/aliases/{ALIAS}", json=body))
    else:
        _move(client, *client.ask("roll back", f"POST /v1/aliases/{ALIAS}/rollback", [409]))


def _move(client: Client, outcome: Outcome, alias: Json) -> None:
    if outcome == "yes":
        served = client.convert("あめ", model=ALIAS).get("model")
        client.history.moves.append(Move(ALIAS, alias["revision"], alias["model"], served))


# Each client's name, its step, and the mean seconds between steps.
CLIENTS: list[tuple[str, Callable[[Client], None], float]] = [
    *((user, teach, 0.5) for user in USERS),
    ("visit", visit, 1.5),
    ("upload", upload, 0.7),
    ("train", train, 1.0),
    ("correct", train, 1.0),
    ("release", release, 0.7),
]


@contextmanager
def working(deployment: Deployment, history: History, seed: int) -> Iterator[None]:
    stopping = threading.Event()

    def repeat(name: str, step: Callable[[Client], None], pause: float) -> None:
        with ExitStack() as stack:
            apis = [stack.enter_context(server.client()) for server in deployment.servers]
            client = Client(name, apis, history, seed)
            while not stopping.wait(client.rng.uniform(0, 2 * pause)):
                step(client)

    with ThreadPoolExecutor(len(CLIENTS)) as pool:
        running = [pool.submit(repeat, *each) for each in CLIENTS]
        try:
            yield
        finally:
            stopping.set()
            for each in running:
                each.result()
