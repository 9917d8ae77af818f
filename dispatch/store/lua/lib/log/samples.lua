-- Earlier readings of the counters. A sample is "TIME:COUNT,COUNT,…", with the time when the counters first stood
-- so. Its score is the last time that they were seen to. The counters' names are kept once, in the queue's hash.
local samples = {}

-- The names, with any new ones at the end so that older samples still fit; the counts; and whether any name is new.
function samples.read_counters(queue)
  local names = cjson.decode(redis.call('HGET', queue.key, 'sampled_names') or '[]')
  local known, index_of, counts = #names, {}, {}
  for index, name in ipairs(names) do index_of[name], counts[index] = index, '0' end
  local flat = redis.call('HGETALL', queue.keys.counters)
  for index = 1, #flat, 2 do
    local name = flat[index]
    -- That one is a level, which also falls.
    if name ~= 'later_offers' then
      local place = index_of[name] or #names + 1
      names[place], counts[place] = name, flat[index + 1]
    end
  end
  return names, table.concat(counts, ','), #names > known
end

-- Reads a reply that has one member and its score, or none.
local function sample_in(found)
  if not found[1] then return nil end
  local first_at, counts = string.match(found[1], '^(%d+):(.*)$')
  return { member = found[1], first_at = tonumber(first_at), last_at = tonumber(found[2]), counts = counts }
end

function samples.latest(queue)
  return sample_in(redis.call('ZRANGE', queue.keys.samples, '-1', '-1', 'WITHSCORES'))
end

function samples.first_since(queue, since)
  local from = string.format('%d', since)
  return sample_in(redis.call('ZRANGEBYSCORE', queue.keys.samples, from, '+inf', 'WITHSCORES', 'LIMIT', '0', '1'))
end

return samples
