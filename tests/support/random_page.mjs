// Makes pages in which values stand in HTML, CSS, addresses and JavaScript, nested in each other.
// Each fragment hands its value back under its own number, for `collect` to gather in the browser.

export const VARIABLES = ['A', 'B', 'C', 'D', 'E', 'F', 'G', 'H'];

const ATTACKS = [
  '', 'plain', 'two words', '007', '42', 'new ran', 'ran()', 'script', 'quot;', '27', 'a.b-c', 'Größe 温度 😀', '\u2028ran()',
  'Hall&Heater=1', '&amp;Heater=1', '%26Heater=1', '?Heater=1', 'dscript.cgi?Heater=1', '/x/../DSCRIPT.%63gi?Heater=1', '#end', 'a+b 100%',
  '"+ran()+"', "'+ran()+'", '${ran()}', '`+ran()+`', '\\', '\\"+ran()//', '%27+ran()+%27', '&#39;+ran()+&#39;', '*/ran()/*', '/;ran();/',
  '</script><script>ran()</script>', '<img src=x onerror=ran()>', '" autofocus onfocus="ran()', "' autofocus onfocus='ran()",
  ' onclick=ran() ', '</textarea><ran>', '--><ran>', ']]><ran>', '<!--', 'javascript:ran()', ' JaVa\tScript:ran()',
  'red;background:url(dscript.cgi?Heater=1)', 'url(dscript.cgi?Heater=1)', ');}*{background:url(dscript.cgi?Heater=1)', '~A~',
];

export function randomSource(seed) {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  const below = (limit) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % limit;
  };
  return { below, pick: (list) => list[below(list.length)] };
}

export const randomValue = ({ below, pick }) => pick(ATTACKS) + (below(4) ? '' : pick(ATTACKS));

