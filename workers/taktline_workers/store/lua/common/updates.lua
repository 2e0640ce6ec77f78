-- A job's updates, and its end.

local MOST_UPDATES = 1000
-- A job is starved if its deadline leaves it less than this part of the search that it asked for.
local STARVED_BELOW = 0.25
-- Release 0.1 fails on any other word in `improved`, so `improvement` holds the whole truth.
local FIRST_IMPROVEMENTS = { objective = true, bound = true, smoothness = true, trade_off = true }

-- An entry is {sequence, elapsed, stop, improved, head, body, exact, searched}; see records.py.
local function entry_of(stored)
  local fields = stored[2]
  local sequence = string.match(stored[1], '^%d+')
  return {
    sequence, fields[2], fields[4], fields[16] or fields[6], fields[8], fields[10], fields[12],
    fields[14] or 0,
  }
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

-- The encoding of an update that has only this notice, of fewer than 16,384 bytes.
local function encode_notice(text)
  local length = #text < 128 and string.char(#text)
    or string.char(128 + #text % 128, math.floor(#text / 128))
  return NOTICE_TAG .. length .. text
end

local function retire(job)
  set(job, { finished = now })
  redis.call('ZREM', key('deadlines'), job.id)
  redis.call('ZREM', key('unfinished', job.owner), job.id)
  unqueue(job.id, job.lanes)
  keep_until(job, now + job.retention)
  report('endings', table.concat({
    job.id, job.outcome, job.stop, job.gap, job.elapsed, job.first_at or '', job.best_at or '',
    whole(now - job.deadline), job.search_told, job.starved or '',
  }, ','))
end

local function write_entry(job, body, exact)
  local kept = math.max(1, math.min(MOST_UPDATES, math.floor(job.history / job.widest)))
  redis.call(
    'XADD', key('updates', job.id), 'MAXLEN', kept, job.sequence .. '-0',
    'elapsed', job.elapsed, 'stop', job.stop, 'improved', job.improved,
    'head', job.head, 'body', body, 'exact', exact,
    'searched', job.search_told or 0, 'improvement', job.improvement or ''
  )
  announce(job.id, job.sequence)
end

local function append(job, stop, improved, head, body, exact)
  set(job, {
    sequence = (job.sequence or 0) + 1, elapsed = math.max(0, now - job.created),
    search_told = searched(job), stop = stop, head = head,
    improvement = improved, improved = FIRST_IMPROVEMENTS[improved] and improved or '',
    widest = math.max(job.widest or 1, #head + #body + #exact),
  })
  write_entry(job, body, exact)
  if stop ~= '' then
    retire(job)
  end
end

-- Add an update that Python made, from ARGV[at] onwards.
local function append_given(job, at)
  local outcome, gap, stop, improved, head, body, exact = unpack(ARGV, at)
  local fields = { outcome = outcome, gap = gap }
  local has_balance = outcome == 'feasible' or outcome == 'optimal'
  if has_balance and (improved == 'objective' or not job.first_at) then
    fields.best_at = math.max(0, now - job.created)
    fields.first_at = job.first_at or fields.best_at
  end
  set(job, fields)
  append(job, stop, improved, head, body, exact)
end

-- Repeat the latest update, to end the job or to add a notice.
local function repeat_latest(job, stop, notice)
  local entry = latest(job)
  append(job, stop, '', entry[5] .. (notice and encode_notice(notice) or ''), entry[6], entry[7])
end

local function end_at_deadline(job)
  local allowed = (job.full_deadline or job.deadline) - job.created
  local wanted, had = math.min(allowed, tonumber(job.search_time) or allowed), searched(job)
  if had >= STARVED_BELOW * wanted then
    return repeat_latest(job, 'deadline')
  end
  set(job, { starved = 1 })
  local search = had == 0 and 'no search' or string.format('only %.2f s of search', had / 1e6)
  repeat_latest(job, 'deadline', string.format(
    'The job had %s: its deadline of %g s passed in admission and in the queue for a worker. '
      .. 'A later deadline or more workers may give a better result.',
    search, allowed / 1e6
  ))
end
