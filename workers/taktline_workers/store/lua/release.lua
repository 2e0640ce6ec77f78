-- End a lease: the lane is exhausted, has failed, or is handed back. Gives 1 if it was given up.

local id, lane, holder, result, notice = unpack(ARGV)
local job = end_if_due(load(id))
if not job or job.finished or job['holder:' .. lane] ~= holder then
  return 0
end
unset(job, 'holder:' .. lane)
if result == 'failed' then
  return fail_lane(job, lane, notice) and 1 or 0
elseif result == 'exhausted' then
  set(job, { exhausted = 1 })
  close_lane(job, lane)
else
  enqueue(job, lane)
end
return 0
