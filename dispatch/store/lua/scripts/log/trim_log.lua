#!lua flags=allow-oom
-- Trims a stretch of a log that is longer than its rules allow. That frees memory even while changes are refused.
-- Out:     ok and the number of events that went
local queues = require 'core.queue'

return queues.script(function(queue)
  local length = string.format('%d', queue.rules.log_length)
  -- Its only write, and so never one to undo.
  return 'ok', redis.call('XTRIM', queue.keys.log, 'MAXLEN', '~', length, 'LIMIT', '10000')
end)
