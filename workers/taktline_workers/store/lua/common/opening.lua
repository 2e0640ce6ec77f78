-- Opening a job, which ends it if it is due or damaged. No job's damage may stop a script.

local NUMBERS = {
  'created', 'deadline', 'elapsed', 'sequence', 'lanes', 'open', 'priority', 'retention',
  'history', 'widest',
}
local TEXTS = {
  'id', 'owner', 'request', 'about', 'search_time', 'head', 'stop', 'improved', 'outcome', 'gap',
}
-- Any further lanes of a job that has vanished are dropped when their turn comes.
local LANES_TO_DROP = 64

local function loss_notice(part)
  return 'Redis lost the ' .. part .. ' of this job, probably by evicting a key. '
    .. 'Submit it again with a new request id.'
end

local function discard(id, cause)
  redis.call('DEL', key('job', id), key('updates', id), key('problem', id))
  redis.call('ZREM', key('deadlines'), id)
  unqueue(id, LANES_TO_DROP)
  report('damaged', id .. ':' .. cause)
  announce(id, 0)
end

-- The balance is gone, so the job's last update claims nothing.
local function end_without_updates(job)
  local head = NO_OUTCOME .. encode_notice(loss_notice('results'))
  redis.call('DEL', key('updates', job.id))
  report('damaged', job.id .. ':its updates are missing')
  set(job, { outcome = 'unknown', gap = '' })
  if not job.finished then
    return append(job, 'failed', '', head, '', '')
  end
  set(job, { stop = 'failed', improved = '', improvement = '', head = head })
  write_entry(job, '', '')
  keep_until(job, job.finished + job.retention)
end

local function end_without_problem(job)
  report('damaged', job.id .. ':its problem is missing')
  repeat_latest(job, 'failed', loss_notice('problem'))
end

local function check_fields(job)
  for _, name in ipairs(NUMBERS) do
    assert(tonumber(job[name]), 'no number in ' .. name)
  end
  for _, name in ipairs(TEXTS) do
    assert(job[name], 'no field ' .. name)
  end
end

local function inspect(id, late_is_fine)
  local job = load(id)
  if not job then
    if redis.call('ZSCORE', key('deadlines'), id) then
      discard(id, 'its record is missing')
    end
    return nil
  end
  if tonumber(job.format) <= FORMAT then
    check_fields(job)
    if redis.call('TYPE', key('updates', id)).ok ~= 'stream' then
      end_without_updates(job)
    end
  end
  if not (job.finished or late_is_fine) and now >= tonumber(job.deadline) then
    end_at_deadline(job)
  end
  return job
end

-- Run a step for one job. If it fails although the user has its rights, the job is at fault.
local function guarded(id, step, ...)
  local ok, result = pcall(step, ...)
  if ok then
    return result
  end
  check_rights()
  local cause = type(result) == 'table' and result.err or result
  discard(id, 'its record is unreadable: ' .. tostring(cause))
end

-- Whoever first opens a job past its deadline ends it.
local function open(id, late_is_fine)
  return guarded(id, inspect, id, late_is_fine)
end

local function open_for(owner, id)
  local job = open(id)
  if not job then
    redis.call('ZREM', key('unfinished', owner), id)
  end
  return job and job.owner == owner and job or nil
end
