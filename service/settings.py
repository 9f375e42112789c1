"""Settings, each read from a WINSOR_* variable. docs/operations.md lists them, and environment.py loads them."""

import re
from typing import Annotated

from pydantic import Field, NonNegativeInt, PositiveFloat, PositiveInt, SecretStr, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from solvers.cores import available_cores

MEGABYTE = 1024 * 1024
SHORTEST_KEY = 16
_ORIGIN = re.compile(r"https?://([a-z0-9._-]+|\[[0-9a-f:.]+\])(:[0-9]+)?")
_PREFIX = re.compile(r"(/[\w~-][\w.~-]*)*", re.ASCII)
# Under one of these, a path with the prefix could not be told from one without.
_OWN_PATHS = ("v1", "docs", "health", "metrics", "workbench", "openapi.json", "static-offline-docs")

Keys = Annotated[list[SecretStr], NoDecode]


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="WINSOR_", env_ignore_empty=True, hide_input_in_errors=True)

    database_url: SecretStr = SecretStr("sqlite:///winsor.db")
    broker_url: SecretStr | None = None

    write_keys: Keys = []
    read_keys: Keys = []
    allow_keyless_network: bool = False
    public_origins: Annotated[list[str], NoDecode] = []
    root_path: str = ""
    require_if_match: bool = False
    log_requests: bool = True

    max_body_bytes: PositiveInt = 8 * MEGABYTE
    max_batch_bytes: PositiveInt = 256 * MEGABYTE
    max_json_depth: Annotated[int, Field(ge=8, le=200)] = 32
    max_cells: PositiveInt = 5_000_000
    max_result_values: PositiveInt = 64_000_000
    max_feeds: PositiveInt = 100_000
    max_components: Annotated[int, Field(ge=2, le=12)] = 12
    max_scan_points: PositiveInt = 10_000
    max_observations: PositiveInt = 5_000
    max_workbook_bytes: PositiveInt = 32 * MEGABYTE
    max_queued_jobs: PositiveInt = 200
    max_heavy_requests: PositiveInt = Field(default_factory=available_cores)
    max_waiting_requests: NonNegativeInt = 64
    max_buffered_bytes: PositiveInt = 2048 * MEGABYTE
    header_timeout_s: PositiveFloat = 30.0
    keep_alive_s: PositiveInt = 75
    body_timeout_s: PositiveFloat = 60.0
    request_time_limit_s: PositiveFloat = 120.0

    fit_workers: NonNegativeInt = Field(default_factory=lambda: max(1, available_cores() // 2))
    max_short_fits: PositiveInt = 32
    fit_time_limit_s: PositiveFloat = 600.0
    job_lease_s: PositiveFloat = 10.0
    job_attempts: PositiveInt = 3

    @field_validator("write_keys", "read_keys", mode="before")
    @classmethod
    def _split_keys(cls, keys: str | list[str]) -> list[str]:
        keys = [key.strip() for key in keys.split(",")] if isinstance(keys, str) else keys
        if any(len(key) < SHORTEST_KEY for key in keys):
            raise ValueError(f"Each key needs at least {SHORTEST_KEY} characters.")
        return keys

    @field_validator("public_origins", mode="before")
    @classmethod
    def _split_origins(cls, origins: str | list[str]) -> list[str]:
        given = origins.split(",") if isinstance(origins, str) else origins
        origins = [origin.strip().lower().removesuffix("/") for origin in given]
        if not all(map(_ORIGIN.fullmatch, origins)):
            raise ValueError("Give each as a scheme, a host and any port, with no path: https://lab.example:8443.")
        # A browser leaves out the scheme's own port.
        return [origin.removesuffix(":443" if origin.startswith("https") else ":80") for origin in origins]

    @field_validator("root_path")
    @classmethod
    def _check_prefix(cls, prefix: str) -> str:
        prefix = prefix.removesuffix("/")
        if not _PREFIX.fullmatch(prefix) or prefix[1:].partition("/")[0] in _OWN_PATHS:
            raise ValueError("Give a path such as /winsor, which does not start as one of Winsor's own does.")
        return prefix

    @property
    def has_keys(self) -> bool:
        return bool(self.write_keys or self.read_keys)
