"""Scripts run as Redis Functions where the server allows it, and by themselves where it does not."""

from graphlib import CycleError

import pytest

from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.scripting.assembler import Assembler
from rfifo.dispatch.store.scripting.scripts import ASSEMBLER
from tests.support.servers.redis_servers import RedisServer
from tests.support.store import Store


async def how_a_trip_is_served(server, store):
    server.ask("CONFIG", "RESETSTAT")
    queue = await store.queue("ab")
    await queue.accept((await queue.passed_on(await queue.offered()))["offer_id"])
    assert (await queue.line(), await queue.violations()) in ((["a"], []), (["b"], []))
    await store.catalog.delete(queue.name, force=True)
    stats = server.client.info("commandstats")
    return {name for name in ("fcall", "evalsha") if stats.get(f"cmdstat_{name}", {}).get("calls", 0) > 1}


async def test_a_library_that_is_gone_costs_no_call_and_is_loaded_again(tmp_path):
    with RedisServer(tmp_path) as server:
        store = Store(Client(Address.parse(server.url)))
        await store.client.follow_primaries()
        assert await how_a_trip_is_served(server, store) == {"fcall"}
        server.ask("FUNCTION", "FLUSH")
        assert await how_a_trip_is_served(server, store) == {"evalsha"}
        await store.client.follow_primaries()
        assert await how_a_trip_is_served(server, store) == {"fcall"}
        await store.client.close()


@pytest.mark.parametrize(
    "options",
    [
        {"rename_command": 'FUNCTION ""'},
        {"user": "default on nopass ~* &* +@all -function"},
        {"user": "default on nopass ~* &* +@all -fcall"},
    ],
)
async def test_a_server_that_refuses_functions_runs_the_scripts(tmp_path, options):
    with RedisServer(tmp_path, **options) as server:
        store = Store(Client(Address.parse(server.url)))
        await store.client.follow_primaries()
        assert await how_a_trip_is_served(server, store) == {"evalsha"}
        await store.client.close()


async def test_hundreds_more_helpers_fit_and_none_of_their_locals_is_shared(tmp_path):
    folder = tmp_path / "lua"
    (folder / "lib/more").mkdir(parents=True), (folder / "scripts/more").mkdir(parents=True)
    (folder / "loader.lua").write_text(ASSEMBLER.loader)
    for number in range(400):
        module = f"local own = {number} -- a note\nreturn function() return own end\n"
        (folder / f"lib/more/helper_{number}.lua").write_text(module)
    calls = "".join(f"sum = sum + (require 'more.helper_{number}')()\n" for number in range(400))
    script = f"#!lua\nreturn function()\nlocal sum = 0\n{calls}return sum end\n"
    (folder / "scripts/more/add_up.lua").write_text(script)
    assembler = Assembler(folder, {})
    with RedisServer(tmp_path) as server:
        server.client.function_load((library := assembler.library()).source)
        results = [server.client.fcall(library.function("add_up"), 0) for _ in range(2)]
        assert [*results, server.client.eval(assembler.script("add_up"), 0)] == [sum(range(400))] * 3

    (folder / "lib/more/helper_0.lua").write_text("return require 'more.helper_0'\n")
    with pytest.raises(CycleError):
        Assembler(folder, {}).library()
