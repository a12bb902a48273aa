"""Settings, from the environment or a `.env` file."""

import os
from collections.abc import Hashable
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import platformdirs
from pydantic import Field, SecretStr, ValidationError, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from metaplex.errors import InputError

_DOTENV = ".env"


class Workers(NamedTuple):
    """Where blocks run: on so many threads (default: one a core), or on a Dask cluster."""

    threads: int | None = None
    scheduler: str | None = None


class Settings(BaseSettings):
    """Each field is set by the variable of the same name, in capitals."""

    model_config = SettingsConfigDict(
        env_file=_DOTENV, env_ignore_empty=True, extra="ignore", frozen=True
    )

    neo4j_uri: str | None = None
    neo4j_username: str = "neo4j"
    neo4j_password: SecretStr | None = None
    neo4j_database: str | None = None

    metaplex_home: Path = Field(default_factory=lambda: platformdirs.user_data_path("metaplex"))
    metaplex_cache: Path = Field(default_factory=lambda: platformdirs.user_cache_path("metaplex"))
    metaplex_seed_dir: Path | None = None
    metaplex_maven_mirror: SecretStr | None = None
    metaplex_neo4j_heap: str | None = Field(default=None, pattern=r"^\d+[mMgG]$")
    metaplex_neo4j_pagecache: str | None = Field(default=None, pattern=r"^\d+[mMgG]$")
    metaplex_browser_url: str | None = None

    metaplex_api_key: SecretStr | None = None
    metaplex_allow_no_key: bool = False
    metaplex_allowed_hosts: str = ""

    metaplex_max_simplices: int = Field(default=5_000_000, ge=1, le=2_000_000_000)
    metaplex_max_input_mb: int = Field(default=512, ge=1)
    metaplex_memo_mb: int = Field(default=1024, ge=1)
    metaplex_workers: int = Field(default=2, ge=1)
    metaplex_queue: int = Field(default=32, ge=0)
    metaplex_sync_seconds: float = Field(default=90, gt=0)
    metaplex_threads: int | None = Field(default=None, ge=1)
    metaplex_dask_scheduler: str | None = None

    @property
    def workers(self) -> Workers:
        """The threads or the cluster that computations run on."""
        return Workers(self.metaplex_threads, self.metaplex_dask_scheduler)

    @field_validator("metaplex_home", "metaplex_cache", "metaplex_seed_dir")
    @classmethod
    def _absolute(cls, path: Path | None) -> Path | None:
        return path and path.expanduser().absolute()


def load_settings(**overrides: Any) -> Settings:
    """Read the settings. An error names the variable but not its value, which may be a secret."""
    try:
        return Settings(**overrides) if overrides else _settings_of(_sources())
    except ValidationError as error:
        first_error = error.errors()[0]
        name = str(first_error["loc"][0]).upper()
        raise InputError(f"The setting {name} is wrong: {first_error['msg']}.") from None


def _sources() -> Hashable:
    """All that the settings depend on."""
    has_dotenv = os.access(_DOTENV, os.F_OK) and Path(_DOTENV).is_file()  # The first is quicker.
    content = Path(_DOTENV).read_bytes() if has_dotenv else None
    variables = getattr(os.environ, "_data", os.environ)  # Decoding them is most of the work.
    return (*variables, *variables.values()), os.getcwd(), content  # noqa: PTH109


@lru_cache(maxsize=1)
def _settings_of(_sources: Hashable) -> Settings:
    """Parsing them takes longer than a small build."""
    return Settings()
