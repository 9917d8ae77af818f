-- Redis does nothing else while a script runs, so each stops at a limit and leaves the rest to later ones.
-- Work is counted, not timed, so that the same calls always give the same log. A unit is about one cheap command.
local limits = require 'core.limits'
local work = {}

function work.spend(queue, units)
  queue.work = queue.work + units
end

function work.product_count(queue)
  return queue.products and #queue.products or 0
end

-- An event stands for the change that it tells of, which may touch each product's part of the line.
function work.done(queue)
  local event_work = limits.EVENT_WORK + 2 * work.product_count(queue)
  return queue.work + (queue.seq - queue.first_seq) * event_work
end

function work.is_left(queue)
  return work.done(queue) < queue.work_limit
end

return work
