-- FixedLog, FixedSin and FixedDivide of lib/math.dsi, which multiply and divide in halves of 32 bits.
-- With the argument "shortcut", those two steps use Lua's 64-bit integers.
local LARGEST <const> = 0x7FFFFFFF
local NOT_A_NUMBER <const> = -0x80000000
local ONE <const> = 0x40000000
local LOG_ONE <const> = 0x4000000
local LN2 <const> = 744261118
local HALF_PI <const> = 1686629713

local function highestBit(bits)
  local position = -1
  while bits ~= 0 do bits, position = bits >> 1, position + 1 end
  return position
end

local function highHalf(a, b)
  local aHigh, aLow, bHigh, bLow = a // 65536, a & 0xFFFF, b // 65536, b & 0xFFFF
  local first = aHigh * bLow + (aLow * bLow >> 16)
  local second = aLow * bHigh + (first & 0xFFFF)
  return aHigh * bHigh + first // 65536 + second // 65536
end

local function divideHalves(high, low, divisor)
  local quotient, rest = 0, high << 1 | low >> 31
  if rest >= divisor then return LARGEST end
  if rest == 0 then
    quotient, rest = low // divisor, low % divisor
  else
    for position = 30, 0, -1 do
      rest = rest + rest - divisor + (low >> position & 1)
      quotient = quotient << 1
      if rest < 0 then rest = rest + divisor else quotient = quotient + 1 end
    end
  end
  if rest >= divisor - rest and quotient < LARGEST then return quotient + 1 end
  return quotient
end

local function mulDiv(a, b, divisor)
  if a == NOT_A_NUMBER or b == NOT_A_NUMBER or divisor == 0 or divisor == NOT_A_NUMBER then return NOT_A_NUMBER end
  local high, low, sign = highHalf(a, b), a * b & 0xFFFFFFFF, divisor < 0 and -1 or 1
  if high >= 0 then return sign * divideHalves(high, low, sign * divisor) end
  return -sign * divideHalves(low == 0 and -high or ~high, -low & 0xFFFFFFFF, sign * divisor)
end

local function times(a, b)
  return (highHalf(a, b) << 2) + ((a * b >> 29 & 7) + 1 >> 1)
end

if arg[1] == 'shortcut' then
  function times(a, b) return (a * b + ONE // 2) // ONE end
  function mulDiv(a, b, divisor)
    local product = a * b
    if product < 0 then return -((divisor // 2 - product) // divisor) end
    return (product + divisor // 2) // divisor
  end
end

local function refuses(value, scale)
  return value == NOT_A_NUMBER or scale < 1 or scale > 1000000
end

local function mantissa(value)
  return value << 30 - highestBit(value) >> 1
end

local function arcSeries(z, q)
  local sum = 0
  for term = 10, 0, -1 do sum = times(sum, q) + ONE // (2 * term + 1) end
  return times(sum, z)
end

local function log(value, scale)
  if value <= 0 or refuses(value, scale) then return NOT_A_NUMBER end
  local doublings = highestBit(value) - highestBit(scale)
  local a, b = mantissa(value), mantissa(scale)
  local z = mulDiv(a - b, ONE, a + b)
  z = arcSeries(z, times(z, z))
  return mulDiv(doublings * (LN2 >> 4) + (doublings * (LN2 & 15) + 2 * z + 8) // 16, scale, LOG_ONE)
end

local function sin(degrees, scale)
  if refuses(degrees, scale) then return NOT_A_NUMBER end
  local quarter = 90 * scale
  local rightAngles, angle = degrees // quarter, degrees % quarter
  if rightAngles & 1 == 1 then angle = quarter - angle end
  local x = mulDiv(angle, HALF_PI, quarter)
  local sum = x
  for term = 7, 1, -1 do sum = x - times(times(sum // 2, x) // (term * (2 * term + 1)), x) end
  return times(rightAngles & 2 == 0 and sum or -sum, scale)
end

local function divide(a, b, scale)
  if scale <= 0 then return NOT_A_NUMBER end
  return mulDiv(a, scale, b)
end

local result = 0
for i = 1, 7000 do result = result + divide(log(i * 37, 1000), 1500 + i, 1000) + sin(i * 53, 1000) end
print(result)
