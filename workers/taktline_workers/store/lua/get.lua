-- Give a job, after cancelling it if asked to.

local owner, id, cancel = unpack(ARGV)
local job = open_for(owner, id)
if job and cancel == '1' and not job.finished then
  repeat_latest(job, 'cancelled')
end
return job and describe(job)
