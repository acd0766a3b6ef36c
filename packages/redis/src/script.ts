/**
 * The name of a limit's key. The 1 is the version of the format that `SCRIPT` reads and writes, and that docs/redis.md describes.
 * Processes of different releases share these keys, so that format must not change.
 */
export const keyOf = (name: string): string => `mutiny-ts:rate-limit:1:${name}`;

/**
 * The one script. It takes back unused permits, lengthens the pause, and grants as many of the wanted permits as are free.
 *
 * Its arguments are: the limit, the permits wanted, how long they count, the pause, and then three numbers for each grant that was
 * not used up: its id, its expiry, and how much of it was used. It answers with the count, id and expiry of the new grant, and
 * the wait until another permit can be free. Times are milliseconds, by the server's clock.
 */
export const SCRIPT = `
local key, limit, wanted, hold, pause = KEYS[1], tonumber(ARGV[1]), tonumber(ARGV[2]), tonumber(ARGV[3]), tonumber(ARGV[4])
local time = redis.call('TIME')
local now = time[1] * 1000 + time[2] / 1000
local state = redis.call('HMGET', key, 'used', 'first', 'next', 'pausedUntil', 'keepUntil')
local used, first, nextId = tonumber(state[1]) or 0, tonumber(state[2]) or 0, tonumber(state[3]) or 0
local pausedUntil, keepUntil = tonumber(state[4]) or 0, tonumber(state[5]) or 0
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
for i = 5, #ARGV, 3 do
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

-- Drops expired grants: as many as it takes to make room, and a few more, so that no call blocks the server for long.
local freeAt, dropped = 0, 0
while first < nextId and (used + wanted > limit or dropped < 16) do
  local expiry, count = readGrant(first)
  if count > 0 and expiry > now then
    freeAt = expiry
    break
  end
  redis.call('HDEL', key, first)
  used, first, dropped, changed = used - count, first + 1, dropped + 1, true
end

local granted, id, expiry = 0, nextId, math.ceil(now + hold)
if pausedUntil <= now then granted = math.max(0, math.min(wanted, limit - used)) end
if granted > 0 then
  writeGrant(id, expiry, granted)
  if first == id then freeAt = expiry end
  used, nextId, keepUntil = used + granted, nextId + 1, math.max(keepUntil, expiry)
end

if changed then
  keepUntil = math.max(keepUntil, pausedUntil)
  redis.call('HSET', key, 'used', used, 'first', first, 'next', nextId, 'pausedUntil', pausedUntil, 'keepUntil', keepUntil)
  redis.call('PEXPIREAT', key, keepUntil)
end

if used < limit then freeAt = 0 end
return { granted, id, expiry, math.max(0, math.ceil(math.max(freeAt, pausedUntil) - now)) }
`;

/** The SHA-1 of `SCRIPT`, by which the server knows it. No hash function is in every host, so a test keeps this in step. */
export const SCRIPT_SHA = '03254070df16f51c912bbb09f1099ed26e0ddd3d';
