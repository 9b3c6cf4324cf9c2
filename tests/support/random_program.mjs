// Seeded random programs, each with the result that the language reference gives it.
//
// Every piece is { text, run }: its source, and a closure that evaluates it given the locals. So
// the expected values owe nothing to the compiler or the VM.

const WIDTHS = { int8: 24, int16: 16, int32: 0 };
const narrow = (type, n) => (n << WIDTHS[type]) >> WIDTHS[type];

const OPERATORS = {
  '+': (a, b) => (a + b) | 0, '-': (a, b) => (a - b) | 0, '*': Math.imul,
  '/': (a, b) => (b ? (a / b) | 0 : 0), '//': (a, b) => (b ? (a % b) | 0 : 0),
  '<<': (a, b) => a << b, '>>': (a, b) => a >> b, '&': (a, b) => a & b, '|': (a, b) => a | b, '^': (a, b) => a ^ b,
};
const COMPARISONS = { '==': (a, b) => a === b, '!=': (a, b) => a !== b, '<': (a, b) => a < b, '<=': (a, b) => a <= b, '>': (a, b) => a > b, '>=': (a, b) => a >= b };
const EDGES = [0, 1, -1, 2, 7, 31, 32, 127, 128, -128, 255, 256, 32767, 32768, -32769, 65535, 0x7fffffff, -0x80000000];

const textOf = (cells) => String.fromCharCode(...cells.slice(0, [...cells, 0].indexOf(0)));
const declare = ({ type, name, sizes }, prefix = '') => `${prefix}${type} ${name}${sizes.length ? `[${sizes}]` : ''}`;
const blank = ({ sizes }) => Array(sizes.reduce((a, b) => a * b, 1)).fill(0);

function storeText(cells, text) {
  [...`${text}\0`].slice(0, cells.length).forEach((character, i) => (cells[i] = character.charCodeAt(0)));
}

class Generator {
  constructor(seed, repeats) {
    this.repeats = repeats;
    this.earlier = [];
    this.state = Math.imul(seed, 0x9e3779b1) | 1;
    this.globals = {};
    this.scope = [];
    this.functions = [];
    this.names = 0;
  }

  below(limit) {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return (this.state >>> 4) % limit;
  }

  pick = (items) => items[this.below(items.length)];
  some = (count, make) => Array.from({ length: count }, make);
  cells = ({ name }) => (locals) => locals[name] ?? this.globals[name];
  variableWhere = (matches) => this.pick(this.scope.filter(matches));

  newVariable(kind = this.below(6)) {
    const sizes = [[], [], [], [4], [2, 3], [1 + this.below(14)]][kind];
    const variable = { name: `v${this.names++}`, type: kind === 5 ? 'string' : this.pick(['int8', 'int16', 'int32', 'int32']), sizes };
    this.scope.push(variable);
    return variable;
  }

  constant(value = this.pick([this.pick(EDGES), this.below(5), this.below(300) - 40])) {
    return { text: value === -0x80000000 ? '0x80000000' : `(${value})`, run: () => value };
  }

  // `run` evaluates the indexes, and gives the cell to read and write.
  place(depth, variable = this.variableWhere(({ isCounter }) => !isCounter)) {
    const indexes = variable.sizes.map(() => this.pick([this.constant(this.below(5) - 1), this.number(depth - 1), this.constant(this.below(2))]));
    const run = (locals) => {
      const cells = this.cells(variable)(locals);
      const sizes = variable.sizes.length === 1 ? [cells.length] : variable.sizes;
      const at = indexes.map((index) => index.run(locals)).reduce((flat, index, i) => (index >= 0 && index < sizes[i] ? flat * sizes[i] + index : NaN), 0);
      const set = (n) => at in cells && (cells[at] = variable.type === 'string' ? n & 0xff : narrow(variable.type, n));
      return { get: () => cells[at] ?? 0, set };
    };
    return { text: `${variable.name}${indexes.length ? `[${indexes.map(({ text }) => text)}]` : ''}`, run, variable };
  }

  call(depth) {
    const callee = this.pick(this.functions);
    const matching = (parameter) => this.variableWhere(({ type, sizes }) => type === parameter.type && (type === 'string' || `${sizes}` === `${parameter.sizes}`));
    const args = callee.parameters.map((parameter) => {
      const variable = parameter.sizes.length && matching(parameter);
      if (variable) return { text: variable.name, run: this.cells(variable) };
      const value = this.number(depth - 1);
      return { text: value.text, run: (locals) => [narrow(parameter.type, value.run(locals))] };
    });
    return { text: `${callee.name}(${args.map(({ text }) => text)})`, run: (locals) => callee.run(args.map((each) => each.run(locals))) };
  }

  binary(table, left, right, grouped = true) {
    const op = this.pick(Object.keys(table));
    const text = `${left.text} ${op} ${right.text}`;
    return { text: grouped ? `(${text})` : text, run: (locals) => Number(table[op](left.run(locals), right.run(locals))) };
  }

