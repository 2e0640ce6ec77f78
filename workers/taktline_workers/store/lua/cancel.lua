-- End a job, and give it. For a hang-up, end it only if no other call has asked for it.

local owner, id, hang_up = unpack(ARGV)
local job = open_for(owner, id)
if job and not job.finished then
  if hang_up == '1' and tonumber(job.askers or 1) > 1 then
    set(job, { askers = job.askers - 1 })
  else
    repeat_latest(job, 'cancelled')
  end
end
return job and describe(job)
