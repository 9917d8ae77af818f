-- Writes the log. Each event has a type, a number, a time, and its own fields as JSON under the name 'facts'.
local acts = require 'log.acts'
local write = require 'core.write'
local events = {}

function events.log_json(queue, event_type, json)
  queue.seq = queue.seq + 1
  write.xadd(queue, queue.keys.log, 'MAXLEN', '~', queue.rules.log_length, '*',
    'type', event_type, 'seq', queue.seq, 'at', queue.wall_text, 'facts', json)
  if queue.awaited then
    queue.awaited = false
    write.hdel(queue, queue.key, 'awaited')
    write.spublish(queue, queue.keys.log)
  end
end

function events.log(queue, event_type, fields)
  if queue.by and acts.is_callers(queue, event_type, fields) then fields.by = queue.by end
  events.log_json(queue, event_type, cjson.encode(fields))
end

function events.checkpoint_is_due(queue)
  return queue.seq - queue.checkpoint_seq >= queue.rules.log_length / 4
end

return events
