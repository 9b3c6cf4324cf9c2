// `test.Submit`, and the turns that a test's web requests take.
import assert from 'node:assert/strict';
import test from 'node:test';
import { dsc, dscOk, project } from '../../support/dsc.mjs';

const PROGRAM = `digitalport Heater 1
  int16 Limit int8 Mode int8 Speed int8 Night int8 Version int8 Save int32 saves
  string Room[24] string Secret[8]
  thread OnSave(Save) saves += 1 threadsleep 300 Save = 0 endthread
  thread main(const) Limit = 20 Mode = 2 Speed = 1 Room = "Tom & <Jerry>" Secret = "old" threadstart OnSave endthread`;
const SETTINGS = `<form action="dscript.cgi" method="post">
  <input name="Limit"> <input name="Room"> <input type="checkbox" name="Heater"> <input type="password" name="Secret">
  <select name="Mode"><option value="1">Day<option value="2">Eco<option value="3">Away</select>
  <input type="radio" name="Speed" value="1"> <input type="radio" name="Speed" value="2">
  <input type="hidden" name="Version" value="7"> <button name="Save" value="1">Save</button>
</form>`;
const TWO_FORMS = ['a', 'b'].map((id, i) => `<form id="${id}" action="../dscript.cgi"><input type="hidden" name="Night" value="${i + 1}"><input name="Limit"></form>`).join('');
const SITE = { 'web/index.htm': SETTINGS, 'web/more/two.htm': TWO_FORMS, 'web/_config.htm': SETTINGS, 'web/plain.htm': 'text' };

const asTests = (bodies) => ({ 'tests/t.dsi': bodies.map((body, i) => `function test_${i}()\n${body}\nendfunction\n`).join('') });

test('a test submits a form with its changes, and the other fields as the page shows them', async (t) => {
  const all = 'Limit ~ " " ~ Heater ~ Mode ~ Speed ~ Version ~ saves ~ " " ~ Room ~ " " ~ Secret';
  const tests = asTests([
    `test.Equal(test.Submit("index.htm", "Limit=25&Heater=on"), 303) test.Equal(${all}, "25 12171 Tom & <Jerry> old")`,
    `Heater = on test.Equal(test.Submit("/", "Mode=Away&Speed=2&Room=1+1 %26 é&Secret=new"), 303) test.Equal(${all}, "20 13271 1+1 & é new")`,
    'Heater = on test.Submit("index.htm", "Heater=off") test.Equal(Heater, off)',
    `test.Equal(test.Submit("index.htm", "Heater=1&Limit=70000"), 400) test.Equal(${all}, "20 02100 Tom & <Jerry> old")`,
    'test.Equal(test.Submit("more/two.htm#b", "Limit=3"), 303) test.Equal(Night ~ Limit, "23") test.Submit("more/two.htm", "Night=1") test.Equal(Night ~ Limit, "13")',
    'test.Usb(off) test.Equal(test.Submit("_config.htm", "Limit=1"), 403)',
  ]);
  assert.match((await dscOk(['test', project(t, PROGRAM, { ...SITE, ...tests })])).stdout, /6 passed/);
});

test('a change that no visitor could make fails the test, with the reason', async (t) => {
  const cases = [
    ['"index.htm", "Limt=25"', /t\.dsi:2: \/index\.htm has no field "Limt" in its form; it has Limit, Room, Heater/],
    ['"index.htm", "Mode=9"', /does not offer "9" for Mode, only "1", "2", "3"/],
    ['"index.htm", "Heater=maybe"', /does not offer "maybe" for Heater, only "1", "off"/],
    ['"index.htm", "Version=8"', /does not let a user change Version/],
    ['"index.htm", "Room=Tom & Jerry"', /cannot take " Jerry": write Name=value, with %26/],
    ['"more/two.htm", "Limit=1"', /has 2 forms that fit/],
    ['"more/two.htm#c", ""', /has no form #c/],
    ['"plain.htm", ""', /has no form whose action is dscript\.cgi/],
    ['"absent.htm", ""', /the site answers 404/],
    ['"index.htm", "Limit=warm"', /got 400, want 303[^]*last complaint: .*Limit must be a whole number/],
  ];
  const { stdout } = await dsc(['test', project(t, PROGRAM, { ...SITE, ...asTests(cases.map(([call]) => `test.Equal(test.Submit(${call}), 303)`)) })]);
  const reports = stdout.split(/^FAIL .*\n/m).slice(1);
  assert.equal(reports.length, cases.length, stdout);
  cases.forEach(([, reason], i) => assert.match(reports[i], reason));
});

test('commands and forms wait until the thread has taken the last one, as on a board', async (t) => {
  const tests = asTests(['test.Web("/dscript.cgi?Save=1", Room)', 'test.Submit("index.htm", "")'].map((send) => `${send}\n`.repeat(3) + 'test.Equal(saves, 3)'));
  await dscOk(['test', project(t, PROGRAM, { ...SITE, ...tests })]);
});

test('a thread sees each of several web commands, in order', async (t) => {
  const source = `int8 Command string seen[16] string reply[200]
    thread Obey(Command) seen = seen ~ Command threadsleep 200 Command = 0 endthread
    thread main(const) threadstart Obey endthread`;
  const commands = [3, 1, 1, 2].map((value) => `test.Web("/dscript.cgi?Command=${value}", reply)\n`).join('');
  const files = { 'web/index.htm': '<a href="dscript.cgi?Command=1">Go</a>', ...asTests([`${commands}test.Equal(seen, "3112")`]) };
  assert.match((await dscOk(['test', project(t, source, files)])).stdout, /1 passed/);
});

test('a test that forgot to sign in is told so', async (t) => {
  const tests = asTests(['test.Submit("index.htm", "Limit=5")', 'test.Web("/dscript.cgi?Limit=5", Room)'].map((send) => `${send} test.Equal(Limit, 5)`));
  const { stdout } = await dsc(['test', project(t, `${PROGRAM}\nhtml.password Secret`, { ...SITE, ...tests })]);
  assert.equal(stdout.match(/last complaint: .*test\.SignIn/g)?.length, 2, stdout);
});
