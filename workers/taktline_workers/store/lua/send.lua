-- Put a message into Celery's queue, unless every waiting or declined lane has one already.

local lanes = redis.call('ZCARD', key('waiting')) + redis.call('ZCARD', key('declined'))
if lanes > redis.call('LLEN', key('calls')) then
  redis.call('LPUSH', key('calls'), ARGV[1])
end
