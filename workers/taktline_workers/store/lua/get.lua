-- Give a job, by its id or else by its request id.

local owner, id, request = unpack(ARGV)
id = id ~= '' and id or redis.call('GET', key('request', owner, request))
local job = id and open_for(owner, id)
return job and describe(job)
