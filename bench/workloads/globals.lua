-- The twin of globals.dsi. It uses locals, which are Lua's fastest variables.
local result, reading, average = 0, 0, 0
for _ = 1, 3000000 do
  reading = (reading * 75 + 74) % 65537
  average = (average * 7 + reading) // 8
  result = (result + average - reading // 3 + 1000003) % 1000003
end
print(result)
