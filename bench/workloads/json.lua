-- JsonFind and JsonCount of lib/json.dsi. Patterns pass runs of bytes, and nil stands for a failure.
local byteAt, find, match, sub = string.byte, string.find, string.match, string.sub
local QUOTE <const> = 0x22
local COMMA <const> = 0x2C
local COLON <const> = 0x3A
local ARRAY <const> = 0x5B
local OBJECT <const> = 0x7B
local WORDS = { [0x74] = 'true', [0x66] = 'false', [0x6E] = 'null' }

-- Gives the position of the next byte that is not a space, and that byte.
local function afterSpace(json, at)
  local byte = byteAt(json, at)
  while byte == 32 or byte == 9 or byte == 10 or byte == 13 do
    at = at + 1
    byte = byteAt(json, at)
  end
  return at, byte
end

local function afterString(json, at)
  at = match(json, '^"[^"\\%c]*()', at)
  while at and byteAt(json, at) ~= QUOTE do
    at = match(json, '^\\["\\/btnfr][^"\\%c]*()', at) or match(json, '^\\u%x%x%x%x[^"\\%c]*()', at)
  end
  return at and at + 1
end

local function afterNumber(json, at)
  at = match(json, '^-?[1-9]%d*()', at) or match(json, '^-?0()', at)
  if at and byteAt(json, at) == 0x2E then at = match(json, '^%d+()', at + 1) end
  return at and (match(json, '^[eE][+-]?%d+()', at) or at)
end

local function afterScalar(json, at, byte)
  if byte == QUOTE then return afterString(json, at) end
  local word = WORDS[byte]
  if not word then return afterNumber(json, at) end
  if sub(json, at, at + #word - 1) == word then return at + #word end
end

local function afterKey(json, at)
  at = afterString(json, at)
  return at and match(json, '^[ \t\r\n]*:[ \t\r\n]*()', at)
end

local function afterValue(json, at)
  local depth, objects = 0, 0
  while true do
    if objects & 1 == 1 then at = afterKey(json, at) end
    if not at then return nil end
    local byte = byteAt(json, at)
    local opened = byte == ARRAY or byte == OBJECT
    if opened then
      if depth == 32 then return nil end
      depth, objects = depth + 1, objects << 1 | (byte == OBJECT and 1 or 0)
      at, byte = afterSpace(json, at + 1)
    else
      at = afterScalar(json, at, byte)
      if depth == 0 or not at then return at end
      at, byte = afterSpace(json, at)
    end
    while byte == 0x5D + (objects & 1) * 0x20 do
      opened, depth, objects = false, depth - 1, objects >> 1
      if depth == 0 then return at + 1 end
      at, byte = afterSpace(json, at + 1)
    end
    if not opened then
      if byte ~= COMMA then return nil end
      at = afterSpace(json, at + 1)
    end
  end
end

local function firstMember(json, start)
  local at, byte = afterSpace(json, start + 1)
  if byte ~= 0x5D and byte ~= 0x7D then return at end
end

local function nextMember(json, start)
  local at, byte = afterSpace(json, afterValue(json, start))
  if byte == COLON then at, byte = afterSpace(json, afterValue(json, (afterSpace(json, at + 1)))) end
  if byte == COMMA then return (afterSpace(json, at + 1)) end
end

local function memberAt(json, at, index)
  if byteAt(json, at) ~= ARRAY then return nil end
  at = firstMember(json, at)
  for _ = 1, index do at = at and nextMember(json, at) end
  return at
end

local function valueNamed(json, at, name)
  if byteAt(json, at) ~= OBJECT then return nil end
  local key, found = '"' .. name .. '"', nil
  at = firstMember(json, at)
  while at do
    if sub(json, at, at + #key - 1) == key then found = afterKey(json, at) end
    at = nextMember(json, at)
  end
  return found
end

local function findValue(json, path)
  local at, step = afterSpace(json, 1), 1
  local after = afterValue(json, at)
  if not after or afterSpace(json, after) ~= #json + 1 then return nil end
  while at and step <= #path do
    local _, last, part = find(path, '^%[(%d+)]', step)
    if part then
      at = memberAt(json, at, tonumber(part))
    else
      _, last, part = find(path, '^%.?([^.[]*)', step)
      at = valueNamed(json, at, part)
    end
    step = last + 1
  end
  return at
end

local function countMembers(json, path)
  local count, at = 0, firstMember(json, findValue(json, path))
  while at do count, at = count + 1, nextMember(json, at) end
  return count
end

local document = '{"site": "North barn", "online": true, "alarm": null, "rooms": ['
  .. '{"name": "Dairy", "target": 4.5, "relays": [1, 2, 7]}, '
  .. '{"name": "Workshop", "target": -1.25e1, "relays": [3, 12]}], "uptime": 8640213}'
local result = 0
for _ = 1, 600 do
  result = result + findValue(document, 'uptime') - 1
  result = result + findValue(document, 'rooms[1].target') - 1
  result = result + countMembers(document, 'rooms[0].relays')
end
print(result)
