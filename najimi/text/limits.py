"""Bounds on what a file may hold, so that a small upload cannot cost unbounded time or memory."""

from dataclasses import dataclass, replace

from najimi.errors import InputError

MEGABYTE = 1 << 20


class LimitError(InputError):
    """The input is well formed but too large."""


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
    # Dictionaries, and the strings of a workbook, are held whole.
    max_bytes_in_memory: int = 128 * MEGABYTE

    def in_memory(self) -> "Limits":
        """These limits, for a file that is not streamed."""
        return replace(self, max_bytes=min(self.max_bytes, self.max_bytes_in_memory))


DEFAULT_LIMITS = Limits()


def too_large(limit: int) -> LimitError:
    return LimitError(
        f"The file holds more than the limit of {limit:,} bytes once decompressed. "
        "Split it into smaller files."
    )
