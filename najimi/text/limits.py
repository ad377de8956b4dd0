"""Bounds on what a file may hold, so that a small upload cannot cost unbounded time or memory."""

from dataclasses import dataclass, replace

from najimi.errors import InputError

MEGABYTE = 1 << 20


class LimitError(InputError):
    """The input is well formed but too large."""


class DocumentLimitError(LimitError):
    """One file is too large. The others in its archive can still be read."""


@dataclass(frozen=True, slots=True)
class Limits:
    """Sizes are in bytes after decompression, and lengths in characters.

    A file past a size is refused. A line or sentence past a length is skipped and reported.
    """

    max_bytes: int = 1024 * MEGABYTE
    max_line_length: int = 1_000_000
    max_sentence_length: int = 2_000
    max_lines: int = 20_000_000
    max_files: int = 20_000
    max_entries: int = 1_000_000
    # Dictionaries, documents and the strings of a workbook are held whole.
    max_bytes_in_memory: int = 128 * MEGABYTE
    max_pages: int = 2_000
    max_depth: int = 256  # Of elements in markup, and of arrays and objects in JSON.
    # For the process that parses one document. A large file is given more time.
    max_document_seconds: float = 30
    max_document_memory: int = 1024 * MEGABYTE

    def in_memory(self) -> "Limits":
        """These limits, for a file that is not streamed."""
        return replace(self, max_bytes=min(self.max_bytes, self.max_bytes_in_memory))


DEFAULT_LIMITS = Limits()


def too_large(limit: int) -> LimitError:
    return LimitError(
        f"The file holds more than the limit of {limit:,} bytes once decompressed. "
        "Split it into smaller files.",
        "too_many_bytes",
        limit=limit,
    )


def too_large_to_hold(limit: int) -> DocumentLimitError:
    return DocumentLimitError(
        f"The file holds more than the limit of {limit:,} bytes once decompressed. "
        "Split it into smaller files, or save its text without the pictures.",
        "too_many_bytes",
        limit=limit,
    )


def too_deep(limit: int) -> DocumentLimitError:
    return DocumentLimitError(
        f"The file is nested more than {limit:,} levels deep. Copy its text into a text file.",
        "file_too_complex",
    )


def check_pages(pages: int, limit: int) -> None:
    if pages > limit:
        raise DocumentLimitError(
            f"The file has {pages:,} pages, and the limit is {limit:,}. Split it.",
            "too_many_pages",
            limit=limit,
        )


def damaged_document() -> InputError:
    return InputError(
        "The file is damaged. Open it in the program that wrote it, and save it again.",
        "file_damaged",
    )
