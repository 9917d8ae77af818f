"""A bad address or key stops the start, by name."""

import pytest

from tests.support.in_process import rfifo
from tests.support.programs import free_port
from tests.support.servers.s3 import s3_variables

ARCHIVE, KEY = "--archive (RFIFO_ARCHIVE): ", "--signing-key (RFIFO_SIGNING_KEY)"


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--archive ftp://records", f"{ARCHIVE}An archive is a folder or an address such as s3://"),
        ("--archive s3:/records", f"{ARCHIVE}An archive is a folder or an address such as s3://"),
        ("--archive s3://me:hush@records", f"{ARCHIVE}An archive on S3 must look like"),
        ("--archive text/archive", "text is not a folder"),
        ("--archive archive --archive-seconds 0", "--archive-seconds (RFIFO_ARCHIVE_SECONDS)"),
        ("--archive archive --signing-key text", f"{KEY}: text is not an Ed25519 private key"),
        ("--archive archive --signing-key gone", f"{KEY}: The key gone can't be read"),
        ("--signing-key text", f"{KEY} needs --archive"),
    ],
)
def test_a_mistake_is_named(tmp_path, monkeypatch, flags, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "text").write_text("hush")
    result = rfifo("serve", "--port", 0, "--data-dir", "data", *flags.split(), **s3_variables(free_port()))
    assert result.returncode == 2
    assert message in result.stderr
    assert "hush" not in result.stderr
    assert [each.name for each in tmp_path.iterdir()] == ["text"]
