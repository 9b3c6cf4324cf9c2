// stats.dsi against JavaScript's arrays.
import test from 'node:test';
import { LARGEST, NOT_A_NUMBER, assertAnswers, randomNumbers, roundedQuotient, saturated, times } from '../../support/calculate.mjs';

const random = randomNumbers();
const declare = `int32 Values[60]  int32 Count  string Shown[720]
  function Show(int32 values[1], int32 count)
      Shown = ""
      do while count > 0
          count -= 1
          Shown = values[count] ~ " " ~ Shown
      loop
  endfunction`;

const shown = (list) => list.map((value) => `${value} `).join('');
const sorted = (list) => list.toSorted((a, b) => a - b);
const sum = (list) => list.reduce((total, value) => total + BigInt(value), 0n);
const mean = (list) => roundedQuotient(sum(list), BigInt(list.length));

test('figures and sorting of lists of each length', async (t) => {
  const makers = [random.bits, random.anySize, () => random.between(-3, 3), () => random.pick([LARGEST, -LARGEST, LARGEST - 1])];
  const lists = [[5, NOT_A_NUMBER, 7], ...makers.flatMap((make) => times(61, (length) => times(length, make)))];
  const rows = lists.map((list, i) => [list.map((value) => (value >>> 0).toString(16).padStart(8, '0')).join(''), i]);
  const run = `Count = HexToBytes(Bytes, a) / 4
    for b = 0 to 59 Values[b] = Get32(Bytes, 4 * b, BigEndian) next`;
  const job = { libraries: ['math', 'stats', 'bytes'], declare: `${declare}  string Bytes[240]`, run, rows };
  const figure = (work) => (hex, i) => (lists[i].length && !lists[i].includes(NOT_A_NUMBER) ? work(lists[i]) : NOT_A_NUMBER);
  await assertAnswers(t, { ...job, run: `${run}  StatsMedian(Values, Count)  Show(Values, Count)` }, {
    Shown: (hex, i) => shown(lists[i]),
    'StatsMin(Values, Count)': figure((list) => Math.min(...list)),
    'StatsMax(Values, Count)': figure((list) => Math.max(...list)),
    'StatsSum(Values, Count)': (hex, i) => (hex ? figure((list) => saturated(sum(list)))(hex, i) : 0),
    'StatsMean(Values, Count)': figure(mean),
    'StatsMedian(Values, Count)': figure((list) => mean(sorted(list).slice((list.length - 1) >> 1, (list.length >> 1) + 1))),
    'StatsRanked(Values, Count, Count / 4)': figure((list) => sorted(list)[list.length >> 2]),
    'StatsFind(Values, Count, 2)': (hex, i) => lists[i].indexOf(2),
  });
  await assertAnswers(t, { ...job, run: `${run}  StatsSort(Values, Count)  StatsReverse(Values, Count)  Show(Values, Count)` }, {
    Shown: (hex, i) => shown(sorted(lists[i]).reverse()),
  });
});

test('inserting and removing, up to a full array and down to an empty one', async (t) => {
  const list = [];
  const rows = times(600, (i) => [Number(random.between(0, 599) > i), random.between(-1, 5), i]);
  const run = `if a then Count += StatsInsert(Few, Count, b, c) else Count -= StatsRemove(Few, Count, b) endif
    Show(Few, Count)`;
  await assertAnswers(t, { libraries: ['math', 'stats'], declare: `${declare}  int32 Few[6]`, run, rows }, {
    Shown: (inserts, at, value) => {
      if (inserts && at >= 0 && at <= list.length && list.length < 6) list.splice(at, 0, value);
      if (!inserts && at >= 0) list.splice(at, 1);
      return shown(list);
    },
  });
});

test('a ring keeps the latest values', async (t) => {
  const list = [];
  const rows = times(400, (i) => [Number(random.between(0, 399) > i), i]);
  const run = `if b == 0 RingOpen(Ring, 5)
    if a then Count = RingAdd(Ring, b) else Count = RingTake(Ring) endif
    Show(Values, RingCopy(Ring, Values))`;
  await assertAnswers(t, { libraries: ['math', 'stats'], declare: `${declare}  int32 Ring[RingHeader + 5]`, run, rows }, {
    Count: (adds, value) => {
      if (!adds) return list.shift() ?? NOT_A_NUMBER;
      if (list.push(value) > 5) list.shift();
      return 1;
    },
    Shown: () => shown(list),
    'RingGet(Ring, RingCount(Ring) - 1)': () => list.at(-1) ?? NOT_A_NUMBER,
  });
});
