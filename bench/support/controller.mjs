// A generated controller in dScript and in Lua, with the mix that real ones have: settings,
// selects, one-line ifs on ports, packed bits and messages. Both compute the same `result`.

const PORTS = 32;
const MESSAGES = ['Relay switched on by ', 'Input changed on line ', 'Unknown action for ', 'Counter reset at ', 'Schedule started: '];

/** Lua keeps the names of globals in its bytecode, so they are short. @param {number} n */
const short = (n) => `${String.fromCharCode(65 + (n % 26))}${Math.floor(n / 26).toString(36)}`;

/** @param {number} count @param {(i: number) => string[]} make @returns {string[][]} */
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

/** One part of the controller, as pairs of lines. @param {number} n @returns {string[][]} */
function unit(n) {
  const [Limit, Mode, Count, Bits, Label, Run] = ['Limit', 'Mode', 'Count', 'Bits', 'Label', 'Run'].map((name) => `${name}${n}`);
  const [limit, mode, count, bits, label, run] = [0, 1, 2, 3, 4, 5].map((i) => short(PORTS + 6 * n + i));
  const port = (/** @type {number} */ i) => (n * 5 + i * 3) % PORTS;
  const message = MESSAGES[n % MESSAGES.length];
  return [
    [`flint16 ${Limit}`, `${limit}=0`], [`flint8 ${Mode}`, `${mode}=0`], [`int32 ${Count}`, `${count}=0`], [`int32 ${Bits}`, `${bits}=0`],
    [`flstring ${Label}[12]`, `${label}=""`],
    ['', ''],
    [`function ${Run}(int32 action)`, `function ${run}(action)`],
    [`    if ${Limit} == 0 then`, `if ${limit}==0 then`],
    [`        ${Limit} = ${100 + (n % 900)}`, `${limit}=${100 + (n % 900)}`],
    [`        ${Mode} = ${n % 4}`, `${mode}=${n % 4}`],
    [`        ${Label} = "Zone ${n}"`, `${label}="Zone ${n}"`],
    ['    endif', 'end'],
    ['    select action', 'if false then'],
    ...times(8, (i) => [`        case ${i} Relay${port(i)} = ${i % 2 ? 'off' : 'on'}`, `elseif action==${i} then ${short(port(i))}=${1 - (i % 2)}`]),
    ['        else', 'else'],
    [`            ${Count} += ${Mode} + 1`, `${count}=${count}+${mode}+1`],
    ['    endselect', 'end'],
    [`    ${Bits} = 0`, `${bits}=0`],
    ...times(8, (i) => [`    if Relay${port(i)} ${Bits} |= ${1 << i}`, `if ${short(port(i))}~=0 then ${bits}=${bits}|${1 << i} end`]),
    ...times(4, (i) => [`    if ${Bits} & ${3 << i} Relay${port(i + 8)} = on`, `if ${bits}&${3 << i}~=0 then ${short(port(i + 8))}=1 end`]),
    [`    if ${Count} > ${Limit} or ${Mode} == 3 then`, `if ${count}>${limit} or ${mode}==3 then`],
    [`        Relay${port(1)} = off`, `${short(port(1))}=0`],
    [`        reply = "${message}" ~ ${Label} ~ ", count " ~ ${Count}`, `m="${message}"..${label}..", count "..${count}`],
    [`    elseif ${Bits} == 0 then`, `elseif ${bits}==0 then`],
    ['        reply = "Ok"', 'm="Ok"'],
    ['    endif', 'end'],
    [`    result = (result * 31) + ${Bits} + reply.Length & 0xffffff`, `r=(r*31+${bits}+#m)&0xffffff`],
    ['endfunction', 'end'],
    ['', ''],
  ];
}

/** @param {number} lines */
export function controller(lines) {
  const units = Math.round((lines - PORTS) / (unit(0).length + 1));
  const pairs = [
    ...times(PORTS, (i) => [`digitalport Relay${i} ${i + 1}`, `${short(i)}=0`]),
    ['string reply[64]', 'm=""'], ['int32 result', 'r=0'],
    ...times(units, (n) => [`${n}`]).flatMap((_, n) => unit(n)),
    ['thread main(const)', ''], ['    int32 action', ''], ['    for action = 0 to 11', 'for action=0,11 do'],
    ...times(units, (n) => [`        Run${n}(action)`, `${short(PORTS + 6 * n + 5)}(action)`]),
    ['    next', 'end'], ['endthread', 'print(r)'],
  ];
  const side = (/** @type {number} */ i) => `${pairs.map((pair) => pair[i]).join('\n')}\n`;
  // Lua has no line for `select`, so the first `elseif` after its stand-in becomes the `if`.
  return { dscript: side(0), lua: side(1).replaceAll('if false then\nelseif', '\nif') };
}
