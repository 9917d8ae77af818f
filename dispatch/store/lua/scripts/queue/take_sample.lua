#!lua
-- Samples the counters, once in each SAMPLE_MS of the clock. While they stand still, no sample is added.
-- Out:     ok and the milliseconds until the next is due
local change = require 'core.change'
local limits = require 'core.limits'
local samples = require 'log.samples'
local write = require 'core.write'

return change.timed_script(function(queue)
  local key, now, late = queue.keys.samples, queue.now, queue.wall % limits.SAMPLE_MS
  local latest = samples.latest(queue)
  if latest and latest.last_at >= now - late then return 'ok', limits.SAMPLE_MS - late end

  local names, counts, has_new_names = samples.read_counters(queue)
  if has_new_names then write.hset(queue, queue.key, 'sampled_names', cjson.encode(names)) end
  local member = latest and latest.counts == counts and latest.member or string.format('%d:', now) .. counts
  -- Two go for each that comes, so that those from before an outage are cleared too.
  local oldest_kept = string.format('(%d', now - limits.SAMPLES_KEPT_MS)
  local outdated = redis.call('ZRANGEBYSCORE', key, '-inf', oldest_kept, 'LIMIT', '0', '2')
  write.zadd(queue, key, string.format('%d', now), member)
  for _, each in ipairs(outdated) do
    if each ~= member then write.zrem_expiring(queue, key, each) end
  end
  -- A replica of format 1 would leave this key behind when it deletes the queue.
  write.pexpire(queue, key, limits.SAMPLES_KEPT_MS)
  return 'ok', limits.SAMPLE_MS - late
end)
