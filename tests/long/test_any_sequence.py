"""The random run of all features, on the oldest and the newest servers that the service supports."""

import pytest

from rfifo.dispatch.store.server.acl import COMMANDS
from tests.random_run.play import play
from tests.support.programs import PROGRAMS, need_program
from tests.support.servers.redis_servers import RedisServer

_RUNS = 30
_USED_BY_TESTS = ("KEYS", "@scripting")


@pytest.mark.parametrize(
    ("program", "first_seed"),
    [
        pytest.param("/usr/bin/redis-server", 1000, id="Debian's Redis"),
        pytest.param(PROGRAMS / "redis/bin/redis-server", 2000, id="the newest Redis"),
        pytest.param(PROGRAMS / "valkey/bin/valkey-server", 3000, id="the newest Valkey"),
    ],
)
async def test_all_features_work_together(tmp_path, program, first_seed):
    with RedisServer(tmp_path, binary=need_program(str(program))) as server:
        allowed = [f"+{name}" for name in (*COMMANDS, *_USED_BY_TESTS)]
        server.ask("ACL", "SETUSER", "rfifo", "on", ">secret", "~rfifo:*", "&rfifo:*", *allowed)
        await play(server.url.replace("//", "//rfifo:secret@"), first_seed, _RUNS)
