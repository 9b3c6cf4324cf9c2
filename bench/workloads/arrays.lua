-- The twin of arrays.dsi.
local composite, grid, sum = {}, {}, 0

local function sieve()
  local count = 0
  for i = 1, 8192 do composite[i] = 0 end
  for i = 2, 8191 do
    if composite[i] == 0 then
      count = count + 1
      for k = i + i, 8191, i do composite[k] = 1 end
    end
  end
  return count
end

for row = 1, 32 do
  grid[row] = {}
  for column = 1, 32 do grid[row][column] = 0 end
end
for _ = 1, 600 do
  sum = sieve()
  for row = 1, 32 do
    local cells = grid[row]
    for column = 1, 32 do
      cells[column] = cells[column] + row + column - 2
      sum = sum + cells[column]
    end
  end
end
print(sum)
