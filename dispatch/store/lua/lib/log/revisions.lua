-- Numbers each set of rules, keeps the latest, and logs it. They lie in the queue's own hash, as 'revision:NUMBER', so
-- that an older replica deletes them with the queue. The rules in force carry their number, which an older replica's
-- rules lack: that is how its changes show.
local events = require 'log.events'
local limits = require 'core.limits'
local work = require 'core.work'
local write = require 'core.write'
local revisions = {}

-- Puts these rules in force, under the next number. `state` is a call or an open queue.
function revisions.set_rules(state, rules_json)
  local number = write.hincrby(state, state.key, 'last_revision', 1)
  local json = string.sub(rules_json, 1, -2) .. string.format(',"revision_number":%d}', number)
  write.hset(state, state.key, 'rules', json)
  return number, json
end

-- `config` is packed. `note` has `at`, and may have `by` and `inherited`.
function revisions.record(queue, number, rules_json, config, note)
  work.spend(queue, #config / limits.BYTES_IN_WORK)
  write.hset(queue, queue.key, string.format('revision:%d', number), cjson.encode(note) .. '\n' .. config)
  if number > limits.REVISIONS_KEPT then
    write.hdel(queue, queue.key, string.format('revision:%d', number - limits.REVISIONS_KEPT))
  end
  local fields = cjson.encode({ revision = number, by = note.by, inherited = note.inherited })
  events.log_json(queue, 'queue_configured', string.sub(fields, 1, -2) .. ',"rules":' .. rules_json .. '}', config)
end

return revisions
