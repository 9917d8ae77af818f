"""What the scripts keep of each queue between calls. No reply shows it, so the module is run alone."""

from lupa.lua51 import LuaRuntime

from tests.support.programs import ROOT


def test_a_new_queue_displaces_only_the_oldest():
    lua = LuaRuntime()
    lua.execute("""
        package.loaded['core.limits'] = { CACHED_QUEUES = 3 }
        package.loaded.shared = { SUFFIXES = {}, AIRPORT_SUFFIXES = {} }
    """)
    caches = lua.execute((ROOT / "dispatch/store/lua/lib/core/cache.lua").read_text())
    for queue in "abcde":
        caches.of(queue).was_kept = True
    assert [queue for queue in "edcba" if caches.of(queue).was_kept] == ["e", "d", "c"]
