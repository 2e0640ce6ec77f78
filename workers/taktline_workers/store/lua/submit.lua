-- Store a job with its first update, and queue its lanes. Gives {verdict, job, missing messages}.
-- A Redis that is out of memory refuses the first write, so that nothing is half stored.

local id, owner, request, fingerprint, about, problem = unpack(ARGV, 1, 6)
local age, deadline, search_time, lanes, priority = unpack(ARGV, 7, 11)
local retention, history, most_queued, quota = unpack(ARGV, 12, 15)
local UPDATE = 16
local LARGE_BYTES = 8192

check_rights()

local known = request ~= '' and redis.call('GET', key('request', owner, request))
local job = nil
if known and redis.call('EXISTS', key('job', known)) == 1 then
  -- This deletes nothing. A full Redis lets a script write on if its first write is a deletion.
  redis.call('DEL', key('nothing'))
  job = open(known)
end
if job then
  if job.fingerprint ~= fingerprint then
    return { 'conflict' }
  end
  set(job, { askers = (job.askers or 1) + 1 })
  return { 'repeated', describe(job), 0 }
end

local final = ARGV[UPDATE + 2] ~= ''
if not final then
  if redis.call('ZCOUNT', key('unfinished', owner), whole(now), '+inf') >= tonumber(quota) then
    return { 'quota' }
  end
  if redis.call('ZCOUNT', key('waiting'), 0, whole(EXTRA_LANES)) >= tonumber(most_queued) then
    return { 'queue' }
  end
end

job = { id = id }
set(job, {
  format = FORMAT, id = id, owner = owner, request = request, fingerprint = fingerprint,
  about = about, created = now - age, deadline = now - age + deadline, search_time = search_time,
  lanes = lanes, open = lanes, priority = priority, retention = retention, history = history,
})
if request ~= '' then
  redis.call('SET', key('request', owner, request), id)
end
redis.call('ZADD', key('listed', owner), 0, job.created .. id)
redis.call('SET', key('problem', id), problem)
append_given(job, UPDATE)
if final then
  return { 'accepted', describe(job), 0 }
end

if #problem > LARGE_BYTES then
  set(job, { large = 1 })
end
set_deadline(job, job.deadline)
keep_until(job, math.max(now, job.deadline) + retention)
for lane = 0, lanes - 1 do
  enqueue(job, lane)
end
return { 'accepted', describe(job), math.min(tonumber(lanes), missing_messages()) }
