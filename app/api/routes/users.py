"""Users and their feedback."""

from functools import partial
from typing import Annotated

from fastapi import Header, Path, Query, Request, Response

from app.api.routing import Ctx, Id, Repeatable, attachment, make_router
from app.api.work import Bulk, by_length
from app.service import corpora
from app.service.schemas import Corpus, Labels, Name, Page, Paging
from app.service.users import feedback, users
from app.service.users.user_schemas import Event, Feedback, ReportOptions, User, UserExport
from najimi.evaluation.schema import Report

UserName = Annotated[Name, Path(description="Any name without a slash.", examples=["hana"])]
RetryKey = Annotated[Name | None, Header(description="Makes the request safe to send again.")]

router = make_router("users")


@router.post("/users/{user}/feedback", summary="Learn what a user chose", status_code=201)
async def add_feedback(
    context: Ctx, request: Request, user: UserName, body: Feedback, idempotency_key: RetryKey = None
) -> Event:
    """Stored before the reply, and in force on the user's next conversion. Creates the user."""
    learn = partial(feedback.add, context, user, body, idempotency_key)
    return await by_length(request, max(len(body.reading), len(body.text)), learn)


@router.get("/users/{user}/feedback", summary="List a user's feedback, newest first")
def list_feedback(context: Ctx, user: UserName, paging: Annotated[Paging, Query()]) -> Page[Event]:
    return feedback.page(context, user, paging)


@router.delete("/users/{user}/feedback/{id}", summary="Take back one choice", status_code=204)
async def delete_feedback(context: Ctx, bulk: Bulk, user: UserName, id: Id) -> None:
    """The user then converts exactly as if it had never been sent."""
    await bulk(feedback.delete, context, user, id)


@router.get("/users", summary="List users by name")
def list_users(context: Ctx, paging: Annotated[Paging, Query()]) -> Page[User]:
    return users.page(context, paging)


@router.get("/users/{user}", summary="Read a user's counts")
def get_user(context: Ctx, user: UserName) -> User:
    return users.get(context, user)


@router.delete("/users/{user}", summary="Erase a user's feedback and dictionary", status_code=204)
def erase_user(context: Ctx, user: UserName) -> None:
    users.erase(context, user)


@router.get("/users/{user}/export", summary="Export a user's feedback and dictionary")
async def export_user(context: Ctx, bulk: Bulk, user: UserName, response: Response) -> UserExport:
    response.headers.update(attachment("user.json"))
    return await bulk(users.export, context, user)


@router.get("/users/{user}/report", summary="See what learning fixed and broke for a user")
async def report_on_user(
    context: Ctx, bulk: Bulk, user: UserName, options: Annotated[ReportOptions, Query()]
) -> Report:
    """Each event is converted with what came before it, and compared with the shared version."""
    return await bulk(users.report, context, user, options)


@router.post("/users/{user}/corpus", summary="Make a corpus of a user's feedback", status_code=201)
async def make_user_corpus(
    context: Ctx, bulk: Bulk, user: UserName, repeatable: Repeatable, labels: Labels | None = None
) -> Corpus:
    """The corpus is a copy that the whole team can read. Erasing the user does not delete it."""
    make = partial(users.make_corpus, context, user, labels or Labels())
    return await bulk(repeatable.once, make, corpora.get, labels)
