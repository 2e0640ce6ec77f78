-- What every script begins with. Times are microseconds on Redis's clock.
--
-- Keys, all under PREFIX. OWNER and REQUEST are digests, so no caller's text is part of a key.
--   job:ID                  hash     the job, with its latest update but for the balance
--   problem:ID              string   the problem and the options, until the job ends
--   updates:ID              stream   the latest updates; an entry's id is its sequence number
--   request:OWNER:REQUEST   string   the id of the job that has this request id
--   listed:OWNER            zset     CREATED .. ID of the caller's jobs, in lexical order
--   unfinished:OWNER        zset     the caller's unfinished jobs, by deadline
--   deadlines               zset     all unfinished jobs, by deadline
--   waiting                 zset     ID:LANE of the lanes that need a worker, most urgent first
--   declined                zset     ID:LANE of the lanes that need a newer worker, by the revision
--                                    of the newest worker that did not understand them
--   reminded                string   exists for a moment after messages for declined lanes
--   leases                  zset     ID:LANE of the lanes that have one, by the end of the lease
--   expiries                zset     OWNER:CREATED .. ID, by when it leaves listed:OWNER
--   endings                 list     ended jobs that no front end has yet logged and counted
--   calls                   list     Celery's queue: one message for each waiting lane
-- The channel job:ID carries the sequence number of each new update.

local clock = redis.call('TIME')
local now = clock[1] * 1000000 + clock[2]

-- A lane's rank is its class, then its job's age. First lanes have the classes 0 to 9.
local CLASS = 1e14
local EXTRA_LANES = 10 * CLASS
local MOST_UPDATES = 1000
local MOST_ENDINGS = 10000

-- Lua would write a large number with an exponent.
local function whole(number)
  return string.format('%.0f', number)
end

local function key(...)
  return PREFIX .. table.concat({ ... }, ':')
end

local function load(id)
  local flat = redis.call('HGETALL', key('job', id))
  if #flat == 0 then
    return nil
  end
  local job = {}
  for i = 1, #flat, 2 do
    job[flat[i]] = flat[i + 1]
  end
  return job
end

