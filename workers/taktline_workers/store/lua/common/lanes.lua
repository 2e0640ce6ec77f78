-- The queue of lanes. The job that has had the least search goes first.
--
-- A lane's rank has four parts. In falling order of weight: whether it is an extra lane, its job's
-- priority, its job's level, and its job's age. All but the age make up the lane's class.

local PER_LEVEL = 4e12 -- above any time in milliseconds
local PER_PRIORITY = 25 * PER_LEVEL
local EXTRA_LANES = 10 * PER_PRIORITY
local HIGHEST_LEVEL = 24
local FIRST_TURN = 100000
local MOST_TRIES = 3
local GIVEN_UP = 'A lane was given up after ' .. MOST_TRIES
  .. ' tries: each time, its worker died or all its strategies dropped out.'

-- A small line has its first turn before a large one, which takes longer to load. After that,
-- the level rises each time that the search time doubles.
local function level_of(job)
  local turns = searched(job) / FIRST_TURN
  if turns < 1 then
    return job.large and 1 or 0
  end
  return math.min(HIGHEST_LEVEL, 2 + math.floor(math.log(turns) / math.log(2)))
end

local function urgency_of(job, lane)
  return (9 - job.priority) * PER_PRIORITY + (tonumber(lane) > 0 and EXTRA_LANES or 0)
end

local function rank_of(job, lane)
  local level = tonumber(lane) == 0 and level_of(job) or 0
  return urgency_of(job, lane) + level * PER_LEVEL + math.floor(job.created / 1000)
end

local function class_of(rank)
  return math.floor(rank / PER_LEVEL)
end

local function is_reserved(member)
  return tonumber(redis.call('ZSCORE', key('reserved'), member) or 0) > now
end

-- Give a lane a lease. While any lane has one, the job's search time runs and may end the job.
local function begin_turn(job, lane)
  local member, had = job.id .. ':' .. lane, searched(job)
  redis.call('ZADD', key('leases'), whole(now + LEASE), member)
  redis.call('ZREM', key('reserved'), member)
  -- Search times that are running rise together, so the moment at which each was 0 orders them.
  local place = PER_LEVEL - math.floor((now - had) / 1000)
  redis.call('ZADD', key('running'), whole(urgency_of(job, lane) + place), member)
  if job.search_since then
    return
  end
  set(job, { started = job.started or now, searched = had, search_since = now })
  if job.search_time ~= '' and now + job.search_time - had < tonumber(job.deadline) then
    set(job, { full_deadline = job.full_deadline or job.deadline })
    set_deadline(job, now + job.search_time - had)
    announce(job.id, job.sequence)
  end
end

-- Take a lane's lease away. `searched_until` is when its search is last known to have run.
local function end_turn(job, lane, searched_until)
  for _, set_of_lanes in ipairs({ 'leases', 'running', 'yielding' }) do
    redis.call('ZREM', key(set_of_lanes), job.id .. ':' .. lane)
  end
  for other = 0, job.lanes - 1 do
    if redis.call('ZSCORE', key('leases'), job.id .. ':' .. other) then
      return
    end
  end
  if job.search_since then
    set(job, { searched = job.searched + math.max(0, searched_until - job.search_since) })
    unset(job, 'search_since')
    set_deadline(job, job.full_deadline or job.deadline)
  end
end

local function enqueue(job, lane)
  redis.call('ZADD', key('waiting'), whole(rank_of(job, lane)), job.id .. ':' .. lane)
  set(job, { ['since:' .. lane] = now })
end

local function close_lane(job, lane)
  redis.call('ZREM', key('waiting'), job.id .. ':' .. lane)
  unset(job, 'holder:' .. lane)
  set(job, { open = job.open - 1 })
  if job.open == '0' then
    repeat_latest(job, job.exhausted and 'strategies_exhausted' or 'failed')
  end
end

-- Count a failed try at a lane, and queue it again or give it up. True if it was given up.
local function fail_lane(job, lane)
  local failures = (job['failures:' .. lane] or 0) + 1
  set(job, { ['failures:' .. lane] = failures })
  if failures < MOST_TRIES then
    enqueue(job, lane)
    return false
  end
  if not job.given_up then
    set(job, { given_up = 1 })
    repeat_latest(job, '', GIVEN_UP)
  end
  close_lane(job, lane)
  return true
end

-- The job, if it is unfinished and the lane is this holder's.
local function open_held(id, lane, holder)
  local job = open(id)
  return job and not job.finished and job['holder:' .. lane] == holder and job or nil
end

local function missing_messages()
  return math.max(0, redis.call('ZCARD', key('waiting')) - redis.call('LLEN', key('calls')))
end
