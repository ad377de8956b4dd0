"""The API as the commands call it, with every failure turned into an error fit to print."""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

import httpx

from app.cli.display import progress_bar
from najimi.errors import InputError, NajimiError

CONNECT_SECONDS = 10
REPLY_SECONDS = 15 * 60  # The gate and a comparison take minutes on a large corpus.
POLL_SECONDS = 0.25
# A job outlives a restart of its server, so waiting for it should too.
OUTAGE_SECONDS = 60

Json = dict[str, Any]


class RefusalError(NajimiError):
    """The API answered with a problem document."""

    def __init__(self, problem: Json) -> None:
        remedy = " Give one with --key or NAJIMI_API_KEY." if problem["status"] == 401 else ""
        super().__init__(problem["detail"] + remedy)
        self.problem = problem

    def judgement(self) -> Json:
        """If it is the gate that refused."""
        parts = "reasons", "report", "served_tests", "drift", "against_best", "remedy"
        return {"passed": False} | {part: self.problem.get(part) for part in parts}


class UnreachableError(NajimiError):
    """No answer came, or not from Najimi."""


@dataclass(frozen=True)
class Client:
    http: httpx.Client
    working: Callable[[], AbstractContextManager[object]] = nullcontext
    """Sees that jobs are done for the length of a `with` block."""

    def get(self, path: str, **query: Any) -> Json:
        return self.send("GET", path, params=_given(query))

    def send(self, method: str, path: str, **request: Any) -> Json:
        with self._reply(method, path, **request) as reply:
            reply.read()
        try:
            return dict(reply.json()) if reply.status_code != httpx.codes.NO_CONTENT else {}
        except (ValueError, TypeError):
            raise self._not_najimi(reply) from None

    def every(self, path: str, **query: Any) -> Iterator[Json]:
        """The items of all pages."""
        page = self.get(path, **query)
        yield from page["items"]
        while page["next"]:
            page = self.get(path, **query, cursor=page["next"])
            yield from page["items"]

    def upload(
        self,
        path: str,
        file: Path,
        method: str = "POST",
        idempotency_key: str | None = None,
        **query: Any,
    ) -> Json:
        headers = _given({"Idempotency-Key": idempotency_key})
        with file.open("rb") as content:
            # Of a pipe, httpx would declare a length of 0.
            body = content if file.is_file() else iter(content.read1, b"")
            return self.send(method, path, content=body, params=_given(query), headers=headers)

    def download(self, path: str, **query: Any) -> Iterator[bytes]:
        with self._reply("GET", path, params=_given(query)) as reply:
            if "content-disposition" not in reply.headers:
                raise self._not_najimi(reply)
            yield from reply.iter_bytes()

    def finish(self, job_id: str) -> Json:
        """Follow a job to its success. Ctrl-C cancels it."""
        try:
            with self.working(), progress_bar() as show:
                while not (job := self._job(job_id))["finished_at"]:
                    stage = job["stage"] or "Waiting for a worker"
                    show(job["progress"], stage, job.get("seconds_left"))
                    time.sleep(POLL_SECONDS)
        except KeyboardInterrupt:
            with suppress(RefusalError):  # It may have ended meanwhile.
                self.send("POST", route("jobs", job_id, "cancel"))
            raise
        if job["status"] != "succeeded":
            raise NajimiError(job["error"] or f"The job {job_id} was cancelled.")
        return job

    def _job(self, job_id: str) -> Json:
        deadline = time.monotonic() + OUTAGE_SECONDS
        while True:
            try:
                return self.send("GET", route("jobs", job_id), timeout=OUTAGE_SECONDS)
            except (UnreachableError, RefusalError) as error:
                if isinstance(error, RefusalError) and error.problem["status"] != 503:
                    raise
                if time.monotonic() > deadline:
                    raise NajimiError(f"{error} The job {job_id} may still finish.") from error
                time.sleep(POLL_SECONDS)

    @contextmanager
    def _reply(self, method: str, path: str, **request: Any) -> Iterator[httpx.Response]:
        try:
            with self.http.stream(method, path, **request) as reply:
                if reply.headers.get("content-type") == "application/problem+json":
                    reply.read()
                    raise RefusalError(reply.json())
                if not reply.is_success:
                    raise self._not_najimi(reply)
                yield reply
        except httpx.HTTPError as error:
            raise UnreachableError(
                f"{self.http.base_url} did not answer ({error}). "
                "Check --url, and that the server is running."
            ) from error
        except UnicodeEncodeError as error:
            raise InputError("An argument is not valid UTF-8. Set the terminal to it.") from error

    def _not_najimi(self, reply: httpx.Response) -> UnreachableError:
        return UnreachableError(
            f"{self.http.base_url} answered {reply.status_code} {reply.reason_phrase}, and not as "
            "Najimi does. Check --url, and any proxy in front of the server."
        )


@contextmanager
def remote(url: str, key: str | None) -> Iterator[Client]:
    key = (key or "").strip()
    if not (key.isascii() and key.isprintable()):
        raise InputError("The API key holds characters that no key has. Copy it again.")
    headers = {"Authorization": f"Bearer {key}"} if key else {}
    timeout = httpx.Timeout(REPLY_SECONDS, connect=CONNECT_SECONDS)
    with httpx.Client(base_url=_base(url), headers=headers, timeout=timeout) as http:
        yield Client(http)


def route(*parts: str) -> str:
    """A path under /v1. A name stays one part of it, whatever it holds."""
    escaped = (quote(part, safe="", errors="replace").replace(".", "%2E") for part in parts)
    return "/".join(["/v1", *escaped])


def _base(url: str) -> httpx.URL:
    with suppress(httpx.InvalidURL):
        base = httpx.URL(url.rstrip("/").removesuffix("/v1"))
        if base.scheme in ("http", "https") and base.host:
            return base
    raise InputError(f"{url!r} is not a server's address. Write it like http://127.0.0.1:8000.")


def _given(query: Json) -> Json:
    return {name: value for name, value in query.items() if value is not None}
