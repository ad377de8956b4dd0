"""The skkserv protocol, as bytes in and bytes out."""

import logging
import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from app.api.skk.keys import candidates_for, keys_after
from app.store.database import OUTAGES
from najimi.conversion.converter import Converter
from najimi.conversion.personal_data.roster import Roster
from najimi.errors import InputError, NajimiError
from najimi.text.dictionaries.skk import SKK
from najimi.text.sentence import DictionaryEntry

MAX_KEY_BYTES = 510
MAX_REPLY_BYTES = 4_095  # libskk reads a reply into 4,096.
CLOSE, LOOK_UP, VERSION, HOST, COMPLETE = b"01234"
SERVER_VERSION = b"najimi.1 "

AUTO = "auto"
THIRD_SET = 0x8F  # Begins a character of JIS X 0212 in EUC-JP, and of JIS X 0213 in EUC-JIS-2004.
CODECS = {"euc-jp": "euc_jp", "euc-jis-2004": "euc_jis_2004", "utf-8": "utf-8"}

_BLANKS = b" \r\n"
_KEY_END = re.compile(b"[%s]" % _BLANKS)
_CONTROL = re.compile(r"[\x00-\x1f\x7f]")
# EUC-JP has no ゔ, and its one wave is the wave dash.
_FOR_EUC = str.maketrans({"ゔ": "う゛", "～": "〜"})

log = logging.getLogger(__name__)


class Encodings(NamedTuple):
    """Names from `CODECS`, or `auto`: a request is then detected, and a reply follows it."""

    requests: str = AUTO
    replies: str = AUTO

    def checked(self) -> "Encodings":
        names = Encodings(*(name.lower().replace("_", "-") for name in self))
        for name in names:
            if name != AUTO and name not in CODECS:
                raise InputError(f"There is no encoding {name!r}. Use auto, {', '.join(CODECS)}.")
        return names


class Conversation:
    """One connection. `converter` is asked anew for each key, so a moved alias is followed."""

    def __init__(
        self,
        converter: Callable[[], Converter],
        encodings: Encodings,
        address: str,
        roster: Callable[[], Roster] = Roster,
    ) -> None:
        self.closed, self._roster = False, roster
        self._converter, self._encodings, self._address = converter, encodings, address
        self._detected = "euc-jp" if encodings.requests == AUTO else encodings.requests
        self._pending = b""

    def receive(self, data: bytes) -> Iterator[bytes]:
        """The reply to each request that these bytes complete."""
        self._pending += data
        while not self.closed:
            self._pending = self._pending.lstrip(_BLANKS)
            if not self._pending:
                return
            command, rest = self._pending[0], self._pending[1:]
            if command in (VERSION, HOST):
                self._pending = rest
                yield SERVER_VERSION if command == VERSION else f"najimi:{self._address}: ".encode()
            elif command not in (LOOK_UP, COMPLETE):
                # After anything but a request, there is no telling where the next one starts.
                self.closed = True
            elif end := _KEY_END.search(rest):
                self._pending = rest[end.end() :]
                yield self._answer(command, rest[: end.start()])
            else:
                self._pending = self._pending[: MAX_KEY_BYTES + 2]
                return

    def _answer(self, command: int, key: bytes) -> bytes:
        if len(key) > MAX_KEY_BYTES:
            return b"4 \n"
        texts: Iterable[str] = ()
        if text := self._decoded(key):
            try:
                if command == LOOK_UP:
                    texts = map(_quoted, candidates_for(self._converter(), text))
                else:
                    texts = keys_after(self._converter(), text, self._roster())
            except NajimiError as error:
                log.error("A key was not looked up. %s", error)
            except OUTAGES:
                log.error("A key was not looked up. The database is unreachable or busy.")
        return self._found(texts) or b"4%s \n" % key

    def _decoded(self, key: bytes) -> str | None:
        # Kana in EUC-JP begin with a byte that no UTF-8 character begins with.
        detecting = self._encodings.requests == AUTO and not key.isascii()
        for name in ("utf-8", "euc-jp", "euc-jis-2004") if detecting else (self._detected,):
            try:
                text = key.decode(CODECS[name])
            except UnicodeDecodeError:
                continue
            self._detected = name
            return text
        return None

    def _found(self, texts: Iterable[str]) -> bytes:
        """As many as fit, without those that the client's encoding cannot hold."""
        name = self._detected if self._encodings.replies == AUTO else self._encodings.replies
        fields, room = [], MAX_REPLY_BYTES - len(b"1/\n")
        # A key in EUC-JP is also one in EUC-JIS-2004, which DDSKK speaks.
        is_ambiguous = name == "euc-jp" and self._encodings == (AUTO, AUTO)
        for field in dict.fromkeys(_encoded(text, CODECS[name]) for text in texts):
            if field and is_ambiguous and THIRD_SET in field:
                continue
            if field and len(field) < room:
                fields.append(field)
                room -= len(field) + 1
        return b"1/%s/\n" % b"/".join(fields) if fields else b""


def _quoted(word: str) -> str:
    """As in an SKK dictionary, where a slash or a semicolon needs an escape."""
    return SKK.render(DictionaryEntry("", word)).removeprefix(" /").removesuffix("/")


def _encoded(text: str, codec: str) -> bytes | None:
    if codec == "euc_jp":
        text = text.translate(_FOR_EUC)
    field = text.encode(codec, "ignore")
    return field if field.decode(codec) == text and not _CONTROL.search(text) else None
