-- What every script starts with. A `call` has the script's key, its named arguments, the time and a journal.
local clock = require 'core.clock'
local journals = require 'core.journal'
local calls = {}

-- A JSON object. Those that it names as `attached` follow, a line each: long texts are slow to decode.
local function read_arguments(text)
  local line_end = string.find(text, '\n', 1, true)
  if not line_end then return cjson.decode(text) end
  local named = cjson.decode(string.sub(text, 1, line_end))
  for _, name in ipairs(named.attached) do
    local start = line_end + 1
    line_end = string.find(text, '\n', start, true)
    named[name] = string.sub(text, start, line_end - 1)
  end
  return named
end

local function start(journal, body, key, text)
  local args = read_arguments(text)
  -- The simulator passes time in. In service it is Redis' own, so replicas need not agree on it.
  local wall = args.now or clock.read()
  return body({ key = key, args = args, wall = wall, wall_text = string.format('%d', wall), journal = journal }, args)
end

-- Makes a script of `body(call, args)`, which returns a reply. If it fails, it leaves nothing behind.
function calls.script(body)
  return function(keys, argv)
    local journal = journals.new()
    return journals.atomically(journal, start, journal, body, keys[1], argv[1])
  end
end

-- The outcome is ok, created, or the code of a refusal.
function calls.reply(call, outcome, json)
  return '["' .. outcome .. '",' .. call.wall_text .. ',' .. (json or 'null') .. ']'
end

return calls
