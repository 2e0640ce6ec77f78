-- Do what is due: end jobs at their deadline, queue lost lanes again, and unlist expired jobs.
-- Gives {missing messages, waiting lanes, queued jobs, running lanes, lost lanes, endings,
-- declined lanes, messages to send for those}.

local check_leases, notice = unpack(ARGV)
local BATCH = 200

local function due(name)
  return ipairs(redis.call('ZRANGEBYSCORE', key(name), 0, whole(now), 'LIMIT', 0, BATCH))
end

for _, id in due('deadlines') do
  end_if_due(load(id))
  redis.call('ZREM', key('deadlines'), id)
end

local lost = {}
if check_leases == '1' then
  for _, member in due('leases') do
    redis.call('ZREM', key('leases'), member)
    local id, lane = split(member)
    local job = end_if_due(load(id))
    if job and not job.finished then
      lost[#lost + 1] = { id, lane, fail_lane(job, lane, notice) and 1 or 0 }
    end
  end
end

for _, member in due('expiries') do
  local owner, position = split(member)
  redis.call('ZREM', key('expiries'), member)
  redis.call('ZREM', key('listed', owner), position)
  redis.call('ZREM', key('unfinished', owner), string.sub(position, -32))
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
}
