"""Every setting, read from `NAJIMI_*` environment variables."""

import re
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field, PositiveFloat, PositiveInt, ValidationError, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from najimi.errors import InputError

MEGABYTE = 1 << 20


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="NAJIMI_", env_ignore_empty=True, frozen=True, validate_default=True
    )

    data_dir: Path = Path("najimi-data")
    database_url: str | None = None
    redis_url: str | None = None
    blob_url: str | None = None

    cors_origins: Annotated[tuple[str, ...], NoDecode] = ()
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    log_format: Literal["auto", "json", "text"] = "auto"

    max_reading_length: PositiveInt = 4_000
    max_batch_texts: PositiveInt = 5_000
    max_dictionary_entries: PositiveInt = 500_000
    max_json_bytes: PositiveInt = 16 * MEGABYTE
    max_upload_bytes: PositiveInt = 512 * MEGABYTE
    max_decompressed_bytes: PositiveInt = 2048 * MEGABYTE
    max_line_length: PositiveInt = 1_000_000
    max_sentence_length: PositiveInt = 2_000
    max_document_pages: PositiveInt = 2_000
    max_document_seconds: PositiveFloat = 30.0
    max_document_memory: PositiveInt = 1024 * MEGABYTE
    max_json_depth: PositiveInt = 32
    max_queued_jobs: PositiveInt = 1_000
    max_requests_per_minute: PositiveInt = 600_000
    max_bulk_requests: PositiveInt = 64
    max_redacted_bytes: PositiveInt = 32 * MEGABYTE
    feedback_days: PositiveFloat | None = None

    # Work up to these sizes is done within the request; anything larger becomes a job.
    inline_upload_characters: PositiveInt = 2_000_000
    inline_compare_sentences: PositiveInt = 20_000

    loaded_versions: PositiveInt = 8
    user_cache_bytes: PositiveInt = 256 * MEGABYTE
    worker_jobs: PositiveInt = 2
    lease_seconds: PositiveFloat = 20.0
    max_attempts: PositiveInt = 3
    database_pool_size: Annotated[int, Field(ge=2)] = 5
    stall_seconds: PositiveFloat = 20.0
    reclaim_seconds: PositiveFloat = 3_600.0

    @field_validator("data_dir")
    @classmethod
    def _absolute(cls, folder: Path) -> Path:
        return folder.expanduser().resolve()

    @field_validator("log_level", "log_format", mode="before")
    @classmethod
    def _any_case(cls, word: str) -> str:
        return word.lower()

    @field_validator("cors_origins", mode="before")
    @classmethod
    def _origins(cls, given: str | tuple[str, ...]) -> tuple[str, ...]:
        listed = given.replace(",", " ").split() if isinstance(given, str) else given
        origins = tuple(origin.rstrip("/").lower() for origin in listed)
        if not all(re.fullmatch(r"\*|[a-z][a-z+.-]*://[^/*\"]+", origin) for origin in origins):
            raise ValueError("list origins such as https://app.example.com, with commas between")
        return origins


def read_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        faults = (f"NAJIMI_{str(f['loc'][0]).upper()}: {f['msg']}." for f in error.errors())
        raise InputError(f"{' '.join(faults)} Correct the variable, or unset it.") from None
