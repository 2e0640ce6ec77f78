-- Reading and writing a job's hash. Every script begins with the files of this folder.
-- Times are microseconds on Redis's clock.
--
-- Keys, all under PREFIX. OWNER and REQUEST are digests, so no caller's text is part of a key.
-- A lane is written ID:LANE.
--   job:ID                  hash     the job, with its latest update but for the balance
--   problem:ID              string   the problem and the options
--   updates:ID              stream   the latest updates; an entry's id is its sequence number
--   request:OWNER:REQUEST   string   the id of the job that has this request id
--   listed:OWNER            zset     CREATED .. ID of the caller's jobs, in lexical order
--   unfinished:OWNER        zset     the caller's unfinished jobs, by deadline
--   deadlines               zset     all unfinished jobs, by deadline
--   waiting                 zset     the lanes that need a worker, most urgent first
--   reserved                zset     waiting lanes, by how long they are kept for their last slot
--   declined                zset     the lanes that need a newer worker, by the revision of the
--                                    newest worker that did not understand them
--   reminded                string   exists for a moment after messages for declined lanes
--   leases                  zset     the lanes that have a worker, by the end of the lease
--   running                 zset     those that have not been asked to yield, most urgent first
--   yielding                zset     those that have, by when the sweep stops counting on them
--   expiries                zset     OWNER:CREATED .. ID, by when it leaves listed:OWNER
--   endings                 list     ended jobs that no front end has yet logged and counted
--   damaged                 list     ID:CAUSE of damaged jobs, likewise
--   calls                   list     Celery's queue: one message for each waiting lane
-- The channel job:ID carries the sequence number of each new update.

local clock = redis.call('TIME')
local now = clock[1] * 1000000 + clock[2]

local MOST_REPORTS = 10000

-- Lua would write a large number with an exponent.
local function whole(number)
  return string.format('%.0f', number)
end

local function key(...)
  return PREFIX .. table.concat({ ... }, ':')
end

local function split(member)
  return string.match(member, '^(%x+):(.+)$')
end

-- Redis does not undo a script that is refused halfway, so it is best refused before it writes.
local function check_rights()
  local name, lacking = key('job', 'any'), {}
  for _, command in ipairs(COMMANDS) do
    if not redis.acl_check_cmd(command, name, name, name, name) then
      lacking[#lacking + 1] = command
    end
  end
  if #lacking > 0 then
    error({
      err = 'NOPERM the Redis user may not run ' .. table.concat(lacking, ', ')
        .. '; it needs these commands, the keys ~' .. PREFIX .. '*'
        .. ' and the channels &' .. PREFIX .. '*',
    })
  end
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
  -- A worker of release 0.1 counts no search time, and keeps a lane from its start.
  if job.started and not job.searched then
    job.searched, job.search_since = '0', job.started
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

-- Listeners also read now and then, so a refused announcement must not stop the script.
local function announce(id, sequence)
  redis.pcall('PUBLISH', key('job', id), whole(sequence))
end

local function report(list, record)
  redis.call('LPUSH', key(list), record)
  redis.call('LTRIM', key(list), 0, MOST_REPORTS - 1)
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

-- For how long at least one lane of the job has had a worker. It never falls below what was told.
local function searched(job)
  local running = job.search_since and now - job.search_since or 0
  return math.max((job.searched or 0) + running, job.search_told or 0)
end

local function unqueue(id, lanes)
  local members = {}
  for lane = 0, lanes - 1 do
    members[lane + 1] = id .. ':' .. lane
  end
  for _, name in ipairs({ 'waiting', 'reserved', 'declined', 'leases', 'running', 'yielding' }) do
    redis.call('ZREM', key(name), unpack(members))
  end
end
