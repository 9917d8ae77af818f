#!lua flags=no-writes
-- The counters as they stood at a time: the first sample from then on, or else the latest.
-- In:      since
-- Out:     ok and [the time at which they really stood so, names, counts], or null if no sample was ever taken
local clock = require 'core.clock'
local queues = require 'core.queue'
local reading = require 'log.reading'
local samples = require 'log.samples'

return queues.script(function(queue, args)
  -- A queue that was made since then needs no sample.
  local oldest = redis.call('XRANGE', queue.keys.log, '-', '+', 'COUNT', '1')[1]
  local made_at = oldest and reading.seq_of(oldest) == 1 and clock.not_after_wall(queue, reading.time_of(oldest))
  if made_at and made_at >= args.since then return 'ok', string.format('[%d,[],[]]', made_at) end

  local since = math.min(clock.from_wall(queue, args.since), queue.now)
  local sample = samples.first_since(queue, since) or samples.latest(queue)
  if not sample then return 'ok' end

  local names, counts = samples.read_counters(queue)
  local last_at = sample.counts == counts and queue.now or sample.last_at
  local at = clock.to_wall(queue, math.max(sample.first_at, math.min(since, last_at)))
  return 'ok', string.format('[%d,%s,[%s]]', at, #names > 0 and cjson.encode(names) or '[]', sample.counts)
end)
