// time.dsi against JavaScript's Date, and its daylight saving against the zones of Intl.
import test from 'node:test';
import { assertAnswers, combinations, randomNumbers, saturated, times } from '../../support/calculate.mjs';

const libraries = ['time'];
const UNKNOWN = 0;
const DAY = 86400;
const END = Date.UTC(2106, 0, 1) / 1000;
const EDGES = [1, DAY - 1, DAY, 2 ** 31 - 1, 2 ** 31, 2 ** 31 + 1, Date.UTC(2100, 2, 1) / 1000 - 1, END - 1];
const random = randomNumbers();

const anyTime = () => random.between(1, END - 1);
const dateOf = (time) => new Date(time * 1000);
const isoOf = (time) => dateOf(time).toISOString().slice(0, 19);
const stored = (time) => (time > 0 && time < END ? time | 0 : UNKNOWN);
const daysIn = (year, month) => new Date(Date.UTC(year, month + 1, 0)).getUTCDate();

test('the fields and text of both ends of every month', async (t) => {
  const firsts = times(136 * 12, (month) => Date.UTC(1970, month + 1, 1) / 1000);
  const rows = [...EDGES, ...firsts.flatMap((first) => [first - 1, first]).slice(0, -1), ...times(700, anyTime)].map((time) => [time]);
  const declare = 'string Plain[19]  string Iso[20]  string Digits[10]';
  await assertAnswers(t, { libraries, declare, run: 'TimeToText(Plain, a)  TimeToIso(Iso, a)  TimeToUnixText(Digits, a)', rows }, {
    Plain: (time) => isoOf(time).replace('T', ' '),
    Iso: (time) => `${isoOf(time)}Z`,
    Digits: (time) => time,
    'TimeFromText(Plain)': stored,
    'TimeFromText(Iso)': stored,
    'TimeWeekday(a)': (time) => dateOf(time).getUTCDay(),
    'TimeDayOfYear(a)': (time) => Math.floor((time - Date.UTC(dateOf(time).getUTCFullYear(), 0, 0) / 1000) / DAY),
    'TimeDaysInMonth(TimeYear(a), TimeMonth(a))': (time) => daysIn(dateOf(time).getUTCFullYear(), dateOf(time).getUTCMonth()),
  });
});

test('only dates and times that exist are made', async (t) => {
  const rows = [
    ...combinations([-1, 0, 24, 99, 100, 1969, 1970, 2000, 2038, 2100, 2105, 2106], times(15, (i) => i - 1), [0, 1, 28, 29, 30, 31, 32], [23], [59], [59]),
    ...combinations([25, 2025], [6], [15], [-1, 0, 24], [-1, 0, 60], [-1, 0, 60]),
  ];
  const made = (...fields) => {
    const date = new Date(Date.UTC(fields[0], fields[1] - 1, ...fields.slice(2)));
    return String(date.toISOString().split(/\D/, 6).map(Number)) === String(fields) ? stored(date / 1000) : UNKNOWN;
  };
  await assertAnswers(t, { libraries, rows }, {
    'TimeFromDate(a, b, c, d, e, f)': made,
    'TimeFromClock(a, b, c, d, e, f)': (year, month, ...rest) => (year >= 0 && year <= 99 ? made(2000 + year, month + 1, ...rest) : UNKNOWN),
  });
});

test('sums, which give an unknown time outside the range', async (t) => {
  const rows = [...combinations(EDGES, [0, 1, -1, 12, 2 ** 31 - 1, -(2 ** 31)]), ...times(2000, () => [anyTime(), random.anySize()])];
  await assertAnswers(t, { libraries, rows }, {
    'TimeAddSeconds(a, b)': (time, seconds) => stored(time + seconds),
    'TimeAddDays(a, b)': (time, days) => stored(time + days * DAY),
    'TimeAddMonths(a, b)': (time, months) => {
      const date = dateOf(time);
      const month = date.getUTCMonth() + months;
      return stored(date.setUTCMonth(month, Math.min(date.getUTCDate(), daysIn(date.getUTCFullYear(), month))) / 1000);
    },
  });
});

test('differences and order, on both sides of 2038', async (t) => {
  await assertAnswers(t, { libraries, rows: [...combinations(EDGES, EDGES), ...times(500, () => times(2, anyTime))] }, {
    'TimeCompare(a, b)': (a, b) => Math.sign(a - b),
    'TimeSecondsBetween(a, b)': (a, b) => saturated(b - a),
    'TimeDaysBetween(a, b)': (a, b) => Math.floor(b / DAY) - Math.floor(a / DAY),
  });
});

