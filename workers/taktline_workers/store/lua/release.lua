-- End a lease: the lane is exhausted, has failed, yields, or is handed back.
-- Gives 1 if it was given up.

local id, lane, holder, result = unpack(ARGV)
-- Only the slot that suspended a search can go on with it. Another slot would start anew, so it
-- first waits for a part of the time that this would waste.
local RESERVED_PART, LONGEST_RESERVATION = 0.25, 1000000

local job = open_held(id, lane, holder)
if not job then
  return 0
end
unset(job, 'holder:' .. lane)
end_turn(job, lane, now)
announce(id, job.sequence) -- so that the lane's listener ends
if result == 'failed' then
  return fail_lane(job, lane) and 1 or 0
elseif result == 'exhausted' then
  set(job, { exhausted = 1 })
  close_lane(job, lane)
else
  enqueue(job, lane)
end
if result == 'yielded' then
  local reservation = math.min(LONGEST_RESERVATION, RESERVED_PART * searched(job))
  redis.call('ZADD', key('reserved'), whole(now + reservation), id .. ':' .. lane)
end
return 0
