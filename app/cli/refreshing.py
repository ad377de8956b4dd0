"""One run of `najimi refresh`. It keeps no state: each step's key follows from what is stored."""

import hashlib
import json
from dataclasses import dataclass
from http import HTTPStatus
from typing import Literal, NamedTuple

from app.cli.client import Client, Json, RefusalError, route
from app.cli.display import show
from app.cli.reporting import show_judgement
from najimi.errors import NajimiError

MAX_TRIES = 3
EXAMPLES = 5

Status = Literal["served", "refused", "set_aside", "unchanged", "rolled_back"]


class Outcome(NamedTuple):
    """`gate` is there if the gate was asked, and `set_aside` has this run's suspect corpora."""

    status: Status
    alias: str
    model: str
    gate: Json | None = None
    set_aside: tuple[Json, ...] = ()


@dataclass(frozen=True)
class Refresh:
    client: Client
    collection: str
    alias: str
    method: str
    added: list[str]

    def run(self) -> Outcome:
        for corpus_id in self.added:  # One that was named by its id may not have joined yet.
            joining = {"collection": self.collection}
            self.client.send("PATCH", route("corpora", corpus_id), json=joining)
        self.client.get(route("collections", self.collection))  # Before an alias is made for it.
        if not self._found(route("aliases", self.alias)):
            self.client.send("PUT", route("aliases", self.alias), json={"model": "base"})
        for _ in range(MAX_TRIES):
            try:
                return self._train_and_promote()
            except RefusalError as error:
                # Someone moved the alias meanwhile, perhaps to a new correction or style.
                if error.problem["status"] != HTTPStatus.PRECONDITION_FAILED:
                    raise
        raise NajimiError(f"The alias {self.alias} kept changing. Run the same command again.")

    def _train_and_promote(self) -> Outcome:
        served = self.client.get(route("aliases", self.alias))
        job = self._trained(served)
        model = job["model_id"]
        added = (self.client.get(route("corpora", corpus_id)) for corpus_id in self.added)
        if suspects := tuple(corpus for corpus in added if corpus["set_aside"]):
            return Outcome("set_aside", self.alias, model, set_aside=suspects)
        if status := self._earlier_status(served, model):
            return Outcome(status, self.alias, model)
        if not job["changed"]:
            return Outcome("unchanged", self.alias, model)
        body = {"model": model, "note": f"najimi refresh {self.collection}"}
        condition = {"If-Match": f'"{served["revision"]}"'}
        try:
            moved = self.client.send(
                "PUT", route("aliases", self.alias), json=body, headers=condition
            )
        except RefusalError as error:
            if error.problem["code"] != "gate_refused":
                raise
            return Outcome("refused", self.alias, model, error.judgement())
        return Outcome("served", self.alias, model, moved["gate"])

    def _trained(self, served: Json) -> Json:
        """The job for this text and these rules, which is started unless it has been."""
        collection = self.client.get(route("collections", self.collection))
        request = {"collection": self.collection, "method": self.method, "rules_of": self.alias}
        # A corpus of this run that the job sets aside must not make the next run's key another.
        own = (each for each in collection["set_aside"] if each in self.added)
        style = self.client.get(route("models", served["model"], "style"))
        state = [sorted({*collection["corpus_ids"], *own}), served["policy"]["pinned"], style]
        wanted = set(collection["corpus_ids"])
        while True:
            key = hashlib.sha256(json.dumps([request, state]).encode())
            job = self._job(request, key.hexdigest())
            if not job["finished_at"]:
                return self.client.finish(job["id"])
            version = job["model_id"] and self._found(route("models", job["model_id"]))
            if version and wanted <= {use["corpus_id"] for use in version["corpora"]}:
                return job
            state.append(job["id"])  # It came to nothing, or a corpus has been accepted since.

    def _job(self, request: dict[str, str], key: str) -> Json:
        return self.client.send("POST", "/v1/jobs", json=request, headers={"Idempotency-Key": key})

    def _earlier_status(self, served: Json, model: str) -> Status | None:
        """What a person has moved the alias away from must not go live again by itself."""
        lineage = self.client.get(route("models", served["model"], "lineage"))
        if model in (served["model"], *(each["id"] for each in lineage["ancestors"])):
            return "served"
        history = self.client.every(route("aliases", self.alias, "history"))
        return "rolled_back" if any(event["model"] == model for event in history) else None

    def _found(self, path: str) -> Json | None:
        try:
            return self.client.get(path)
        except RefusalError as error:
            if error.problem["status"] != HTTPStatus.NOT_FOUND:
                raise
            return None


def show_outcome(outcome: Outcome, cleaned: Json) -> None:
    status, alias, model, gate, suspects = outcome
    if gate:
        show_judgement(gate)
    for corpus in suspects:
        pairs = (f"{each['written']} for {each['usual']}" for each in corpus["contradictions"])
        show(
            f"{corpus['name']} ({corpus['id']}) seems to be wrongly converted, and was set aside.",
            f"Unlike the rest of the collection, it writes {', '.join([*pairs][:EXAMPLES])}.",
            f"If it is right, run: najimi corpora accept {corpus['id']}",
        )
    endings = {
        "served": f"Served: {alias} has {model}.",
        "refused": f"Refused: {alias} has not moved to {model}. The text stays in the collection.",
        "set_aside": f"Refused: {alias} has not moved. Later runs leave that text out.",
        "unchanged": f"Nothing to serve: {model} changes nothing, so {alias} has not moved.",
        "rolled_back": f"Refused: {alias} was rolled back or moved from {model}, and stays so.",
    }
    show(endings[status])
    for kind, ids in cleaned.items():
        if ids:
            show(f"Old {kind} deleted: {len(ids):,}.")
