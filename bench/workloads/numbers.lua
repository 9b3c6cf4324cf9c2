-- TextToDecimal and TextToBase of lib/text.dsi. With the argument "shortcut", it calls tonumber.
local byteAt, find, floor = string.byte, string.find, math.floor
local PLUS <const> = 43
local MINUS <const> = 45
local POINT <const> = 46
local ZERO <const> = 48

local function digitOf(byte)
  if byte >= 0x30 and byte <= 0x39 then return byte - 0x30 end
  if byte >= 0x41 and byte <= 0x5A then return byte - 55 end
  if byte >= 0x61 and byte <= 0x7A then return byte - 87 end
  return 36
end

local function afterSign(byte, at)
  return (byte == MINUS or byte == PLUS) and at + 1 or at
end

local function afterDigits(text, at)
  local _, last = find(text, '^%d*', at)
  return last + 1
end

local function pushDigit(number, base, digit)
  number = number * base + digit
  return digit < base and number <= 0xFFFFFFFF and number
end

local function applySign(number, sign)
  if sign == MINUS then return number <= 0x80000000 and -number end
  return number <= 0x7FFFFFFF and number
end

local function toBase(text, base)
  local sign, number = byteAt(text, 1), 0
  local first = afterSign(sign, 1)
  if base < 2 or base > 36 or first > #text then return false end
  for i = first, #text do
    number = pushDigit(number, base, digitOf(byteAt(text, i)))
    if not number then return false end
  end
  return applySign(number, sign)
end

local function readExponent(text, at)
  if at > #text then return 0 end
  local letter, sign = byteAt(text, at, at + 1)
  local first, exponent = afterSign(sign, at + 1), 0
  if letter | 0x20 ~= 0x65 or first > #text or afterDigits(text, first) <= #text then return false end
  for i = first, #text do
    if exponent < 100000 then exponent = exponent * 10 + byteAt(text, i) - ZERO end
  end
  return applySign(exponent, sign)
end

local function roundDigits(text, first, stop, count)
  local number = 0
  for at = first, stop - 1 do
    if count < 0 then break end
    local byte = byteAt(text, at)
    if byte ~= POINT then
      if count > 0 then
        number = pushDigit(number, 10, byte - ZERO)
        if not number then return false end
      elseif byte >= ZERO + 5 then
        number = number + 1
      end
      count = count - 1
    end
  end
  while count > 0 and number and number ~= 0 do number, count = pushDigit(number, 10, 0), count - 1 end
  return number
end

local function toDecimal(text, places)
  local sign = byteAt(text, 1)
  local first = afterSign(sign, 1)
  local point = afterDigits(text, first)
  local after = byteAt(text, point) == POINT and afterDigits(text, point + 1) or point
  if places < 0 or places > 10 or (point <= first and after <= point + 1) then return false end
  local exponent = readExponent(text, after)
  local number = exponent and roundDigits(text, first, after, point - first + places + exponent)
  return number and applySign(number, sign)
end

if arg[1] == 'shortcut' then
  toBase = tonumber
  function toDecimal(text, places) return floor(tonumber(text) * 10 ^ places + 0.5) end
end

local result = 0
for _ = 1, 30000 do
  result = result + toDecimal('-1021.457', 2) + toDecimal('2.15e3', 1)
  result = (result + toBase('-48213977', 10) + toBase('7fA03c', 16)) & 0xFFFFFF
end
print(result)
