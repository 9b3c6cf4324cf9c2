-- CrcOf of lib/crc.dsi.
local byteAt = string.byte

local function reflect(value, width)
  local reflected = 0
  for bit = 0, width - 1 do reflected = (reflected << 1) | ((value >> bit) & 1) end
  return reflected
end

local function addByte(remainder, byte, width, polynomial)
  for bit = 7, 0, -1 do
    if ((remainder >> (width - 1)) ~ (byte >> bit)) & 1 == 1 then
      remainder = (remainder << 1) ~ polynomial
    else
      remainder = remainder << 1
    end
  end
  return remainder
end

local function crcOf(bytes, width, polynomial, remainder, isReflected, finalXor)
  for at = 1, #bytes do
    local byte = byteAt(bytes, at)
    if isReflected then byte = reflect(byte, 8) end
    remainder = addByte(remainder, byte, width, polynomial)
  end
  if isReflected then remainder = reflect(remainder, width) end
  return (remainder ~ finalXor) & ((1 << width) - 1)
end

local result = 0
for i = 1, 1500 do
  local frame = 'Relay 12 switched on by schedule 3, message ' .. i
  result = result ~ crcOf(frame, 16, 0x8005, 0xFFFF, true, 0)
  result = result ~ crcOf(frame, 16, 0x1021, 0, false, 0)
  result = result ~ (crcOf(frame, 32, 0x04C11DB7, -1, true, -1) & 0x7FFFFFFF)
end
print(result)
