-- Renew a lane's lease, and store its update if it brings one that follows the latest.
-- Gives {time left to the lane, whether it should yield, {elapsed, searched} of the update if it
-- was stored, the latest entry if new}.

local id, lane, holder, known = unpack(ARGV, 1, 4)
local UPDATE = 5

-- An update is checked and valid even if it comes late, or from a lane that has lost its lease.
local job = open(id, true)
if not job then
  return { 0, 0, false, false }
end
local stamps = false
if ARGV[UPDATE] and not job.finished and job.sequence == known then
  append_given(job, UPDATE)
  stamps, known = { job.elapsed, job.search_told }, job.sequence
end
if not job.finished and now >= tonumber(job.deadline) then
  end_at_deadline(job)
end

local left = 0
if not job.finished and job['holder:' .. lane] == holder then
  local member = id .. ':' .. lane
  if redis.call('ZREM', key('waiting'), member) == 1 then
    -- The lease lapsed, but the worker was alive and no other has taken the lane.
    set(job, { ['failures:' .. lane] = job['failures:' .. lane] - 1 })
    begin_turn(job, lane)
  end
  redis.call('ZADD', key('leases'), whole(now + LEASE), member)
  left = job.deadline - now
end
local should_yield = job['yield:' .. lane] == holder and 1 or 0
return { left, should_yield, stamps, job.sequence ~= known and latest(job) }
