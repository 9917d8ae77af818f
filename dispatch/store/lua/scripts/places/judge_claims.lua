#!lua flags=no-writes
-- Says what restore_lost.lua would do.
-- In:      claims, read_seq
-- Out:     as restore_lost.lua, with no places
local claims = require 'absence.claims'
local queues = require 'core.queue'

local function do_nothing() end

return queues.script(function(queue, args)
  return 'ok', claims.settle(queue, args, do_nothing)
end)
