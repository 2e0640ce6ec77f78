-- Lease the most urgent waiting lane. Gives {job, lane, time waited, problem, time left}.

local holder, lease = unpack(ARGV)
for _ = 1, 100 do
  local member = redis.call('ZPOPMIN', key('waiting'))[1]
  if not member then
    return nil
  end
  local id, lane = split(member)
  local job = end_if_due(load(id))
  if job and not job.finished then
    set(job, { ['holder:' .. lane] = holder })
    redis.call('ZADD', key('leases'), whole(now + lease), member)
    if not job.started then
      set(job, { started = now })
      if job.search_time ~= '' and now + job.search_time < tonumber(job.deadline) then
        set_deadline(job, now + job.search_time)
        redis.call('PUBLISH', key('job', id), job.sequence)
      end
    end
    local problem = redis.call('GET', key('problem', id))
    return { describe(job), lane, now - job['since:' .. lane], problem, job.deadline - now }
  end
end
return nil
