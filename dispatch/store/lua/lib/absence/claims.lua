-- Judges claims to places that were lost through absence. A worker finds them in the log, which outlasts a departed
-- driver's record, and only this can tell what has happened since it read. log/losses.py describes a claim.
local clock = require 'core.clock'
local elsewhere = require 'drivers.elsewhere'
local limits = require 'core.limits'
local line = require 'drivers.line'
local records = require 'core.records'
local work = require 'core.work'
local claims = {}

-- By a departed driver's reason.
local FORFEITS = { left = 'left', removed = 'removed', released = 'matched', trip_cancelled = 'matched' }

-- An older replica logs no ticket with a loss.
local function ticket_in_record(queue, claim, driver)
  if not driver then return nil end
  if driver.ticket < claim.lost_seq then return driver.ticket end
  return driver.lost_at and clock.to_wall(queue, driver.lost_at) == claim.lost_at and driver.lost_ticket or nil
end

-- Returns 'restored' and the ticket, or else why not. 'unread' asks the worker to read on, and try again.
local function judge(queue, claim, read_seq)
  local driver = records.driver(queue, claim.driver_id)
  local is_in_line = driver and driver.status == 'waiting'
  if driver then
    if line.is_banned(queue, driver) then return 'banned' end
    if claim.forfeit then return claim.forfeit end
    if driver.ticket > read_seq then return 'unread' end
    if driver.status == 'matched' then return 'matched' end
    if FORFEITS[driver.reason] then return FORFEITS[driver.reason] end
  elseif claim.forfeit then
    return claim.forfeit
  end
  local ticket = claim.ticket or ticket_in_record(queue, claim, driver)
  if not ticket then return 'unknown_place' end
  if is_in_line and driver.ticket <= ticket then return 'already_restored' end
  if elsewhere.has_gone(queue, claim.driver_id, queue.wall - claim.lost_at) then return 'in_another_queue' end
  return 'restored', ticket
end

-- Takes at least one claim, and stops at the work limit. Calls `give_back(queue, claim, ticket)` for each that
-- holds, and returns the JSON of [outcome, what that returned] for each.
function claims.settle(queue, args, give_back)
  local results = {}
  for index, claim in ipairs(args.claims) do
    local outcome, ticket = judge(queue, claim, args.read_seq)
    results[index] = string.format('["%s",%s]', outcome, ticket and give_back(queue, claim, ticket) or 'null')
    work.spend(queue, limits.LOOK_WORK)
    if not work.is_left(queue) then break end
  end
  return '[' .. table.concat(results, ',') .. ']'
end

return claims