  number(depth) {
    const kind = this.below(depth > 0 ? 13 : 4);
    const inner = () => this.number(depth - 1);
    if (kind === 0) return this.constant();
    if (kind < 6) {
      const place = this.place(depth, this.variableWhere(({ sizes }) => kind > 3 || !sizes.length));
      return { text: place.text, run: (locals) => place.run(locals).get() };
    }
    if (kind < 8) return this.binary(OPERATORS, this.below(2) ? inner() : this.binary(OPERATORS, inner(), inner(), false), inner());
    if (kind === 8) return this.binary(COMPARISONS, inner(), inner());
    const [left, right] = [inner(), inner()];
    if (kind === 9 && this.below(2)) return { text: `(${left.text} and ${right.text})`, run: (locals) => Number(Boolean(left.run(locals) && right.run(locals))) };
    if (kind === 9) return { text: `(${left.text} or ${right.text})`, run: (locals) => Number(Boolean(left.run(locals) || right.run(locals))) };
    if (kind === 10 && this.below(2)) return { text: `(-${left.text})`, run: (locals) => -left.run(locals) | 0 };
    const string = this.variableWhere(({ type }) => type === 'string');
    return kind > 10 && this.functions.length ? this.call(depth) : { text: `${string.name}.Length`, run: (locals) => textOf(this.cells(string)(locals)).length };
  }

  textPart() {
    const string = this.variableWhere(({ type }) => type === 'string');
    const whole = (locals) => textOf(this.cells(string)(locals));
    const [value, start, count, literal] = [this.number(2), this.below(3), this.below(6), this.pick(['', 'a', 'Bc', 'xyz;'])];
    return this.pick([
      { text: `"${literal}"`, run: () => literal },
      { text: string.name, run: whole },
      { text: `${string.name}.Mid(${start}, ${count})`, run: (locals) => whole(locals).substr(start, count) },
      { text: `${string.name}.ToUpper()`, run: (locals) => whole(locals).replace(/[a-z]/g, (letter) => letter.toUpperCase()) },
      { text: value.text, run: (locals) => `${value.run(locals)}` },
      { text: `{h02} ${value.text}`, run: (locals) => (value.run(locals) >>> 0).toString(16).toUpperCase().padStart(2, '0') },
      { text: `{c} ${value.text}`, run: (locals) => String.fromCharCode(value.run(locals) & 0xff) },
    ]);
  }

  assignText() {
    const target = this.variableWhere(({ type }) => type === 'string');
    const parts = this.some(1 + this.below(3), () => this.textPart());
    if (this.below(3) === 0) parts.unshift({ text: target.name, run: (locals) => textOf(this.cells(target)(locals)) });
    const run = (locals) => storeText(this.cells(target)(locals), parts.map((part) => part.run(locals)).join(''));
    return { text: `${target.name} = ${parts.map(({ text }) => text).join(' ~ ')}`, run };
  }

  assign() {
    const place = this.place(2);
    const op = this.pick(['', '', '', '+', '-', this.pick(Object.keys(OPERATORS))]);
    const itself = { text: place.text, run: (locals) => place.run(locals).get() };
    const value = this.below(5) ? this.number(this.below(4)) : this.binary(OPERATORS, itself, this.number(1));
    const run = (locals) => {
      const cell = place.run(locals);
      cell.set(op ? OPERATORS[op](cell.get(), value.run(locals)) : value.run(locals));
    };
    return { text: `${place.text} ${op}= ${value.text}`, run };
  }

  // A statement's `run` gives a number only when it returns one.
  branches(depth) {
    const arms = this.some(1 + this.below(3), () => [this.number(2), this.block(depth)]);
    const otherwise = this.block(depth, this.below(2));
    const text = `if ${arms.map(([test, body]) => `${test.text} then\n${body.text}`).join('\nelseif ')}${otherwise.text && '\nelse\n'}${otherwise.text}\nendif`;
    return { text, run: (locals) => (arms.find(([test]) => test.run(locals))?.[1] ?? otherwise).run(locals) };
  }

  select(depth) {
    const subject = this.binary({ '//': OPERATORS['//'] }, this.number(2), this.constant(9));
    const value = () => (this.below(9) ? this.constant(this.below(12) * this.pick([1, 1, 1, 40]) - 3) : this.number(1));
    const arms = this.some(1 + this.below(9), () => {
      const [low, high, op] = [value(), value(), this.pick(Object.keys(COMPARISONS))];
      const test = this.below(5) ? [low.text, (n, locals) => n === low.run(locals)] : this.pick([
        [`${low.text} to ${high.text}`, (n, locals) => n >= low.run(locals) && n <= high.run(locals)],
        [`is ${op} ${low.text}`, (n, locals) => COMPARISONS[op](n, low.run(locals))],
      ]);
      return [...test, this.block(depth, 1)];
    });
    const otherwise = this.block(depth, this.below(2));
    const run = (locals, n = subject.run(locals)) => (arms.find(([, matches]) => matches(n, locals))?.[2] ?? otherwise).run(locals);
    return { text: `select ${subject.text}\n${arms.map(([text, , body]) => `case ${text}\n${body.text}\n`).join('')}else\n${otherwise.text}\nendselect`, run };
  }

