-- Lease the most urgent waiting lane. Gives {job, lane, time waited, problem, time left}.

local holder, lease, revision = unpack(ARGV)

-- Take the most urgent of the waiting lanes and of those, up to 100, that older workers declined.
local function pop()
  local best, best_rank = unpack(redis.call('ZRANGE', key('waiting'), 0, 0, 'WITHSCORES'))
  local declined = redis.call('ZRANGEBYSCORE', key('declined'), 0, '(' .. revision, 'LIMIT', 0, 100)
  for _, member in ipairs(declined) do
    local id, lane = split(member)
    local job = load(id)
    local rank = job and rank_of(job, lane) or 0
    if not best or rank < tonumber(best_rank) then
      best, best_rank = member, rank
    end
  end
  if best then
    redis.call('ZREM', key('waiting'), best)
    redis.call('ZREM', key('declined'), best)
  end
  return best
end

for _ = 1, 100 do
  local member = pop()
  if not member then
    return nil
  end
  local id, lane = split(member)
  local job = end_if_due(load(id))
  if job and not job.finished and tonumber(job.declined_by or 0) >= tonumber(revision) then
    redis.call('ZADD', key('declined'), job.declined_by, member)
  elseif job and not job.finished then
    set(job, { ['holder:' .. lane] = holder })
    redis.call('ZADD', key('leases'), whole(now + lease), member)
    if not job.started then
      set(job, { started = now })
      if job.search_time ~= '' and now + job.search_time < tonumber(job.deadline) then
        set(job, { full_deadline = job.deadline })
        set_deadline(job, now + job.search_time)
        redis.call('PUBLISH', key('job', id), job.sequence)
      end
    end
    local problem = redis.call('GET', key('problem', id))
    return { describe(job), lane, now - job['since:' .. lane], problem, job.deadline - now }
  end
end
return nil
