-- Starts the silence timers of a line that had no heartbeats. `queue.enrolling` is JSON while some are left to
-- start: [the uptime that they run from, a ZSCAN cursor]. A driver who comes meanwhile starts their own.
local work = require 'core.work'
local write = require 'core.write'
local enrol = {}

function enrol.stop(queue)
  queue.enrolling = nil
  write.hdel(queue, queue.key, 'enrolling')
end

function enrol.advance(queue, since, cursor)
  local keys = queue.keys
  repeat
    local found = redis.call('ZSCAN', keys.line, cursor, 'COUNT', '50')
    for index = 1, #found[2], 2 do
      local driver_id = found[2][index]
      if not (redis.call('ZSCORE', keys.away, driver_id) or redis.call('ZSCORE', keys.heard, driver_id)) then
        write.zadd(queue, keys.heard, since, driver_id)
      end
    end
    work.spend(queue, 2 * #found[2] + 1)
    cursor = found[1]
  until cursor == '0' or not work.is_left(queue)

  if cursor == '0' then return enrol.stop(queue) end
  queue.enrolling = string.format('[%d,"%s"]', since, cursor)
  write.hset(queue, queue.key, 'enrolling', queue.enrolling)
end

return enrol
