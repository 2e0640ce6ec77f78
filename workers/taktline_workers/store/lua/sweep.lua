-- Do what is due: end jobs at their deadline, queue lost lanes again, unlist expired jobs, and ask
-- lanes to yield. Gives {missing messages, waiting lanes, queued jobs, running lanes, lost lanes,
-- endings, declined lanes, messages to send for those, damaged jobs}.

local check_leases = ARGV[1]
local BATCH = 200

check_rights()

local function due(name)
  return ipairs(redis.call('ZRANGEBYSCORE', key(name), 0, whole(now), 'LIMIT', 0, BATCH))
end

for _, id in due('deadlines') do
  open(id)
  redis.call('ZREM', key('deadlines'), id)
end

local lost = {}

local function lose(job, lane)
  end_turn(job, lane, now - LEASE)
  lost[#lost + 1] = { job.id, lane, fail_lane(job, lane) and 1 or 0 }
end

if check_leases == '1' then
  for _, member in due('leases') do
    redis.call('ZREM', key('leases'), member)
    local id, lane = split(member)
    local job = open(id)
    if job and not job.finished then
      guarded(id, lose, job, lane)
    end
  end
end

for _, member in due('expiries') do
  local owner, position = split(member)
  redis.call('ZREM', key('expiries'), member)
  redis.call('ZREM', key('listed', owner), position)
  redis.call('ZREM', key('unfinished', owner), string.sub(position, -32))
end

-- A free slot takes a lane sooner than this, and a lane that is asked to yield mostly does so.
local TIME_TO_CLAIM, TIME_TO_YIELD = 40000, 150000

local function least_urgent_running()
  for _ = 1, BATCH do
    local member = redis.call('ZRANGE', key('running'), -1, -1)[1]
    if not member then
      return nil
    end
    local id, lane = split(member)
    local job = open(id)
    if job and job['holder:' .. lane] and redis.call('ZSCORE', key('leases'), member) then
      return job, lane
    end
    redis.call('ZREM', key('running'), member)
  end
end

local function has_waited(member)
  local id, lane = split(member)
  local job = open(id)
  return job and now - (tonumber(job['since:' .. lane]) or 0) >= TIME_TO_CLAIM
end

-- For each waiting lane, ask one running lane of a less urgent class to yield.
local function ask_to_yield()
  local asked = redis.call('ZCOUNT', key('yielding'), whole(now), '+inf')
  local waiting = redis.call('ZRANGE', key('waiting'), asked, asked + BATCH - 1, 'WITHSCORES')
  for i = 1, #waiting, 2 do
    local job, lane = least_urgent_running()
    if not job or class_of(rank_of(job, lane)) <= class_of(waiting[i + 1]) then
      return
    end
    if not is_reserved(waiting[i]) and has_waited(waiting[i]) then
      redis.call('ZREM', key('running'), job.id .. ':' .. lane)
      redis.call('ZADD', key('yielding'), whole(now + TIME_TO_YIELD), job.id .. ':' .. lane)
      set(job, { ['yield:' .. lane] = job['holder:' .. lane] })
      announce(job.id, job.sequence + 1) -- to the lane this is news, so it renews at once
    end
  end
end

-- A message stays in Celery's queue only while no slot is free.
if redis.call('LLEN', key('calls')) > 0 then
  ask_to_yield()
end

-- Old workers take these messages too, so all front ends together send only a few at a time.
local MOST_REMINDERS, REMIND_MILLISECONDS = 8, 250
local reminders = 0
if redis.call('EXISTS', key('declined')) == 1
  and redis.call('SET', key('reminded'), 1, 'NX', 'PX', REMIND_MILLISECONDS) then
  -- A release without this key ends jobs and leaves their lanes in it.
  for _, member in ipairs(redis.call('ZRANDMEMBER', key('declined'), MOST_REMINDERS)) do
    if redis.call('ZSCORE', key('deadlines'), (split(member))) then
      reminders = reminders + 1
    else
      redis.call('ZREM', key('declined'), member)
    end
  end
end

return {
  missing_messages(),
  redis.call('ZCARD', key('waiting')),
  redis.call('ZCOUNT', key('waiting'), 0, whole(EXTRA_LANES)),
  redis.call('ZCARD', key('leases')),
  lost,
  redis.call('RPOP', key('endings'), BATCH) or {},
  redis.call('ZCARD', key('declined')),
  reminders,
  redis.call('RPOP', key('damaged'), BATCH) or {},
}
