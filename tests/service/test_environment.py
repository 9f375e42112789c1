"""Slips in the settings, and secrets in files."""

import os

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


def test_other_variables_are_only_logged(caplog):
    endings = ("PORT", "SERVICE_HOST", "SERVICE_PORT_HTTP", "PORT_8000_TCP", "PORT_8000_TCP_ADDR")
    services = ("", "DATABASE_", "BROKER_", "FIT_WORKERS_")
    unknown = [f"WINSOR_{service}{ending}" for service in services for ending in endings] + ["WINSOR_IMAGE_TAG"]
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
