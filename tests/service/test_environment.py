"""Slips in the settings, and secrets in files."""

import os
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from service.environment import check_names, load_settings
from service.errors import InvalidInput
from service.settings import Settings

SLIPS = {
    "WRITE_KEY": "WRITE_KEYS",
    "WRITEKEYS": "WRITE_KEYS",
    "KEYS_WRITE": "WRITE_KEYS",
    "API_KEYS": "WRITE_KEYS",
    "WRITE_KEY_FILE": "WRITE_KEYS_FILE",
    "READ_KEY": "READ_KEYS",
    "DATABASE_URI": "DATABASE_URL",
    "DB_URL": "DATABASE_URL",
    "FIT_TIME_LIMIT": "FIT_TIME_LIMIT_S",
    "KERNAL_CACHE": "KERNEL_CACHE",
    "KEEP_ALIVE_SECONDS": "KEEP_ALIVE_S",
    "KEEP_ALIVE_TIMEOUT": "KEEP_ALIVE_S",
    "TIMEOUT_KEEPALIVE": "KEEP_ALIVE_S",
    "KEEP_ALIVE_INTERVAL": "KEEP_ALIVE_S",
    "FIT_TIMEOUT": "FIT_TIME_LIMIT_S",
    "REQUEST_TIMEOUT_MS": "REQUEST_TIME_LIMIT_S",
    "MAX_BODY_SIZE": "MAX_BODY_BYTES",
    "REDIS_URL": "BROKER_URL",
    "REDIS_URL_FILE": "BROKER_URL_FILE",
    "POSTGRES_DSN": "DATABASE_URL",
}
SETTINGS = [name.upper() for name in Settings.model_fields]


@pytest.fixture
def variables(monkeypatch):
    for name in [name for name in os.environ if name.startswith("WINSOR_")]:
        monkeypatch.delenv(name)
    return monkeypatch.setenv


@pytest.mark.parametrize("prefix", ["WINSOR_", "winsor_", "WINDSOR_", "WINSOR__"])
@pytest.mark.parametrize("slip", SLIPS)
def test_a_near_spelling_stops_the_start(variables, prefix, slip):
    variables(prefix + slip, "the secret itself")
    with pytest.raises(InvalidInput, match=rf"Did you mean WINSOR_{SLIPS[slip]}\?") as refusal:
        load_settings()
    assert "secret" not in refusal.value.message


@given(st.sampled_from(SETTINGS), st.integers(0, 40), st.sampled_from(["", "Q", "QQ"]))
def test_any_one_slip_of_the_hand_is_caught(name, place, typed):
    place %= len(name)
    with pytest.raises(InvalidInput, match=rf"WINSOR_{name}\?"):
        check_names([f"WINSOR_{name[:place]}{typed}{name[place + 1 :]}"])


@pytest.mark.parametrize(
    ("own", "others"),
    [
        ("_S", ["", "_SECONDS", "_SEC", "_MS", "_MINUTES", "_TIMEOUT", "_TIMEOUT_SECONDS"]),
        ("_BYTES", ["", "_MB", "_GIB", "_SIZE", "_SIZE_KB"]),
    ],
)
def test_a_setting_with_another_unit_is_caught(own, others):
    names = [name for name in SETTINGS if name.endswith(own)]
    assert len(names) >= 4
    for name, other in product(names, others):
        with pytest.raises(InvalidInput, match=rf"WINSOR_{name}\?"):
            check_names([f"WINSOR_{name.removesuffix(own)}{other}"])


def test_workers_may_mean_either_kind():
    with pytest.raises(InvalidInput, match=r"(?s)WINSOR_FIT_WORKERS\?.*serve --workers"):
        check_names(["WINSOR_WORKERS"])


def test_other_variables_are_only_logged(caplog):
    endings = ("PORT", "SERVICE_HOST", "SERVICE_PORT_HTTP", "PORT_8000_TCP", "PORT_8000_TCP_ADDR")
    services = ("", "DATABASE_", "BROKER_", "FIT_WORKERS_", "REDIS_", "WORKER_", "KEEP_ALIVE_")
    unknown = [f"WINSOR_{service}{ending}" for service in services for ending in endings]
    # Parts from which a deployment's own files may build the settings.
    unknown += [
        f"WINSOR_{name}" for name in ("IMAGE_TAG", "DATABASE_PASSWORD", "REDIS_HOST", "MEMORY_LIMIT", "TIMEOUT")
    ]
    known = [f"WINSOR_{name}" for name in (*SETTINGS, "URL", "API_KEY", "KERNEL_CACHE", "READ_KEYS_FILE")]
    check_names([*unknown, *known, "PATH", "WINDOWID", "OTHER_DATABASE_URL"])
    assert [record.args[0] for record in caplog.records] == sorted(unknown)


def test_secrets_come_from_files(variables, tmp_path):
    (keys := tmp_path / "keys").write_bytes(b"\xef\xbb\xbf" + b"a" * 16 + b"\r\n\r\n" + b"b" * 16 + b"," + b"c" * 16)
    (url := tmp_path / "url").write_text("postgresql://winsor:secret@db/winsor\n")
    variables("WINSOR_WRITE_KEYS_FILE", str(keys))
    variables("WINSOR_DATABASE_URL_FILE", str(url))
    settings = load_settings()
    assert [key.get_secret_value() for key in settings.write_keys] == ["a" * 16, "b" * 16, "c" * 16]
    assert settings.database_url.get_secret_value() == "postgresql://winsor:secret@db/winsor"
    keys.write_text("\n")
    with pytest.raises(InvalidInput, match="WINSOR_WRITE_KEYS_FILE names is empty"):
        load_settings()
    keys.unlink()
    with pytest.raises(InvalidInput, match="No such file"):
        load_settings()
    variables("WINSOR_DATABASE_URL", "sqlite:///other.db")
    with pytest.raises(InvalidInput, match="not both"):
        load_settings()


@pytest.mark.parametrize("field", ["database_url", "broker_url"])
def test_a_default_url_gives_way_to_the_setting_or_its_file(variables, field, tmp_path):
    def loaded():
        return getattr(load_settings(), field).get_secret_value()

    name = f"WINSOR_{field.upper()}"
    variables(f"{name}_DEFAULT", "of the deployment")
    assert loaded() == "of the deployment"
    variables(name, "of the operator")
    assert loaded() == "of the operator"
    variables(name, "")
    (file := tmp_path / "url").write_text("of the file")
    variables(f"{name}_FILE", str(file))
    assert loaded() == "of the file"
