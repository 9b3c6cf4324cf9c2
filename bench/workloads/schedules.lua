-- UpdateSchedule of examples/relay-controller/schedules.dsi.
local DAY <const> = 86400
local days, relays, times, levels, result = {}, {}, {}, {}, 0

local function switchRelay(relay, level, now)
  result = result + now // 60 + relay + level
end

local function runsOnDay(index, day)
  return days[index] >> day % 7 & 1
end

local function isInPeriod(index, period, now)
  local at = index * 4 + period * 2
  local start, stop, day = times[at - 3], times[at - 2], now // DAY
  now = now % DAY
  if now >= start and now < stop then return runsOnDay(index, day) end
  if start > stop and now >= start then return runsOnDay(index, day) end
  if start > stop and now < stop then return runsOnDay(index, day + 6) end
  return 0
end

local function updateSchedule(index, now)
  local level = 0
  if days[index] ~= 0 then level = isInPeriod(index, 0, now) | isInPeriod(index, 1, now) end
  if level == levels[index] then return end
  levels[index] = level
  if relays[index] ~= 0 then switchRelay(relays[index], level, now) end
end

for i = 1, 8 do days[i], relays[i], levels[i] = 0x7F - (i - 1) * 9, i, 0 end
for i = 1, 32 do times[i] = (i - 1) * 25200 % DAY end
for second = 0, 7 * DAY - 1, 10 do
  for i = 1, 8 do updateSchedule(i, second) end
end
print(result)
