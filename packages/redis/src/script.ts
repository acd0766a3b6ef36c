/**
 * The name of a limit's key. The 1 is the version of the format that `SCRIPT` reads and writes, and that docs/reference/redis.md describes.
 * Processes of different releases share these keys, so that format must not change.
 */
export const keyOf = (name: string): string => `mutiny-ts:rate-limit:1:${name}`;

/**
 * The one script. It takes back unused permits, lengthens the pause, and grants as many of the wanted permits as are free.
 * A limiter that is left short joins a line. Permits that come free are kept for those ahead in it, or the process nearest to the
 * server would win them all.
 *
 * Its arguments are those named in its first lines, and then three numbers for each grant that was not used up: its id, its expiry,
 * and how much of it was used. It answers with the count, id and expiry of the new grant, the wait until another permit can be free,
 * and what is left of the pause. Times are milliseconds, by the server's clock.
 */
export const SCRIPT = `
local key, asker = KEYS[1], ARGV[1]
local limit, wanted, queue, hold = tonumber(ARGV[2]), tonumber(ARGV[3]), tonumber(ARGV[4]), tonumber(ARGV[5])
local pause, patience, returnWithin = tonumber(ARGV[6]), tonumber(ARGV[7]), tonumber(ARGV[8])
local time = redis.call('TIME')
local now = time[1] * 1000 + time[2] / 1000
local state = redis.call('HMGET', key, 'used', 'first', 'next', 'pausedUntil', 'keepUntil', 'line', 'returnUntil', 'returnBy')
local used, first, nextId = tonumber(state[1]) or 0, tonumber(state[2]) or 0, tonumber(state[3]) or 0
local pausedUntil, keepUntil, oldLine = tonumber(state[4]) or 0, tonumber(state[5]) or 0, state[6] or ''
local returnUntil, returnBy = tonumber(state[7]) or 0, state[8] or ''
local changed = false

local function readGrant(id)
  local expiry, count = string.match(redis.call('HGET', key, id) or '0 0', '(%d+) (%d+)')
  return tonumber(expiry), tonumber(count)
end

local function writeGrant(id, expiry, count)
  redis.call('HSET', key, id, string.format('%.0f %.0f', expiry, count))
  changed = true
end

-- This sets the count, and does not subtract from it, since a client may send a command twice after it has reconnected.
for i = 9, #ARGV, 3 do
  local expiry, count = readGrant(ARGV[i])
  local kept = tonumber(ARGV[i + 2])
  if expiry == tonumber(ARGV[i + 1]) and kept < count then
    writeGrant(ARGV[i], expiry, kept)
    used = used - count + kept
  end
end

if pause > 0 then
  pausedUntil = math.max(pausedUntil, math.ceil(now + pause))
  changed = true
end

-- The others in the line, the asker's place among them, and the permits that are kept for those ahead of it.
local line, place, reserved, freeAt = {}, nil, 0, math.huge
for entry, limiter, count, lapse in string.gmatch(oldLine, '(([^ ,]+) (%d+) (%d+))') do
  if limiter == asker then
    place = #line + 1
  elseif tonumber(lapse) > now then
    table.insert(line, entry)
    if not place then reserved, freeAt = reserved + tonumber(count), math.min(freeAt, tonumber(lapse)) end
  end
end

-- Drops expired grants: as many as it takes to make room, and a few more, so that no call blocks the server for long.
local dropped = 0
while first < nextId and (used + reserved + wanted >= limit or dropped < 16) do
  local expiry, count = readGrant(first)
  if count > 0 and expiry > now then
    freeAt = math.min(freeAt, expiry)
    break
  end
  redis.call('HDEL', key, first)
  used, first, dropped, changed = used - count, first + 1, dropped + 1, true
end

-- Another limiter may still give back what it was granted a moment ago.
if returnUntil > now and returnBy ~= asker then freeAt = math.min(freeAt, returnUntil) end

local granted, id, expiry = 0, nextId, math.ceil(now + hold)
if pausedUntil <= now then granted = math.max(0, math.min(wanted, limit - used - reserved)) end
if granted > 0 then
  writeGrant(id, expiry, granted)
  used, nextId, keepUntil, freeAt = used + granted, nextId + 1, math.max(keepUntil, expiry), math.min(freeAt, expiry)
  if returnUntil > now and returnBy ~= asker then returnBy = '*' else returnBy = asker end
  returnUntil, place = math.max(returnUntil, math.ceil(now + returnWithin)), nil
end

if used + reserved < limit then freeAt = now end
local wait = math.ceil(math.max(freeAt, pausedUntil) - now)
local waiting = math.min(wanted - granted, queue)
if waiting > 0 then
  table.insert(line, place or #line + 1, string.format('%s %.0f %.0f', asker, waiting, now + wait + patience))
end

local newLine = table.concat(line, ',')
if changed or newLine ~= oldLine then
  keepUntil = math.max(keepUntil, pausedUntil)
  redis.call('HSET', key, 'used', used, 'first', first, 'next', nextId, 'pausedUntil', pausedUntil, 'keepUntil', keepUntil,
    'line', newLine, 'returnUntil', returnUntil, 'returnBy', returnBy)
  -- The line outlasts the last grant, since that is what it waits for.
  redis.call('PEXPIREAT', key, newLine == '' and keepUntil or math.ceil(math.max(keepUntil, now) + patience))
end

return { granted, id, expiry, wait, math.max(0, math.floor(pausedUntil - now)) }
`;

/** The SHA-1 of `SCRIPT`, by which the server knows it. No hash function is in every host, so a test keeps this in step. */
export const SCRIPT_SHA = 'bc566508a02bd671349b4ba4990a668c408caa23';
