-- The twin of globals.dsi for LuaJIT, which has no `//`.
local result, reading, average = 0, 0, 0
for _ = 1, 3000000 do
  reading = (reading * 75 + 74) % 65537
  local sum = average * 7 + reading
  average = (sum - sum % 8) / 8
  result = (result + average - (reading - reading % 3) / 3 + 1000003) % 1000003
end
print(result)
