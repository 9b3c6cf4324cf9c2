-- The twin of strings.dsi.
local result, byte, match = 0, string.byte, string.match
for i = 1, 200000 do
  local line = 'SR ' .. i % 32 .. ' on ' .. i
  local _, relay, word, time = match(line, '(%w+) (%d+) (%w+) (%d+)')
  result = result + tonumber(relay) + tonumber(time) % 10
  for at = 1, #line do
    if byte(line, at) == 32 then result = result + #word end
  end
end
print(result)
