-- The twin of sieve.dsi.
local LIMIT <const> = 30000
local composite, result = {}, 0
for _ = 1, 150 do
  for i = 1, LIMIT - 1 do composite[i] = false end
  for i = 2, LIMIT - 1 do
    if not composite[i] then
      result = result + 1
      for k = i * i, LIMIT - 1, i do composite[k] = true end
    end
  end
end
print(result)
