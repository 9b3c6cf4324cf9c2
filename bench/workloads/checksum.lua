-- The twin of checksum.dsi.
local crc = 0xffff
for i = 1, 600000 do
  crc = crc ~ (i & 0xff)
  for _ = 1, 8 do
    if crc & 1 == 1 then crc = (crc >> 1) ~ 0xa001 else crc = crc >> 1 end
  end
end
print(crc)
