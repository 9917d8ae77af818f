-- What is worth keeping of a queue from one call to the next: the names of its keys, and its decoded rules and
-- layouts. It is the only state that outlasts a call, and does so only where scripts run as Redis Functions.
local limits = require 'core.limits'
local shared = require 'shared'
local caches = {}

-- `ring` has the queues' keys in the order that they came. Once it is full, each new one replaces the oldest.
local by_queue, ring, newest = {}, {}, 0

local function keys_of(queue_key)
  local keys, airport = {}, string.match(queue_key, '^[^}]*}')
  for name, suffix in pairs(shared.SUFFIXES) do keys[name] = queue_key .. suffix end
  for name, suffix in pairs(shared.AIRPORT_SUFFIXES) do keys[name] = airport .. suffix end
  return keys
end

function caches.of(queue_key)
  if not by_queue[queue_key] then
    newest = newest % limits.CACHED_QUEUES + 1
    if ring[newest] then by_queue[ring[newest]] = nil end
    by_queue[queue_key], ring[newest] = { keys = keys_of(queue_key), texts = {}, values = {} }, queue_key
  end
  return by_queue[queue_key]
end

-- Decodes the text only if it differs from the last under this name. The result must not be changed.
function caches.decode(cache, name, json)
  if cache.texts[name] ~= json then cache.values[name], cache.texts[name] = cjson.decode(json), json end
  return cache.values[name]
end

return caches
