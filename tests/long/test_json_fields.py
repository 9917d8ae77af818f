"""The slow guard of compatibility/release: it runs every command that has --json."""

from tests.compatibility.release import surface
from tests.compatibility.release.releases import lost


def test_commands_keep_their_json_fields(service, tmp_path):
    assert lost("json_fields", surface.json_fields(service, tmp_path)) == []