local function set(job, fields)
  local flat = {}
  for name, value in pairs(fields) do
    job[name] = type(value) == 'number' and whole(value) or value
    flat[#flat + 1] = name
    flat[#flat + 1] = job[name]
  end
  redis.call('HSET', key('job', job.id), unpack(flat))
end

local function unset(job, name)
  job[name] = nil
  redis.call('HDEL', key('job', job.id), name)
end

-- An entry is {sequence, elapsed, stop, improved, head, body, exact}; see records.py.
local function entry_of(stored)
  local fields = stored[2]
  local sequence = string.match(stored[1], '^%d+')
  return { sequence, fields[2], fields[4], fields[6], fields[8], fields[10], fields[12] }
end

local function latest(job)
  return entry_of(redis.call('XREVRANGE', key('updates', job.id), '+', '-', 'COUNT', 1)[1])
end

local function describe(job, entry)
  return {
    job.format, job.id, job.about, job.created, job.deadline,
    job.started or '', job.finished or '', entry or latest(job),
  }
end

local function keep_until(job, moment)
  local milliseconds = whole(moment / 1000)
  for _, kind in ipairs({ 'job', 'problem', 'updates' }) do
    redis.call('PEXPIREAT', key(kind, job.id), milliseconds)
  end
  if job.request ~= '' then
    redis.call('PEXPIREAT', key('request', job.owner, job.request), milliseconds)
  end
  redis.call('ZADD', key('expiries'), whole(moment), job.owner .. ':' .. job.created .. job.id)
end

local function set_deadline(job, deadline)
  set(job, { deadline = deadline })
  redis.call('ZADD', key('deadlines'), job.deadline, job.id)
  redis.call('ZADD', key('unfinished', job.owner), job.deadline, job.id)
end

local function retire(job)
  set(job, { finished = now })
  redis.call('ZREM', key('deadlines'), job.id)
  redis.call('ZREM', key('unfinished', job.owner), job.id)
  for lane = 0, job.lanes - 1 do
    redis.call('ZREM', key('waiting'), job.id .. ':' .. lane)
    redis.call('ZREM', key('declined'), job.id .. ':' .. lane)
    redis.call('ZREM', key('leases'), job.id .. ':' .. lane)
  end
  redis.call('DEL', key('problem', job.id))
  keep_until(job, now + job.retention)
  local ending = {
    job.id, job.outcome, job.stop, job.gap, job.elapsed, job.first_at or '', job.best_at or '',
    whole(now - job.deadline),
  }
  redis.call('LPUSH', key('endings'), table.concat(ending, ','))
  redis.call('LTRIM', key('endings'), 0, MOST_ENDINGS - 1)
end

local function append(job, stop, improved, head, body, exact)
  local widest = math.max(job.widest or 1, #head + #body + #exact)
  set(job, {
    sequence = (job.sequence or 0) + 1, elapsed = math.max(0, now - job.created),
    stop = stop, improved = improved, head = head, widest = widest,
  })
  local kept = math.max(1, math.min(MOST_UPDATES, math.floor(job.history / widest)))
  redis.call(
    'XADD', key('updates', job.id), 'MAXLEN', kept, job.sequence .. '-0',
    'elapsed', job.elapsed, 'stop', stop, 'improved', improved,
    'head', head, 'body', body, 'exact', exact
  )
  redis.call('PUBLISH', key('job', job.id), job.sequence)
  if stop ~= '' then
    retire(job)
  end
end

-- Add an update that Python made, from ARGV[at] onwards.
local function append_given(job, at)
  local outcome, gap, stop, improved, head, body, exact = unpack(ARGV, at)
  local fields = { outcome = outcome, gap = gap }
  if body ~= '' and (improved == 'objective' or not job.first_at) then
    fields.best_at = math.max(0, now - job.created)
    fields.first_at = job.first_at or fields.best_at
  end
  set(job, fields)
  append(job, stop, improved, head, body, exact)
end

-- Repeat the latest update, to end the job or to add encoded fields.
local function repeat_latest(job, stop, added)
  local entry = latest(job)
  append(job, stop, '', entry[5] .. (added or ''), entry[6], entry[7])
end

-- Whoever first sees a job past its deadline ends it.
local function end_if_due(job)
  if job and not job.finished and now >= tonumber(job.deadline) then
    repeat_latest(job, 'deadline')
  end
  return job
end

local function open_for(owner, id)
  local job = load(id)
  return job and job.owner == owner and end_if_due(job) or nil
end

local function rank_of(job, lane)
  local rank = (9 - job.priority) * CLASS + math.floor(job.created / 1000)
  return rank + (tonumber(lane) > 0 and EXTRA_LANES or 0)
end

local function enqueue(job, lane)
  redis.call('ZREM', key('leases'), job.id .. ':' .. lane)
  redis.call('ZADD', key('waiting'), whole(rank_of(job, lane)), job.id .. ':' .. lane)
  set(job, { ['since:' .. lane] = now })
end

local function close_lane(job, lane)
  redis.call('ZREM', key('leases'), job.id .. ':' .. lane)
  redis.call('ZREM', key('waiting'), job.id .. ':' .. lane)
  unset(job, 'holder:' .. lane)
  set(job, { open = job.open - 1 })
  if job.open == '0' then
    repeat_latest(job, job.exhausted and 'strategies_exhausted' or 'failed')
  end
end

-- Count a failed try at a lane, and queue it again or give it up. True if it was given up.
local function fail_lane(job, lane, notice)
  local failures = (job['failures:' .. lane] or 0) + 1
  set(job, { ['failures:' .. lane] = failures })
  if failures < MOST_TRIES then
    enqueue(job, lane)
    return false
  end
  if not job.given_up then
    set(job, { given_up = 1 })
    repeat_latest(job, '', notice)
  end
  close_lane(job, lane)
  return true
end

local function missing_messages()
  return math.max(0, redis.call('ZCARD', key('waiting')) - redis.call('LLEN', key('calls')))
end

-- As missing_messages, but with one for each declined lane too.
local function room_for_messages()
  local lanes = redis.call('ZCARD', key('waiting')) + redis.call('ZCARD', key('declined'))
  return math.max(0, lanes - redis.call('LLEN', key('calls')))
end

local function split(member)
  return string.match(member, '^(%x+):(.+)$')
end
