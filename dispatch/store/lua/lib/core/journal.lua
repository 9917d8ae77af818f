-- Makes a script all or nothing. Redis keeps the writes of a script that fails, so write.lua notes here how to undo
-- each one, and holds back what can't be undone.
local journals = {}

function journals.new()
  return { latest = false, allowed = {}, messages = {}, events = {}, chores = {} }
end

-- Each note starts with the one before it, so they are undone latest first.
function journals.note(journal, command, key, first, second)
  journal.latest = { journal.latest, command, key, first, second }
end

-- A write is made only if the user may also undo it. One that is undone by its own command needs no check.
function journals.insist_on(journal, command, ...)
  -- fakeredis has no users.
  if journal.allowed[command] or not redis.acl_check_cmd then return end
  if not redis.acl_check_cmd(command, ...) then error('NOPERM the Redis user may not run ' .. command, 0) end
  journal.allowed[command] = true
end

local function undo(journal)
  local note = journal.latest
  while note do
    redis.pcall(unpack(note, 2))
    note = note[1]
  end
end

-- A message only says "read again", so it does no harm if the events then fail. Those go last: they are alike,
-- and go to one key, so if the first is taken then all are.
local function run_and_commit(journal, body, ...)
  local answer, messages, events = body(...), journal.messages, journal.events
  for index = 1, #messages do redis.call('SPUBLISH', messages[index], '') end
  for index = 1, #events do redis.call('XADD', unpack(events[index])) end
  return answer
end

function journals.atomically(journal, body, ...)
  local succeeded, result = pcall(run_and_commit, journal, body, ...)
  if succeeded then
    for index = 1, #journal.chores do redis.pcall(unpack(journal.chores[index])) end
    return result
  end
  undo(journal)
  local message = type(result) == 'table' and result.err or tostring(result)
  -- Redis' versions word a denial in different ways.
  local denied = string.find(message, '^ERR ACL failure') or string.find(message, '^ERR The user executing')
  return redis.error_reply(denied and 'NOPERM' .. string.sub(message, 4) or message)
end

return journals
