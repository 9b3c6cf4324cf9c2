-- The twin of threads.dsi.
local result, workers, yield = 0, {}, coroutine.yield
for step = 1, 4 do
  workers[step] = coroutine.wrap(function()
    for _ = 1, 500000 do
      result = result + step
      yield()
    end
  end)
end
for _ = 1, 500000 do
  for i = 1, 4 do workers[i]() end
end
print(result)
