"""The command that serves SKK input methods."""

import ipaddress
import logging
import signal
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated

from typer import Option

from app.cli.deployment import deployment
from app.cli.options import VERSION_HELP, AsUser

if TYPE_CHECKING:
    from app.service.context import Context

MAX_VERSIONS = 10_000  # Older ones than these must be given by id or by alias.

log = logging.getLogger(__name__)


def skkserv(
    host: Annotated[str, Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65535, help="The port to listen on.")] = 1178,
    model: Annotated[str, Option(help=f"{VERSION_HELP} An alias is followed.")] = "default",
    user: AsUser = None,
    encoding: Annotated[str, Option(help="auto, euc-jp, euc-jis-2004 or utf-8.")] = "auto",
    reply_encoding: Annotated[str | None, Option(help="If replies need another one.")] = None,
) -> None:
    """Serve a version as an SKK dictionary. It reads the same settings as `serve`."""
    from app import logs
    from app.api.skk.protocol import Encodings
    from app.api.skk.server import SkkServer
    from app.service.ops.startup import ensure_base
    from najimi.conversion.converter import Converter

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    encodings = Encodings(encoding, reply_encoding or encoding).checked()
    with deployment() as context:
        logs.configure(context.settings)
        context.database.migrate()
        ensure_base(context)
        model = _resolve(context, model)

        def converter() -> Converter:
            return context.conversions.target(model, user).converter

        converter()  # A wrong name fails now, and no client waits for the version to load.
        with (
            SkkServer((host, port), converter, encodings, context.roster.get) as server,
            suppress(KeyboardInterrupt),
        ):
            address, port = server.socket.getsockname()[:2]
            if not ipaddress.ip_address(address).is_loopback:
                log.warning("skkserv has no authentication: all who reach it can read the words.")
            log.info("Serving '%s' to SKK clients on %s, port %d.", model, address, port)
            server.serve_forever()


def _resolve(context: "Context", name: str) -> str:
    from app.cli.names import choose
    from app.service.schemas import NamePaging
    from app.service.versions import versions

    page = versions.page(context, NamePaging(limit=MAX_VERSIONS))
    return choose([version.model_dump() for version in page.items], name)
