#!lua flags=allow-oom
-- A write that changes nothing. Replicas that confirm it have every earlier write too.
-- Out:     ok
local queues = require 'core.queue'

return queues.script(function(queue)
  queues.touch(queue)
  return 'ok'
end)
