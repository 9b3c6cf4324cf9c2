-- The twin of states.dsi.
local state, total = 0, 0
for i = 1, 6000000 do
  if state == 0 then state = 3 total = total + 1
  elseif state == 1 then state = 5 total = total + 2
  elseif state == 2 then state = 0 total = total - 1
  elseif state == 3 then state = 6 total = total + 4
  elseif state == 4 then state = 2 total = total + 3
  elseif state == 5 then state = 7 total = total - 2
  elseif state == 6 then if total > i then state = 1 else state = 4 end
  elseif state == 7 then state = 4 total = total - 9
  end
end
print(total)
