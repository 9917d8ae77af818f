#!lua
-- An operator stops new offers, or lets them go on. Open offers stand, and drivers still join and leave.
-- In:      paused, by, reason
-- Out:     ok
-- Events:  queue_paused; or queue_resumed, then offers of waiting trips
local change = require 'core.change'
local dispatch = require 'trips.dispatch'
local events = require 'log.events'
local write = require 'core.write'

return change.script(function(queue, args)
  if args.paused and not queue.paused then
    local pause = cjson.encode({ at = queue.wall, by = args.by, reason = args.reason })
    write.hset(queue, queue.key, 'paused', '1', 'pause', pause)
    events.log(queue, 'queue_paused', { by = args.by, reason = args.reason })
  elseif queue.paused and not args.paused then
    write.hdel(queue, queue.key, 'paused', 'pause')
    queue.paused = false
    events.log(queue, 'queue_resumed', { by = args.by })
    dispatch.serve_waiting(queue)
  end
  return 'ok'
end)
