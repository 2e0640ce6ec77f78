-- Give {finished, time left, entries} for the updates after a sequence number.

local owner, id, after, count = unpack(ARGV)
local job = open_for(owner, id)
if not job then
  return nil
end
local entries = {}
local stored = redis.call('XRANGE', key('updates', id), whole(after + 1), '+', 'COUNT', count)
for i, each in ipairs(stored) do
  entries[i] = entry_of(each)
end
-- A watcher can be ahead of a Redis that has lost writes. It must still get the final update.
if job.finished and tonumber(after) > tonumber(job.sequence) then
  entries[1] = latest(job)
end
return { job.finished and 1 or 0, job.deadline - now, entries }
