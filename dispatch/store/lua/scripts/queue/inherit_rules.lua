#!lua flags=allow-oom
-- Makes a revision of the rules in force, if an older version set them. A full server runs it, as it does configure.
-- In:      revision, whole_config (packed), set_at (if the log still tells)
-- Out:     ok, for a repeat too
-- Events:  queue_configured
local change = require 'core.change'
local revisions = require 'log.revisions'

return change.script(function(queue, args)
  if queue.rules.revision_number then return 'ok' end
  local number, rules_json = revisions.set_rules(queue, queue.rules_json)
  revisions.record(queue, number, rules_json, args.whole_config, { at = args.set_at, inherited = true })
  return 'ok'
end)
