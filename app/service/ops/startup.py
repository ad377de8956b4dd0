"""Brings a deployment up to this release. Any number of processes may do so at once."""

import logging

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.service.context import Context
from app.service.versions import aliases, moves, versions
from app.service.versions.alias_schemas import Promotion
from app.service.versions.aliases import BASE, DEFAULT
from app.settings import Settings
from app.store.tables import AliasRow, VersionRow
from najimi.conversion.base import packaged_base, packaged_id
from najimi.conversion.model import ModelFiles
from najimi.conversion.split_files import SplitFiles
from najimi.errors import NajimiError
from najimi.export import Evidence

log = logging.getLogger(__name__)


def open_context(settings: Settings) -> Context:
    """Migrate the database, and see that `base` and `default` exist."""
    context = Context(settings)
    context.database.migrate()
    ensure_base(context)
    return context


def ensure_base(context: Context) -> None:
    with context.database.read() as session:
        installed = _is_installed(session, packaged_id())
    if not installed:
        install_base(context, packaged_id(), packaged_base())


def install_base(context: Context, package: str, files: ModelFiles) -> None:
    """`base` moves to it. `default` follows only if it served the old base and the gate agrees."""
    row = VersionRow(id=versions.new_version_id(), method="base", packaged_id=package)
    row.name = f"base {package[:8]}"
    with (
        versions.storing(context, row, SplitFiles(files), Evidence()) as add,
        context.database.write(exclusive=True) as session,
    ):
        if _is_installed(session, package):
            return
        add(session)
        base = session.get(AliasRow, BASE) or aliases.new_alias(BASE)
        default = session.get(AliasRow, DEFAULT)
        follows = default is not None and default.model == base.model
        moves.move(session, base, row.id, "upgrade")
        if default is None:
            moves.move(session, aliases.new_alias(DEFAULT), row.id, "upgrade")
    if follows:
        try:
            aliases.promote(context, DEFAULT, Promotion(model=row.id, note="A new packaged base."))
        except NajimiError as error:
            # The reasons quote users' sentences, which stay out of the log.
            log.warning(
                "'default' stays on the old base (%s). POST /v1/aliases/default/check tells why.",
                type(error).__name__,
            )


def _is_installed(session: Session, package: str) -> bool:
    return session.scalar(select(VersionRow.id).filter_by(packaged_id=package)) is not None
