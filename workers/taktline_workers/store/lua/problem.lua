-- Give {problem} of a job; it is empty if the problem is not kept.

local owner, id = unpack(ARGV)
return open_for(owner, id) and { redis.call('GET', key('problem', id)) or '' }
