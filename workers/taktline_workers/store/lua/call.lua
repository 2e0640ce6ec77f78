-- Put a message into Celery's queue, unless every waiting lane has one already.

if missing_calls() > 0 then
  redis.call('LPUSH', key('calls'), ARGV[1])
end
