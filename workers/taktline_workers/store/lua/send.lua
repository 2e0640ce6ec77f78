-- Put a message into Celery's queue, unless every waiting or declined lane has one already.

if room_for_messages() > 0 then
  redis.call('LPUSH', key('calls'), ARGV[1])
end
