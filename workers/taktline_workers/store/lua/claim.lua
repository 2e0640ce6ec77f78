-- Lease the most urgent waiting lane. The arguments end with the lanes whose search the slot has
-- suspended. Gives {job, lane, time waited, problem, time left, earlier turns, the suspended lanes
-- that have ended}. The problem of a suspended lane is left out.

local holder, revision = unpack(ARGV, 1, 2)
local suspended = { unpack(ARGV, 3) }
local LOOK_AT = 100

check_rights()

local is_suspended = {}
for _, member in ipairs(suspended) do
  is_suspended[member] = true
end

local function first_unreserved()
  for place = 0, LOOK_AT - 1 do
    local member, rank = unpack(redis.call('ZRANGE', key('waiting'), place, place, 'WITHSCORES'))
    if not member or is_suspended[member] or not is_reserved(member) then
      return member, tonumber(rank)
    end
  end
end

-- Within a class, a search that can go on where it stopped is better than one that starts anew.
local function most_urgent_waiting()
  local best, best_rank = first_unreserved()
  for _, member in ipairs(suspended) do
    local rank = tonumber(redis.call('ZSCORE', key('waiting'), member))
    if rank and (not best or rank < best_rank
      or class_of(rank) == class_of(best_rank) and not is_suspended[best]) then
      best, best_rank = member, rank
    end
  end
  return best, best_rank
end

-- Take the most urgent of the waiting lanes and of those that older workers declined.
local function pop()
  local best, best_rank = most_urgent_waiting()
  local older = '(' .. revision
  local declined = redis.call('ZRANGEBYSCORE', key('declined'), 0, older, 'LIMIT', 0, LOOK_AT)
  for _, member in ipairs(declined) do
    local id, lane = split(member)
    local job = open(id)
    local rank = job and rank_of(job, lane) or 0
    if not best or rank < best_rank then
      best, best_rank = member, rank
    end
  end
  if best then
    redis.call('ZREM', key('waiting'), best)
    redis.call('ZREM', key('declined'), best)
  end
  return best
end

local function ended_lanes()
  local ended = {}
  for _, member in ipairs(suspended) do
    local waits = redis.call('ZSCORE', key('waiting'), member)
    if not (waits or redis.call('ZSCORE', key('leases'), member)) then
      ended[#ended + 1] = member
    end
  end
  return ended
end

local function lease(job, lane, member)
  if tonumber(job.declined_by or 0) >= tonumber(revision) then
    redis.call('ZADD', key('declined'), job.declined_by, member)
    return nil
  end
  local problem = is_suspended[member] and '' or redis.pcall('GET', key('problem', job.id))
  if type(problem) ~= 'string' then
    return end_without_problem(job)
  end
  local turns, waited = tonumber(job['turns:' .. lane] or 0), now - job['since:' .. lane]
  set(job, { ['holder:' .. lane] = holder, ['turns:' .. lane] = turns + 1 })
  begin_turn(job, lane)
  return { describe(job), lane, waited, problem, job.deadline - now, turns, ended_lanes() }
end

for _ = 1, LOOK_AT do
  local member = pop()
  if not member then
    return nil
  end
  local id, lane = split(member)
  local job = open(id)
  local leased = job and not job.finished and guarded(id, lease, job, lane, member)
  if leased then
    return leased
  end
end
return nil
