// A plain model of a board's settings, and random programs and values for it. It shares nothing with dsc.
//
// A program is { project, password, variables }, and a variable is { name, memory, bits, sizes }, with
// no bits for a string. Values are by name: text, or numbers by their indexes, such as "1,0,0".

export class Dice {
  constructor(seed) {
    this.state = Math.imul(seed, 0x9e3779b1) | 1;
  }

  below(limit) {
    for (const shift of [13, -17, 5]) this.state ^= shift > 0 ? this.state << shift : this.state >>> -shift;
    return (this.state >>> 0) % limit;
  }

  pick(choices) {
    return choices[this.below(choices.length)];
  }

  oneIn(count) {
    return this.below(count) === 0;
  }
}

const NAMES = ['Limit', 'Day', 'Table', 'Label', 'Mode', 'Room', 'Step', 'Note'];
const PASSWORDS = ['Password', 'Secret', 'Key'];

export const isText = (variable) => !variable.bits;
export const variableOf = (program, name) => program.variables.find((variable) => variable.name === name);
export const fits = (number, bits) => number >= -(2 ** (bits - 1)) && number < 2 ** (bits - 1);

// The indexes of every element, in the order of storage. A dimension that is absent has the index 0.
export function elementsOf({ sizes }) {
  return [0, 1, 2].reduce((keys, i) => keys.flatMap((key) => Array.from({ length: sizes[i] ?? 1 }, (_, n) => [...key, n])), [[]]).map(String);
}

function randomVariable(dice, name) {
  const memory = dice.pick(['ee', 'fl']);
  if (PASSWORDS.includes(name)) return { name, memory, sizes: [4 + dice.below(12)] };
  if (dice.oneIn(4)) return { name, memory, sizes: [1 + dice.below(12)] };
  const sizes = Array.from({ length: dice.pick([0, 0, 1, 1, 2, 3]) }, (_, i) => 1 + dice.below(i ? 2 : 3));
  return { name, memory, bits: dice.pick([8, 16, 32]), sizes };
}

// The next version of a program. Sometimes its settings stay exactly as they are.
export function editedProgram(dice, old = { project: 'sauna', password: 'Password', variables: [], version: 0 }) {
  const program = { ...old, version: old.version + 1, project: dice.oneIn(10) ? dice.pick(['sauna', 'floor']) : old.project };
  if (old.variables.length && dice.oneIn(4)) return program;
  if (dice.oneIn(4)) program.password = dice.pick(PASSWORDS);
  const edit = (name) => {
    const [before, fresh] = [variableOf(old, name), randomVariable(dice, name)];
    if (!before || dice.oneIn(8)) return fresh;
    const part = dice.pick(['memory', 'bits', 'sizes', 'name', 'name']);
    return part === 'memory' || isText(before) === isText(fresh) ? { ...before, [part]: fresh[part] } : before;
  };
  const names = [program.password, ...NAMES.filter((name) => (variableOf(old, name) ? !dice.oneIn(10) : dice.oneIn(2)))];
  program.variables = names.map((name) => [dice.below(100), edit(name)]).sort(([a], [b]) => a - b).map(([, variable]) => variable);
  return program;
}

export function filesOf({ project, password, variables, version }) {
  const declare = ({ name, memory, bits, sizes }) => `${memory}${bits ? `int${bits}` : 'string'} ${name}${sizes.length ? `[${sizes}]` : ''}`;
  return {
    'app.dsj': JSON.stringify({ name: project, web: '/web', files: [{ file: 'app.dsi' }] }),
    'dsc.json': JSON.stringify({ board: 'dS2824', expose: variables.map(({ name }) => name) }),
    'web/index.htm': 'private',
    'app.dsi': `${variables.map(declare).join('\n')}\nhtml.password ${password}\nint32 Version int32 Beats
      thread main(const) Version = ${version} do Beats += 1 threadsleep 1 loop endthread`,
  };
}

const blank = (variable) => (isText(variable) ? '' : Object.fromEntries(elementsOf(variable).map((key) => [key, 0])));
const isBlank = (value) => (typeof value === 'string' ? !value : Object.values(value).every((number) => !number));
export const blankValues = (program) => Object.fromEntries(program.variables.map((variable) => [variable.name, blank(variable)]));

// From what `dsc get --format json` or a settings file holds.
export function valuesFromJson(program, json) {
  return Object.fromEntries(program.variables.map((variable) => {
    const value = json[variable.name];
    return [variable.name, isText(variable) ? value : Object.fromEntries(elementsOf(variable).map((key, i) => [key, [value].flat()[i]]))];
  }));
}

// `value` laid over `under` in `variable`, or undefined if some of it has no place there.
function placed(value, variable, under) {
  if (!variable || isText(variable) !== (typeof value === 'string')) return undefined;
  if (isText(variable)) return Buffer.byteLength(value) <= variable.sizes[0] ? value : undefined;
  const entries = Object.entries(value);
  if (!entries.every(([key, number]) => (key in under ? fits(number, variable.bits) : !number))) return undefined;
  return { ...under, ...Object.fromEntries(entries.filter(([key]) => key in under)) };
}

// Moves the values of `from` over those of `to`. `lost` names the ones that cannot go whole.
export function moved(from, to, { skipsBlanks }) {
  const values = { ...to.values };
  const lost = [];
  for (const [name, value] of Object.entries(from.values)) {
    if (skipsBlanks && isBlank(value)) continue;
    const target = name === from.program.password ? to.program.password : name;
    const result = placed(value, variableOf(to.program, target), values[target]);
    if (result === undefined) lost.push(name);
    else values[target] = result;
  }
  return { program: to.program, values, lost };
}

function randomText(dice, size) {
  let text = '';
  for (let tries = dice.below(size + 1); tries > 0; tries--) {
    const longer = text + dice.pick([...'abcXYZ019 &=+%"<é€']);
    if (Buffer.byteLength(longer) <= size) text = longer;
  }
  return text;
}

const randomNumber = (dice, bits) => dice.pick([0, 1, dice.below(100), -dice.below(100), 2 ** (bits - 1) - 1, -(2 ** (bits - 1))]) + 0;

// Gives the text of one assignment, and makes it in `values`.
export function randomAssignment(dice, variable, values) {
  const { name, bits, sizes } = variable;
  if (isText(variable)) return `${name}=${(values[name] = randomText(dice, sizes[0]))}`;
  const keys = sizes.length && dice.oneIn(2) ? [dice.pick(elementsOf(variable))] : undefined;
  const numbers = (keys ?? elementsOf(variable)).map((key) => [key, randomNumber(dice, bits)]);
  values[name] = { ...values[name], ...Object.fromEntries(numbers) };
  const spell = ([, number]) => (number > 1 && dice.oneIn(3) ? `0x${number.toString(16)}` : number === 1 && dice.oneIn(2) ? 'on' : number);
  return `${name}${keys ? `[${keys[0].split(',').slice(0, sizes.length)}]` : ''}=${numbers.map(spell)}`;
}

export const badAssignment = (variable) => `${variable.name}=${isText(variable) ? 'x'.repeat(variable.sizes[0] + 1) : 2 ** variable.bits}`;