  loop(depth) {
    const counter = Object.assign(this.newVariable(0), { isCounter: true });
    const [from, to] = this.some(2, () => (this.below(2) ? this.constant(this.below(4)) : this.binary({ '&': OPERATORS['&'] }, this.number(1), this.constant(3))));
    const body = this.block(depth);
    const isFor = this.below(3);
    this.owner.push(counter);
    const run = (locals) => {
      const cell = this.cells(counter)(locals);
      const [start, end] = [from.run(locals), isFor ? to.run(locals) : 2];
      for (cell[0] = start; isFor || cell[0] <= end; cell[0] += Math.sign(end - start) || 1) {
        const result = body.run(locals);
        if (result !== undefined || (isFor && cell[0] === end)) return result;
      }
    };
    const { name } = counter;
    return { text: isFor ? `for ${name} = ${from.text} to ${to.text}\n${body.text}\nnext` : `${name} = ${from.text}\ndo while ${name} <= 2\n${body.text}\n${name} += 1\nloop`, run };
  }

  // With `repeats`, it often reuses an earlier statement of the routine, as people do by copying.
  statement(depth) {
    const fitting = this.repeats && this.below(3) ? this.earlier.filter((each) => each.depth <= depth && !each.text.includes('\n')) : [];
    if (fitting.length > 4) return this.pick(fitting);
    const made = { ...this.newStatement(depth), depth };
    this.earlier.push(made);
    return made;
  }

  newStatement(depth) {
    const kind = this.below(depth > 0 ? 12 : 8);
    if (kind > 7) return [this.branches, this.select, this.loop, this.loop][kind - 8].call(this, depth - 1);
    if (kind === 7 && this.result && this.below(3) === 0) {
      const [value, type] = [this.number(2), this.result];
      return { text: `return ${value.text}`, run: (locals) => narrow(type, value.run(locals)) };
    }
    if (kind === 7) return { text: `threadsleep ${this.below(2)}`, run: () => {} };
    return kind > 4 ? this.assignText() : this.assign();
  }

  block(depth, count = 1 + this.below(3)) {
    const statements = this.some(count, () => this.statement(depth));
    return { text: statements.map(({ text }) => text).join('\n'), run: (locals) => statements.reduce((result, each) => result ?? each.run(locals), undefined) };
  }

  // An array parameter has the shape of a global, so that there is always something to pass.
  routine(parameterCount, statements, owner = []) {
    const outer = [...this.scope];
    const parameters = this.some(parameterCount, () => Object.assign(this.newVariable(0), { ...this.pick(outer), name: `p${this.names++}` }));
    this.owner = owner;
    this.earlier = [];
    this.some(this.below(6), () => owner.push(this.newVariable()));
    const body = this.block(2, statements);
    this.scope = outer;
    const run = (args) => body.run(Object.fromEntries([...parameters.map(({ name }, i) => [name, args[i]]), ...owner.map((local) => [local.name, blank(local)])])) ?? 0;
    return { parameters, run, text: `${owner.map((local) => declare(local)).join('\n')}\n${body.text}` };
  }

  function() {
    const [name, type] = [`F${this.names++}`, this.pick(Object.keys(WIDTHS))];
    this.result = type;
    const made = this.routine(this.below(4), 1 + this.below(3));
    this.result = undefined;
    this.functions.push({ ...made, name });
    return `function ${type} ${name}(${made.parameters.map((each) => declare(each))})\n${made.text}\nendfunction`;
  }
}

export function randomProgram(seed) {
  // A third of the programs are long and repetitive, with many globals, so that they get many phrases.
  const repeats = seed % 3 === 0;
  const generator = new Generator(seed, repeats);
  const globals = [0, 5, 3, 4, 5, ...generator.some(repeats ? 20 : 5, () => undefined)].map((kind) => generator.newVariable(kind));
  for (const variable of globals) generator.globals[variable.name] = blank(variable);
  // Some programs have their globals past the reach of short addresses.
  const padding = seed % 7 === 0 ? 'int32 padding[17000]' : '';
  const declarations = globals.map((variable) => declare(variable, generator.pick(['', '', '', 'ee', 'fl'])));
  const functions = generator.some(generator.below(4), () => generator.function());
  const main = generator.routine(0, repeats ? 90 : 12);
  main.run([]);
  // Strings are copied out byte by byte, so that what follows a terminator is compared too.
  const strings = globals.filter(({ type }) => type === 'string');
  const copies = strings.map(({ name, sizes }) => `for at = 0 to ${sizes[0] - 1} ${name}_bytes[at] = ${name}[at] next`);
  return {
    source: [padding, ...declarations, ...strings.map(({ name, sizes }) => `int16 ${name}_bytes[${sizes}]`), ...functions, 'thread main(const)', 'int32 at', main.text, ...copies, 'endthread'].join('\n'),
    expected: Object.fromEntries(globals.map(({ name, type, sizes }) => [type === 'string' ? `${name}_bytes` : name, sizes.length ? generator.globals[name] : generator.globals[name][0]])),
  };
}
