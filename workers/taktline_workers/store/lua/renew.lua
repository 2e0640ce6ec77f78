-- Renew a lane's lease, and store its update if it brings one that follows the latest.
-- Gives {time left to the lane, the update's elapsed if it was stored, the latest entry if new}.

local id, lane, holder, lease, known = unpack(ARGV, 1, 5)
local UPDATE = 6
local LONGEST_WAIT = 1000000

local job = load(id)
if not job then
  return { 0, false, false }
end

-- An update is checked and valid even if it comes late, or from a lane that has lost its lease.
local elapsed = false
if ARGV[UPDATE] and not job.finished and job.sequence == known then
  append_given(job, UPDATE)
  elapsed, known = job.elapsed, job.sequence
end
end_if_due(job)

-- Whether an extra lane should make way. One lane a second does, to leave time for the change.
local function first_lane_starves()
  local next_up = redis.call('ZRANGEBYSCORE', key('waiting'), 0, whole(EXTRA_LANES), 'LIMIT', 0, 1)[1]
  local since = next_up and redis.call('HGET', key('job', (split(next_up))), 'since:0')
  return since and now - since > LONGEST_WAIT
    and redis.call('SET', key('making-way'), 1, 'NX', 'PX', whole(LONGEST_WAIT / 1000))
end

local left = 0
if not job.finished and job['holder:' .. lane] == holder then
  local member = id .. ':' .. lane
  if redis.call('ZREM', key('waiting'), member) == 1 then
    -- The lease lapsed, but the worker was alive and no other has taken the lane.
    set(job, { ['failures:' .. lane] = job['failures:' .. lane] - 1 })
  end
  redis.call('ZADD', key('leases'), whole(now + lease), member)
  if lane == '0' or not first_lane_starves() then
    left = job.deadline - now
  end
end
return { left, elapsed, job.sequence ~= known and latest(job) }
