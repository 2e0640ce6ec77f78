-- Forget a finished job.

local owner, id = unpack(ARGV)
local job = open_for(owner, id)
if not job then
  return nil
end
if not job.finished then
  return 'unfinished'
end
redis.call('DEL', key('job', id), key('updates', id), key('problem', id))
redis.call('DEL', key('request', owner, job.request))
redis.call('ZREM', key('listed', owner), job.created .. id)
redis.call('ZREM', key('expiries'), owner .. ':' .. job.created .. id)
return 'deleted'
