-- Give {next position, jobs} for a caller's jobs before a position, without their balances.

local owner, before, count = unpack(ARGV)
local from = before == '' and '+' or '(' .. before
local positions = redis.call('ZREVRANGEBYLEX', key('listed', owner), from, '-', 'LIMIT', 0, count + 1)
local more = #positions > tonumber(count) and table.remove(positions)
local jobs = {}
for _, position in ipairs(positions) do
  local job = open_for(owner, string.sub(position, -32))
  if job then
    local improved = job.improved ~= '' and job.improved or job.improvement or ''
    local entry = {
      job.sequence, job.elapsed, job.stop, improved, job.head, '', '', job.search_told or 0,
    }
    jobs[#jobs + 1] = describe(job, entry)
  end
end
return { more and positions[#positions] or '', jobs }
