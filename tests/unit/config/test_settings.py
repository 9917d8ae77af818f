"""Variables are read as they were meant, or the message says why not and shows no secret."""

import os
from unittest.mock import patch

import pytest

from rfifo.config.settings.serve import Settings
from rfifo.errors import UserError
from tests.support.programs import environment

SECRETS = {
    "auth_secret": "hush" * 8,
    "jwks_url": "https://127.0.0.1:1/keys?key=hush",
    "redis_url": "redis://:hush@127.0.0.1:1",
    "redis_password": "hush#%41",
    "redis_sentinel_password": "hush+/=",
    "webhook_url": "http://127.0.0.1:1/hush",
    "webhook_secret": "whsec_hush",
}
SERVICE_LINKS = {
    "RFIFO_PORT": "tcp://10.96.0.7:80",
    "RFIFO_PORT_80_TCP": "tcp://10.96.0.7:80",
    "RFIFO_PORT_80_TCP_ADDR": "10.96.0.7",
    "RFIFO_PORT_80_TCP_PORT": "80",
    "RFIFO_PORT_80_TCP_PROTO": "tcp",
    "RFIFO_SERVICE_HOST": "10.96.0.7",
    "RFIFO_SERVICE_PORT": "80",
    "RFIFO_SERVICE_PORT_HTTP": "80",
    "RFIFO_REDIS_PORT": "tcp://[fd00::7]:6379",
    "RFIFO_REDIS_SERVICE_HOST": "fd00::7",
}


def given(**variables):
    return patch.dict(os.environ, environment(**variables), clear=True)


def load(flags=None, **variables):
    with given(**variables):
        return Settings.load(**flags or {})


def refusal(**variables):
    with pytest.raises(UserError) as raised:
        load(**variables)
    assert "hush" not in str(raised.value)
    return str(raised.value)


def warnings(**variables):
    with given(**variables):
        return Settings.unknown_variables()


@pytest.mark.parametrize("name", SECRETS)
@pytest.mark.parametrize("saved", ["{}", "{}\n", "\ufeff{}\r\n"])
def test_a_secret_comes_from_a_variable_or_a_file_as_editors_save_it(tmp_path, name, saved):
    text, variable = saved.format(SECRETS[name]), f"RFIFO_{name.upper()}"
    (tmp_path / "secret").write_bytes(text.encode())
    for settings in (load(**{variable: text}), load(**{f"{variable}_FILE": tmp_path / "secret"})):
        value = getattr(settings, name)
        if name == "auth_secret":
            assert {text, SECRETS[name]} <= set(settings.auth_secret_forms)
        else:
            assert (value if name == "jwks_url" else value.get_secret_value()) == SECRETS[name]
        assert "hush" not in repr(settings)


@pytest.mark.parametrize("name", SECRETS)
def test_a_variable_and_its_file_are_not_both_taken(tmp_path, name):
    variable = f"RFIFO_{name.upper()}"
    message = refusal(**{variable: SECRETS[name], f"{variable}_FILE": tmp_path})
    assert f"{variable} and {variable}_FILE are both set" in message


@pytest.mark.parametrize(
    ("content", "cause"),
    [(None, "No such file"), (b"", "empty"), (b" \n", "empty"), (b"\xff", "UTF-8"), (b"a" * 70_000, "over")],
    ids=["missing", "empty", "blank", "binary", "huge"],
)
def test_a_file_that_holds_no_secret_is_refused(tmp_path, content, cause):
    if content is not None:
        (tmp_path / "hush").write_bytes(content)
    message = refusal(RFIFO_AUTH_SECRET_FILE=tmp_path / "hush")
    assert message.startswith("RFIFO_AUTH_SECRET_FILE") and cause in message


def test_a_flag_wins_over_a_file_and_an_empty_variable_is_unset(tmp_path):
    (tmp_path / "secret").write_text("hush")
    settings = load(
        {"redis_url": "redis://flag"},
        RFIFO_REDIS_URL_FILE=tmp_path / "missing",
        RFIFO_AUTH_SECRET="",
        RFIFO_AUTH_SECRET_FILE=tmp_path / "secret",
        RFIFO_WEBHOOK_SECRET_FILE="",
    )
    assert settings.redis_url.get_secret_value() == "redis://flag"
    assert (settings.auth_secret.get_secret_value(), settings.webhook_secret) == ("hush", None)


@pytest.mark.parametrize(
    ("name", "text", "meant"),
    [
        ("log_level", "INFO", "info"),
        ("log_level", "Warn\n", "warning"),
        ("auth_issuer", "https://issuer\n", "https://issuer"),
        ("host", "::1\r", "::1"),
        ("access_log", "True\n", True),
        ("jwks_url", "HTTPS://127.0.0.1:1", "HTTPS://127.0.0.1:1"),
        ("port", "tcp://10.96.0.7:80", 8000),
    ],
)
def test_a_value_is_read_as_meant(name, text, meant):
    assert getattr(load(**{f"RFIFO_{name.upper()}": text}), name) == meant


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"RFIFO_AUTH_SECRET": "\n"}, "RFIFO_AUTH_SECRET: has nothing but white space"),
        ({"RFIFO_JWKS_URL": "issuer/hush"}, "--jwks-url (RFIFO_JWKS_URL): must start with https://"),
        ({"RFIFO_PORT": "http://hush"}, "--port (RFIFO_PORT)"),
    ],
)
def test_a_refusal_names_the_setting_and_the_cause(variables, message):
    assert refusal(**variables).startswith(message)


@pytest.mark.parametrize(
    ("misspelt", "nearest"),
    [
        ("RFIFO_AUTH_SECRT", "RFIFO_AUTH_SECRET"),
        ("RFIFO_REDIS_URI", "RFIFO_REDIS_URL"),
        ("RFIFO_LOGLEVEL", "RFIFO_LOG_LEVEL"),
        ("RFIFO_CONFIG_FILE", "RFIFO_CONFIG"),
        ("rfifo_worker", "RFIFO_WORKERS"),
        ("RFIFO_AUTH_SECRET: hush", "RFIFO_AUTH_SECRET"),
    ],
)
def test_an_unknown_variable_gets_the_nearest_name(misspelt, nearest):
    [warning] = warnings(**{misspelt: "hush"})
    assert warning.startswith(misspelt.partition(":")[0]) and warning.endswith(f" {nearest}.")
    assert "hush" not in warning


def test_a_misspelling_is_named_beside_the_refusal_that_it_causes():
    assert "RFIFO_AUTH_AUDIANCE" in refusal(RFIFO_AUTH_AUDIENCE_CLAIM="azp", RFIFO_AUTH_AUDIANCE="app")


def test_service_links_and_other_commands_variables_get_no_warning():
    assert warnings(**SERVICE_LINKS, RFIFO_TOKEN="a", RFIFO_TOKEN_FILE="b", rfifo_workers=2) == []
    assert len(warnings(RFIFO_REDIS_PORT=6379)) == 1
