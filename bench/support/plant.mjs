// A second generated controller, in dScript and in Lua, that is mostly arithmetic: many short
// functions with parameters, locals, loops and arrays, and a comment on each. Both compute the same `result`.

/** One control loop, as pairs of lines. @param {number} n @returns {string[][]} */
function unit(n) {
  const [History, Setpoint, Average, Regulate] = ['History', 'Setpoint', 'Average', 'Regulate'].map((name) => `Zone${n}${name}`);
  const [history, setpoint, average, regulate] = ['h', 's', 'a', 'r'].map((letter) => `${letter}${n}`);
  const [gain, limit] = [2 + (n % 7), 500 + (n % 400)];
  const comment = `Keeps the last eight readings of zone ${n}, and gives their mean.`;
  return [
    [`int32 ${History}[8]`, `${history}={0,0,0,0,0,0,0,0}`],
    [`int32 ${Setpoint}`, `${setpoint}=0`],
    ['', ''],
    [`; ${comment}`, `-- ${comment}`],
    [`function int32 ${Average}(int32 reading, int32 tick)`, `function ${average}(v,t)`],
    ['    int32 sum', 'local s'],
    ['    int32 i', ''],
    [`    ${History}[tick & 7] = reading`, `${history}[(t&7)+1]=v`],
    ['    sum = 0', 's=0'],
    ['    for i = 0 to 7', 'for i=1,8 do'],
    [`        sum += ${History}[i]`, `s=s+${history}[i]`],
    ['    next', 'end'],
    ['    return sum / 8', 'return s//8'],
    ['endfunction', 'end'],
    ['', ''],
    [`function int32 ${Regulate}(int32 tick)`, `function ${regulate}(t)`],
    ['    int32 error', 'local e'],
    ['    int32 drive', 'local d'],
    [`    ${Setpoint} = ${180 + (n % 60)} + (tick * 3)`, `${setpoint}=${180 + (n % 60)}+t*3`],
    [`    error = ${Setpoint} - ${Average}(((tick * 37) + ${n}) // 400, tick)`, `e=${setpoint}-${average}((t*37+${n})%400,t)`],
    [`    drive = (error * ${gain}) + (tick << 2)`, `d=e*${gain}+(t<<2)`],
    [`    do while drive > ${limit}`, `while d>${limit} do`],
    ['        drive = (drive * 3) / 4', 'd=d*3//4'],
    ['    loop', 'end'],
    ['    if drive < 0 or (error < 5 and tick > 2) return 0', 'if d<0 or e<5 and t>2 then return 0 end'],
    ['    return drive', 'return d'],
    ['endfunction', 'end'],
    ['', ''],
  ];
}

/** @param {number} lines */
export function plant(lines) {
  const units = [...Array(Math.round(lines / (unit(0).length + 1))).keys()];
  const pairs = [
    ['int32 result', 'z=0'],
    ...units.flatMap(unit),
    ['thread main(const)', ''], ['    int32 tick', ''], ['    for tick = 0 to 11', 'for t=0,11 do'],
    ...units.map((n) => [`        result += Zone${n}Regulate(tick)`, `z=z+r${n}(t)`]),
    ['    next', 'end'], ['endthread', 'print(z)'],
  ];
  const side = (/** @type {number} */ i) => `${pairs.map((pair) => pair[i]).join('\n')}\n`;
  return { dscript: side(0), lua: side(1) };
}
