-- The twin of checksum.dsi for LuaJIT, which has no bitwise operators.
local crc, band, bxor, rshift = 0xffff, bit.band, bit.bxor, bit.rshift
for i = 1, 600000 do
  crc = bxor(crc, band(i, 0xff))
  for _ = 1, 8 do
    if band(crc, 1) == 1 then crc = bxor(rshift(crc, 1), 0xa001) else crc = rshift(crc, 1) end
  end
end
print(crc)