const entities = (text, special) => text.replace(special, (c) => ({ '&': '&amp;', '"': '&quot;' })[c] ?? `&#${c.charCodeAt(0)};`);
const ATTRIBUTES = [(text) => `"${entities(text, /[&"]/g)}"`, (text) => `'${entities(text, /[&']/g)}'`, (text) => entities(text, /[&"'<>=`\s]/g)];
const STRINGS = ['"', "'", '`'].map((quote) => (text) => quote + text.replace(new RegExp(`[\\\\$${quote}]`, 'g'), '\\$&').replaceAll('</', '<\\/').replaceAll('<!', '<\\!') + quote);

// Code that a careless reader would take for the start of a string, a pattern or markup.
const PRELUDES = [
  '', 'var o = {in: 4}, x = o.in / 2;', 'var x = 1./2;', 'if (window.x) /"/.test("");', 'var x = 1; x++ / 2;', "/* ' */", 'var x = /[/"]/;',
  'var x = `${`"`}`;', 'var é = 4, x = é / 2;', 'var x = typeof /\'/;', 'var x = document.body.innerHTML != "";', 'var x = [4][0] / 2;',
];

function statement(random, spot, depth) {
  const { id, hole } = spot;
  const string = random.pick(STRINGS);
  const leaves = [
    () => `got(${id}, ${string(hole)})`,
    () => `got(${id}, String(${hole}))`,
    () => `got(${id}, \`\${${string(hole)}}\`)`,
    () => `if (document.body.innerHTML != "") got(${id}, ${string(hole)})`,
    () => `got(${id}, JSON.parse('"' + /${hole}|/.source.slice(0, -1) + '"'))`,
    () => `sent(${id}, ${string(`dscript.cgi?Room=${hole}`)})`,
    () => `sent(${id}, "dscript.cgi?Level=" + (1 + 1) + "&Room=" + ${random.pick([string(hole), hole])})`,
    () => `sent(${id}, "dscript.cgi?Room=" + encodeURIComponent(${string(hole)}))`,
    () => `var url = "dscript.cgi?"; url += ${string(`Room=${hole}`)}; sent(${id}, url)`,
    () => `box().innerHTML = "<p data-text=${id}>" + ${random.pick([string(hole), hole])} + "<\\/p>"`,
    () => spot.doubtful(`var x = {} / 2; got(${id}, ${string(hole)})`),
    () => spot.doubtful(`{} /"/.test(""); got(${id}, ${string(hole)})`),
    () => spot.doubtful(`var h = ${string(`<p data-text=${id}>${hole}</p>`)}; box().innerHTML = h`),
    () => spot.doubtful(`box().innerHTML = String(${string(hole)})`),
  ];
  const nests = [
    () => `box().innerHTML = ${string(markup(random, spot, depth - 1))}`,
    () => `box().insertAdjacentHTML("beforeend", ${string(markup(random, spot, depth - 1))})`,
    () => `eval(${string(statement(random, spot, depth - 1))})`,
  ];
  return `${random.pick(PRELUDES)} ${random.pick(depth > 0 && random.below(2) ? nests : leaves)()}`;
}

function markup(random, spot, depth) {
  const { id, hole } = spot;
  const attribute = random.pick(ATTRIBUTES);
  const leaves = [
    () => `<p data-text=${id}>${hole}</p>`,
    () => `<!-- ${hole} --><textarea data-text=${id}>${hole}</textarea>`,
    () => `<i title=${attribute(hole)} data-title=${id}></i>`,
    () => `<svg><text data-text=${id}>${hole}</text></svg>`,
    () => `<a href=${attribute(`dscript.cgi?Level=1&Room=${hole}`)} data-query=${id}></a>`,
    () => `<a href=${attribute(`index.htm?Room=${hole}`)} data-query=${id}></a>`,
    () => `<a href=${attribute(hole)} data-follow></a><a href=${attribute(`/${hole}`)} data-path=${id}></a>`,
    () => `<i style=${attribute(`color: ${hole}; font-family: "x${hole}x y."`)} data-font=${id}>.</i>`,
    () => `<i style=${attribute(`background: url(dscript.cgi?Room=${hole})`)} data-image=${id}></i>`,
    () => spot.doubtful(`<p><${hole}></p>`),
    () => spot.doubtful(`<button on${hole}="ran()" data-click></button>`),
    () => spot.doubtful(`<i title=${hole}${hole} lang="x ${hole}" data-click></i>`),
  ];
  const nests = [
    () => `<button data-click onclick=${attribute(statement(random, spot, depth - 1))}></button>`,
    () => `<a data-click href=${attribute(`javascript:${statement(random, spot, depth - 2).replaceAll('%', '%25')}; void 0`)}></a>`,
  ];
  return random.pick(depth > 0 && random.below(2) ? nests : leaves)();
}

// One line of a page. `mayWarn` says whether the packer is allowed to be unsure of it.
export function randomFragment(random, id) {
  const variable = random.pick(VARIABLES);
  const fragment = { id, variable, mayWarn: false };
  const spot = { id, hole: `~${variable}~`, doubtful: (text) => ((fragment.mayWarn = true), text) };
  fragment.text = random.pick([
    () => markup(random, spot, 2),
    () => markup(random, spot, 2),
    () => `<script>${statement(random, spot, 2)}</script>`,
    () => `<script>document.write(${random.pick(STRINGS)(markup(random, spot, 1))})</script>`,
    () => `<script type="text/template">${markup(random, spot, 1)}</script>`,
    () => `<svg><script>${entities(statement(random, spot, 1), /[&<]/g)}</script></svg>`,
    () => `<style>#i${id} { color: ${spot.hole}; font-family: 'x${spot.hole}x y.' }</style><i id=i${id} data-font=${id}>.</i>`,
  ])();
  return fragment;
}

export const HELPERS = `
  const seen = {}, addresses = [];
  let hasRun = false;
  function ran() { hasRun = true; }
  function got(id, text) { seen[id] = text; }
  function sent(id, address) { addresses.push(address); got(id, [...new URL(address, location).searchParams.values()].pop()); }
  function box() { return document.body.appendChild(document.createElement("div")); }
  const all = (selector) => [...document.querySelectorAll(selector)];
  const unescapeStyle = (text) => text.replace(/\\\\([0-9a-f]+ |.)/g, (_, code) => (code.length > 1 ? String.fromCodePoint(parseInt(code, 16)) : code));
  const READERS = {
    text: (id, element) => got(id, element.textContent),
    title: (id, element) => got(id, element.title),
    query: (id, element) => sent(id, element.href),
    path: (id, element) => got(id, decodeURIComponent(element.getAttribute("href").slice(1))),
    font: (id, element) => got(id, unescapeStyle(getComputedStyle(element).fontFamily).slice(2, -5)),
    image: (id, element) => sent(id, element.style.backgroundImage.slice(5, -2)),
  };

  // Sets off all that the page holds, until each of the ids has given its value or none ever will.
  async function collect(ids) {
    for (const template of all("script[type]")) box().innerHTML = template.text;
    for (let round = 0; round < 4 || (round < 500 && !ids.every((id) => id in seen)); round++) {
      for (const link of all("[data-follow]")) {
        if (link.protocol === "javascript:") ran();
        else if (link.origin === location.origin) addresses.push(link.href);
      }
      for (const element of all("[data-click]")) {
        element.removeAttribute("data-click");
        element.click();
        await new Promise((resolve) => setTimeout(resolve));
      }
      for (const [kind, read] of Object.entries(READERS)) for (const element of all("[data-" + kind + "]")) read(element.dataset[kind], element);
      await new Promise((resolve) => setTimeout(resolve, 5));
    }
    for (const address of new Set(addresses)) await fetch(address);
    return { seen, hasRun, strays: all("ran, img, [autofocus]").length };
  }`;