test('ISO text is read as Date reads it, and other text is refused', async (t) => {
  const good = combinations(['2024-02-29', '2040-12-31'], ['T', ' '], ['23:59', '00:00:01', '12:30:45.987'], ['Z', '+05:45', '-0800', '-00:30']).map((parts) => parts.join(''));
  const bad = ['', 'now', '2025-02-29', '2025-1-01', '2025/01/01', '2025-01-01T', '2025-01-01T24:00', '2025-01-01T10:60', '2025-01-01T10:00:6', '2025-01-01T10:00:00.',
    '2025-01-01T10:00+24:00', '2025-01-01T10:00+01:60', '2025-01-01T10:00+1', '2025-01-01T10:00 01:00', '2025-01-01T10:00Zx', '1969-12-31', '2106-01-01', '99x9-01-01'];
  const spoiled = times(25, (at) => [...'2025-06-15T10:20:30+01:00'].with(at, '?').join(''));
  const rows = [...good, '2025-03-30', '2025-03-30T10:00+02', ...bad, ...spoiled].map((text) => [text]);
  await assertAnswers(t, { libraries, rows }, {
    'TimeFromText(a)': (text) => ([...bad, ...spoiled].includes(text) ? UNKNOWN : stored(Date.parse(text.replace(/\+02$/, '+02:00')) / 1000)),
  });
});

const generalRule = (minutes, start, end) => `TimeZoneSet(Zone, ${minutes}, TimeNoDaylight)  TimeZoneSetStart(Zone, ${start})  TimeZoneSetEnd(Zone, ${end})`;
const ZONES = {
  'Europe/London': 'TimeZoneSet(Zone, 0, TimeEurope)',
  'Europe/Helsinki': 'TimeZoneSet(Zone, 120, TimeEurope)',
  'America/Nuuk': 'TimeZoneSet(Zone, -120, TimeEurope)',
  'America/New_York': 'TimeZoneSet(Zone, -300, TimeNorthAmerica)',
  'America/St_Johns': 'TimeZoneSet(Zone, -210, TimeNorthAmerica)',
  'Australia/Sydney': 'TimeZoneSet(Zone, 600, TimeAustralia)',
  'Australia/Adelaide': 'TimeZoneSet(Zone, 570, TimeAustralia)',
  'Pacific/Auckland': 'TimeZoneSet(Zone, 720, TimeNewZealand)',
  'Asia/Kolkata': 'TimeZoneSet(Zone, 60, TimeEurope)  TimeZoneSet(Zone, 330, TimeNoDaylight)',
  'Asia/Jerusalem': generalRule(120, '3, 4, 4, 26 * 60', '10, TimeLastWeek, 0, 120'),
  'America/Santiago': generalRule(-240, '9, 1, 6, 24 * 60', '4, 1, 6, 24 * 60'),
  'Australia/Lord_Howe': `${generalRule(630, '10, 1, 0, 120', '4, 1, 0, 120')}  TimeZoneSetSaving(Zone, 30)`,
};

// Gives the first second of each new offset in a year.
function changesIn(year, offsetAt) {
  return [0, 6].flatMap((month) => {
    let [before, after] = [month, month + 6].map((first) => Date.UTC(year, first, 1) / 1000);
    if (offsetAt(before) === offsetAt(after)) return [];
    while (after - before > 1) {
      const middle = Math.floor((before + after) / 2);
      if (offsetAt(middle) === offsetAt(before)) before = middle;
      else after = middle;
    }
    return [after];
  });
}

for (const [timeZone, run] of Object.entries(ZONES)) {
  test(`local time in ${timeZone} agrees with Intl around each change`, async (t) => {
    const format = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
    const suffixAt = (time) => format.format(time * 1000).split('GMT')[1] || '+00:00';
    const offsetAt = (time) => -Date.parse(`1970-01-01T00:00${suffixAt(time)}`) / 1000;
    const years = [...times(16, (i) => 2025 + i), 2100, 2105];
    const moments = years.flatMap((year) => [Date.UTC(year, 0, 1) / 1000, ...changesIn(year, offsetAt)]);
    const rows = combinations(moments, [-3601, -1, 0, 1799, 1800, 3599, 3600]).map(([time, step]) => [time + step, time + step + offsetAt(time - 1)]);
    await assertAnswers(t, { libraries, declare: 'int32 Zone[TimeZoneSize]  string Iso[25]', run: `${run}  TimeToIsoLocal(Iso, a, Zone)`, rows }, {
      Iso: (time) => isoOf(time + offsetAt(time)) + suffixAt(time),
      'TimeFromText(Iso)': stored,
      'TimeFromLocal(b, Zone)': (time, local) => {
        const readings = [-DAY, DAY].map((away) => local - offsetAt(time + away));
        return stored(readings.find((utc) => utc + offsetAt(utc) === local) ?? readings[0]);
      },
    });
  });
}
