"""Read the settings for a start: take secrets from their files, and stop at a variable that looks like a slip."""

import logging
import os
import re
from collections.abc import Iterable, Mapping
from difflib import SequenceMatcher
from pathlib import Path
from typing import Any

from service.errors import InvalidInput
from service.settings import Settings

PREFIX = "WINSOR_"
SECRETS = ("database_url", "broker_url", "write_keys", "read_keys")
# A deployment's own files give these as NAME_DEFAULT, so that its operator may still set NAME or NAME_FILE.
URLS = ("database_url", "broker_url")

_SETTINGS = (*(name.upper() for name in Settings.model_fields), "KERNEL_CACHE")
_KNOWN = (*_SETTINGS, *(f"{name.upper()}_FILE" for name in SECRETS), *(f"{name.upper()}_DEFAULT" for name in URLS))
# Read by `winsor fit`.
_READ_ELSEWHERE = ("URL", "API_KEY")
_USUAL_GUESSES = {
    "WRITE_KEYS": re.compile(r"KEYS?|API_KEYS"),
    "DATABASE_URL": re.compile(r"(DB|PG|POSTGRES|POSTGRESQL|SQLITE)_(URL|URI|DSN)"),
    "BROKER_URL": re.compile(r"(REDIS|CELERY|CELERY_BROKER)_(URL|URI|DSN)"),
}
# Words that say only what a number measures.
_UNIT = re.compile(r"S|SECS?|SECONDS?|MS|MILLIS(ECONDS)?|MINS?|MINUTES?|TIME|TIMEOUT|LIMIT|BYTES?|[KMG]I?B|SIZE")
# Kubernetes sets these for each service whose name starts with winsor, and WINSOR_DATABASE_PORT is no slip.
_OF_KUBERNETES = re.compile(r"(.+_)?(SERVICE_HOST|SERVICE_PORT(_.+)?|PORT(_\d+_(TCP|UDP|SCTP)(_.+)?)?)")
_LEAST_LIKENESS = 0.8

log = logging.getLogger("winsor.settings")


def load_settings(**given: Any) -> Settings:
    """What is given outranks the environment."""
    variables = {name.upper(): value for name, value in os.environ.items() if value}
    check_names(variables)
    return Settings(**_default_urls(variables) | _secrets_in_files(variables) | given)


def check_names(names: Iterable[str]) -> None:
    slips = []
    for name in sorted(names):
        if name.startswith(PREFIX) and name.removeprefix(PREFIX) in (*_KNOWN, *_READ_ELSEWHERE):
            continue
        if meant := _meant_by(name):
            slips.append(f"{name} is not a setting. Did you mean {PREFIX}{meant}?")
            if meant == "FIT_WORKERS":
                slips.append("For more processes that answer requests, use `winsor serve --workers`.")
        elif name.startswith(PREFIX):
            log.warning("%s is not a setting, and is ignored", name)
    if slips:
        raise InvalidInput("\n".join(slips))


def _meant_by(name: str) -> str | None:
    """The prefix may be misspelt too, as in WINDSOR_WRITE_KEYS."""
    prefix, *words = re.split(r"[_.-]+", name)
    rest = "_".join(words)
    if _likeness(prefix, "WINSOR") < _LEAST_LIKENESS or _OF_KUBERNETES.fullmatch(rest):
        return None
    return _usual_guess(rest) or _spelt_alike(rest) or _alike_but_for_units(rest)


def _usual_guess(name: str) -> str | None:
    for setting, guess in _USUAL_GUESSES.items():
        if guess.fullmatch(name.removesuffix("_FILE")):
            return setting + ("_FILE" if name.endswith("_FILE") else "")
    return None


def _spelt_alike(name: str) -> str | None:
    likeness, nearest = max((_likeness(name, known), known) for known in _KNOWN)
    return nearest if likeness >= _LEAST_LIKENESS else None


def _alike_but_for_units(name: str) -> str | None:
    """Such as KEEPALIVE_TIMEOUT. Or it goes on from a setting's name, as KEEP_ALIVE_INTERVAL does."""
    likeness, nearest = max((_likeness(_without_units(name), _without_units(known)), known) for known in _SETTINGS)
    if likeness >= _LEAST_LIKENESS:
        return nearest
    return next((known for known in _SETTINGS if name.startswith(re.sub(r"_(S|BYTES)$", "", known) + "_")), None)


def _without_units(name: str) -> str:
    return "_".join(word for word in name.split("_") if not _UNIT.fullmatch(word))


def _likeness(one: str, other: str) -> float:
    """From 0 to 1, whatever the order of their words."""
    words, others = one.split("_"), other.split("_")
    pairs = (words, others), (sorted(words), sorted(others))
    return max(SequenceMatcher(None, "".join(left), "".join(right)).ratio() for left, right in pairs)


def _default_urls(variables: Mapping[str, str]) -> dict[str, Any]:
    urls = {}
    for field in URLS:
        name = PREFIX + field.upper()
        if name not in variables and f"{name}_DEFAULT" in variables:
            urls[field] = variables[f"{name}_DEFAULT"]
    return urls


def _secrets_in_files(variables: Mapping[str, str]) -> dict[str, Any]:
    secrets = {}
    for field in SECRETS:
        name = PREFIX + field.upper()
        if path := variables.get(f"{name}_FILE"):
            if name in variables:
                raise InvalidInput(f"Set {name} or {name}_FILE, not both.")
            secrets[field] = ",".join(_lines_of(path, f"{name}_FILE"))
    return secrets


def _lines_of(path: str, variable: str) -> list[str]:
    try:
        text = Path(path).read_text(encoding="utf-8-sig")
    except (OSError, UnicodeDecodeError) as error:
        # Not the path, in case the secret itself was put there.
        reason = error.strerror if isinstance(error, OSError) else "It is not UTF-8 text"
        raise InvalidInput(f"The file that {variable} names cannot be read. {reason}.") from None
    # An empty file of keys would leave the server open.
    if not (lines := [line.strip() for line in text.splitlines() if line.strip()]):
        raise InvalidInput(f"The file that {variable} names is empty.")
    return lines
