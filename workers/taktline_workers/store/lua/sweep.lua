-- Do what is due: end jobs at their deadline, queue lost lanes again, and unlist expired jobs.
-- Gives {missing calls, waiting lanes, queued jobs, running lanes, lost lanes, endings}.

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

return {
  missing_calls(),
  redis.call('ZCARD', key('waiting')),
  redis.call('ZCOUNT', key('waiting'), 0, whole(EXTRA_LANES)),
  redis.call('ZCARD', key('leases')),
  lost,
  redis.call('RPOP', key('endings'), BATCH) or {},
}
