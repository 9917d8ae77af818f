-- Writes the log. Each event has a type, a number, a time, and its own fields as JSON under the name 'facts'.
local acts = require 'log.acts'
local records = require 'core.records'
local write = require 'core.write'
local events = {}

-- Archives are told each time that this many events have been logged, well before the oldest of them is trimmed.
function events.fill_step(queue)
  return math.ceil(queue.rules.log_length / 4)
end

-- A revision's packed `config` may be large. It lies beside the fields, where searches and older replicas pass it by.
function events.log_json(queue, event_type, json, config)
  queue.seq = queue.seq + 1
  write.xadd(queue, queue.keys.log, 'MAXLEN', '~', queue.rules.log_length, '*',
    'type', event_type, 'seq', queue.seq, 'at', queue.wall_text, 'facts', json, config and 'config', config)
  if queue.seq % events.fill_step(queue) == 0 then write.spublish(queue, queue.keys.filling) end
  if queue.awaited then
    queue.awaited = false
    write.hdel(queue, queue.key, 'awaited')
    write.spublish(queue, queue.keys.log)
  end
end

-- Every event that names a trip names its product too.
function events.log(queue, event_type, fields)
  if queue.by and acts.is_callers(queue, event_type, fields) then fields.by = queue.by end
  if queue.products and fields.trip_id and not fields.product then
    local trip = records.trip(queue, fields.trip_id)
    fields.product = trip and trip.product or nil
  end
  events.log_json(queue, event_type, cjson.encode(fields))
end

function events.checkpoint_is_due(queue)
  return queue.seq - queue.checkpoint_seq >= queue.rules.log_length / 4
end

return events
