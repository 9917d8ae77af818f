"""What a repeated call must leave as it is."""

import orjson

from rfifo.dispatch.store.keys import SUFFIXES
from rfifo.dispatch.store.scripting.scripts import Script

_READ = Script.of("""#!lua flags=no-writes
local asked, found = cjson.decode(ARGV[1]), {}
for _, key in ipairs(asked.sets) do found[key] = redis.call('ZRANGE', key, '0', '-1', 'WITHSCORES') end
for _, key in ipairs(asked.records) do found[key] = redis.call('GET', key) end
for _, key in ipairs(asked.hashes) do
  local flat = redis.call('HGETALL', key)
  for index = 1, #flat, 2 do found[key .. ' ' .. flat[index]] = flat[index + 1] end
end
return cjson.encode(found)
""")


async def read_state(queue, driver_ids, trip_ids):
    keys = queue.live.keys
    asked = {
        "sets": [keys.queue + SUFFIXES[name] for name in ("line", "free", "away", "waiting", "deadlines")],
        "hashes": [keys.queue + SUFFIXES[name] for name in ("counters", "seen", "tally")],
        "records": [*map(keys.driver, driver_ids), *map(keys.trip, trip_ids)],
    }
    return orjson.loads(await queue.store.client.run(_READ, keys.queue, orjson.dumps(asked)))
