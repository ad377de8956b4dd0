"""Lists, a page at a time."""

import re
from collections.abc import Iterable
from itertools import islice
from typing import Any, TypeVar

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import Session

from app.service.schemas import MAX_COUNT, Paging
from app.store.tables import AliasRow, CollectionRow, Resource
from najimi.errors import InputError

Item = TypeVar("Item")
ResourceRow = TypeVar("ResourceRow", bound=Resource)
NamedRow = TypeVar("NamedRow", AliasRow, CollectionRow)

_ID = re.compile("[a-z]{3}_[0-9a-f]+")


def newest_first(
    session: Session, table: type[ResourceRow], paging: Paging, *filters: ColumnElement[Any]
) -> tuple[list[ResourceRow], str | None]:
    """A page of rows, and the next cursor. Rows that come or go do not shift later pages."""
    if paging.cursor and not _ID.fullmatch(paging.cursor):
        raise _foreign(paging.cursor)
    query = select(table).where(*filters).order_by(table.id.desc()).limit(paging.limit + 1)
    rows = list(session.scalars(query.where(table.id < paging.cursor) if paging.cursor else query))
    return rows[: paging.limit], rows[-2].id if len(rows) > paging.limit else None


def by_name(
    session: Session, table: type[NamedRow], paging: Paging
) -> tuple[list[NamedRow], str | None]:
    """A page of rows, and the next cursor, which is the last one's name."""
    query = select(table).where(table.name > (paging.cursor or "")).order_by(table.name)
    rows = list(session.scalars(query.limit(paging.limit + 1)))
    return rows[: paging.limit], rows[-2].name if len(rows) > paging.limit else None


def position(paging: Paging) -> int:
    """A cursor that is a number: how many items came before, or a revision."""
    cursor = paging.cursor or "0"
    if not cursor.isdecimal() or int(cursor) > MAX_COUNT:
        raise _foreign(cursor)
    return int(cursor)


def page_from(rest: Iterable[Item], paging: Paging) -> tuple[list[Item], str | None]:
    """A page of the items that follow `position(paging)`, and the next cursor."""
    items = list(islice(rest, paging.limit + 1))
    following = str(position(paging) + paging.limit) if len(items) > paging.limit else None
    return items[: paging.limit], following


def matching(table: type[Resource], paging: Paging, *fields: str) -> list[ColumnElement[bool]]:
    """A filter for each of these fields that was given."""
    given = ((field, getattr(paging, field, None)) for field in fields)
    return [getattr(table, field) == value for field, value in given if value is not None]


def _foreign(cursor: str) -> InputError:
    return InputError(
        f"The cursor {cursor!r} is not from this list. Send a page's `next`.", "bad_cursor"
    )
