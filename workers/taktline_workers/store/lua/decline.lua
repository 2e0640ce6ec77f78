-- Set a lane aside for a worker of a later revision. This is not a failed try.

local id, lane, holder, revision = unpack(ARGV)
local job = end_if_due(load(id))
if not job or job.finished or job['holder:' .. lane] ~= holder then
  return
end
unset(job, 'holder:' .. lane)
set(job, { declined_by = math.max(job.declined_by or 0, revision) })
redis.call('ZREM', key('leases'), id .. ':' .. lane)
redis.call('ZREM', key('waiting'), id .. ':' .. lane)
redis.call('ZADD', key('declined'), job.declined_by, id .. ':' .. lane)

-- Unless some lane has searched, the job has not started and its search time does not run.
for other = 0, job.lanes - 1 do
  if job['holder:' .. other] then
    return
  end
end
if job.sequence == '1' and job.open == job.lanes then
  unset(job, 'started')
  set_deadline(job, job.full_deadline or job.deadline)
end
