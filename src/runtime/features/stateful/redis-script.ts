// Format 1 of what Redis holds, and the one script that changes it.

/**
 * KEYS: an instance's state, its lock, who is next for the lock, and the sorted
 * set of the manager's deadlines. ARGV: the step, the time after which it must
 * not be done, the id, a token, a duration, a mode and the state.
 * It gives Redis's time, which is the only clock that counts, and the result.
 */
export const SCRIPT = `
local state, lock, turn, deadlines = unpack(KEYS)
local step, limit, id, token, ms, mode, text = unpack(ARGV)
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
local function reply(result, more) return {now, result, more} end
local function exists() return redis.call('EXISTS', state) == 1 end
local function held() return redis.call('GET', lock) == token end
local function due()
  local deadline = tonumber(redis.call('ZSCORE', deadlines, id))
  return deadline and deadline <= now
end
local function schedule()
  if ms == '' then redis.call('ZREM', deadlines, id)
  else redis.call('ZADD', deadlines, now + ms, id) end
end
local function remove()
  redis.call('ZREM', deadlines, id)
  return redis.call('DEL', state) == 1
end

if step == 'time' then return reply('yes') end
if now > tonumber(limit) then return reply('late') end
if step == 'create' then
  redis.call('SET', state, text, 'NX')
  schedule()
elseif step == 'read' then
  if not exists() then return reply('no') end
  return reply('yes', redis.call('GET', state))
elseif step == 'touch' then
  if not exists() then return reply('no') end
  schedule()
elseif step == 'remove' then
  if not remove() then return reply('no') end
elseif step == 'lock' then
  if not exists() then
    remove()
    return reply('missing')
  end
  if not held() then
    local first = redis.call('GET', turn)
    if first and first ~= token then return reply('busy') end
    if not redis.call('SET', lock, token, 'NX', 'PX', ms) then
      redis.call('SET', turn, token, 'PX', 100)
      return reply('busy')
    end
    redis.call('DEL', turn)
  end
  return reply(due() and 'due' or 'yes', redis.call('GET', state))
elseif step == 'renew' then
  if held() then redis.call('PEXPIRE', lock, ms) end
elseif step == 'unlock' then
  if not held() then return reply('no') end
  if mode == 'removed' or (mode == 'expired' and due()) then remove()
  elseif (mode == 'changed' or mode == 'touched') and exists() then
    if mode == 'changed' then redis.call('SET', state, text) end
    schedule()
  end
  redis.call('DEL', lock)
elseif step == 'due' then
  local ids = redis.call('ZRANGEBYSCORE', deadlines, '-inf', now, 'LIMIT', 0, text)
  return reply('yes', table.concat(ids, ' '))
end
return reply('yes')
`;
