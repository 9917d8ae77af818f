#!lua flags=no-writes
-- For a caller that reads the log by plain commands, to which a deleted queue would only look empty.
-- Out:     ok
local queues = require 'core.queue'

return queues.script(function() return 'ok' end)
