#!lua flags=allow-oom
-- Keeps the document that a change was answered with, beside that change's own reply. The first one stays.
-- A full server runs it, since the change has been made.
-- In:      once, document (JSON)
-- Out:     ok and the first document
local queues = require 'core.queue'
local write = require 'core.write'

return queues.script(function(queue, args)
  local once_key = queue.keys.once_prefix .. args.once
  local request, first = unpack(redis.call('HMGET', once_key, 'request', 'document'))
  if request == args.request and not first then write.hset(queue, once_key, 'document', args.document) end
  return 'ok', first or args.document
end)
