"""Listens for SKK clients. Each keeps one connection open, and gets a thread."""

import logging
import socket
import socketserver
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from app.api.skk.protocol import Conversation, Encodings
from najimi.conversion.converter import Converter
from najimi.conversion.personal_data.roster import Roster
from najimi.errors import NajimiError

MAX_CONNECTIONS = 256
READ_BYTES = 4_096

log = logging.getLogger(__name__)


class SkkServer(socketserver.ThreadingTCPServer):
    allow_reuse_address = True
    daemon_threads = True
    request_queue_size = 64

    def __init__(
        self,
        address: tuple[str, int],
        converter: Callable[[], Converter],
        encodings: Encodings,
        roster: Callable[[], Roster] = Roster,
    ) -> None:
        self._converter, self._encodings = converter, encodings.checked()
        self._roster = roster
        self._places = threading.BoundedSemaphore(MAX_CONNECTIONS)
        if ":" in address[0]:
            self.address_family = socket.AF_INET6
        try:
            super().__init__(address, socketserver.BaseRequestHandler)
        except OSError as error:
            raise NajimiError(
                f"Cannot listen on {address[0]}, port {address[1]} ({error.strerror}). "
                "Give another --host or --port, or stop the server that is there."
            ) from error

    def finish_request(self, request: Any, client_address: Any) -> None:
        if not self._places.acquire(blocking=False):
            log.warning("A client was turned away: %d are connected.", MAX_CONNECTIONS)
            return
        try:
            with suppress(ConnectionError, TimeoutError):
                self._converse(request)
        finally:
            self._places.release()

    def _converse(self, connection: socket.socket) -> None:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        # A client may idle for days, so only the kernel can tell that it has gone.
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        conversation = Conversation(
            self._converter, self._encodings, connection.getsockname()[0], self._roster
        )
        while not conversation.closed and (data := connection.recv(READ_BYTES)):
            for reply in conversation.receive(data):
                connection.sendall(reply)
