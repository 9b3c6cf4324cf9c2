-- The twin of filter.dsi.
local samples, weights, noise, smooth, result = {}, {}, 1, 0, 0
for tap = 1, 8 do samples[tap], weights[tap] = 0, tap * (9 - tap) end
for i = 1, 500000 do
  noise = (noise * 75 + 74) % 65537
  samples[(i - 1 & 7) + 1] = noise & 1023
  local sum, oldest = 0, i - 2
  for tap = 1, 8 do sum = sum + samples[(oldest + tap & 7) + 1] * weights[tap] end
  smooth = (smooth * 9 + sum // 120) // 10
  if smooth > 512 then result = result + 1 end
end
print(result)
