-- Set a lane aside for a worker of a later revision. This is neither a failed try nor search.

local id, lane, holder, revision = unpack(ARGV)
local job = open_held(id, lane, holder)
if not job then
  return
end
unset(job, 'holder:' .. lane)
set(job, { declined_by = math.max(job.declined_by or 0, revision) })
end_turn(job, lane, 0)
redis.call('ZREM', key('waiting'), id .. ':' .. lane)
redis.call('ZADD', key('declined'), job.declined_by, id .. ':' .. lane)
if not job.search_since and job.searched == '0' then
  unset(job, 'started')
end
