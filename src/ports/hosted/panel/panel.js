// Draws the board from /state, and posts what the user does. The program's text is only ever text.
"use strict";

/**
 * @typedef {{name: string, type: string, home: string, address: number, value: unknown}} Variable
 * @typedef {{port: number, value: number, most: number}} Channel
 * @typedef {{number: number, id: string, time: number, kind: string, failed: boolean, text: string}} Activity
 * @typedef {object} State
 * @property {string} board
 * @property {string} project
 * @property {string} fault
 * @property {number} relays
 * @property {number} lines
 * @property {number} uptime
 * @property {number | null} clock
 * @property {Activity[]} activity
 * @property {boolean} usb
 * @property {boolean} paused
 * @property {number[]} outputs
 * @property {number[]} inputs
 * @property {Channel[]} analog
 * @property {{name: string, state: string, at: string}[]} threads
 * @property {Variable[]} variables
 * @property {string} console
 * @property {number} consoleEnd
 * @property {[port: number, isSent: number, byte: number][]} serial
 * @property {number[]} serialPorts
 */

const POLL_MS = 100;
const CONSOLE_LIMIT = 20000;
const ACTIVITY_LIMIT = 500;
const LEDS = { 33: "Blue LED", 34: "Green LED", 35: "Red LED" };
const BEFORE_LINES = 40;
const BEFORE_FLEXPORTS = 200;
const TEMPERATURE = 100;
const SUPPLY = 101;
/** The names in the ports.dsi of a new project. */
const STOCK_NAME = /^(Rly|IO|AD)\d+$/;

let layout = "";
let consoleEnd = 0;
let uptime = 0;
let refusal = "";
/** The newest entry in the log since the board last started. @type {Activity | undefined} */
let lastEntry;
/** Orders go one at a time, and a state that is older than the last of them is not drawn. */
let orders = Promise.resolve();

/** @param {string} id */
const byId = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/** @param {string} tag @param {object} properties @param {(Node | string)[]} children */
function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** @param {string} action @param {object} order */
function post(action, order) {
  orders = orders
    .then(() => fetch(action, { method: "POST", body: JSON.stringify(order) }))
    .then(async (reply) => void (refusal = reply.ok ? "" : await reply.text()))
    .catch(() => void (refusal = "The board did not answer."));
}

/** All names of a port, the user's own first. @param {State} state @param {string} home @param {number} port @param {number} [flexport] */
function nameOf(state, home, port, flexport) {
  const isIt = (/** @type {Variable} */ v) =>
    (v.home === home && v.address === port) || (v.home === "port" && v.address === flexport);
  const names = state.variables.filter(isIt).map(({ name }) => name);
  return names.sort((a, b) => Number(STOCK_NAME.test(a)) - Number(STOCK_NAME.test(b))).join(", ");
}

/** @param {string} text */
const caption = (text) => make("span", { className: "name", title: text }, text);
const lamp = () => make("span", { className: "lamp" });
/** @param {number} count */
const upTo = (count) => Array.from({ length: count }, (_, i) => i + 1);

/** @param {State} state @param {number} port */
function makeRelay(state, port) {
  const name = caption(nameOf(state, "port", port));
  return make("div", { className: "relay", id: `port${port}` }, `${port}`, lamp(), name);
}

/** @param {State} state @param {number} line */
function makeLine(state, line) {
  const port = BEFORE_LINES + line;
  const id = `input${port}`;
  const onchange = () => post("input", { port, value: Number(byId(id).checked) });
  const toggle = make("input", { type: "checkbox", id, onchange, ariaLabel: `Input ${line}` });
  const name = caption(nameOf(state, "port", port, BEFORE_FLEXPORTS + line));
  return make("label", { className: "line", id: `port${port}` }, `${line}`, lamp(), name, toggle);
}

/** @param {State} state @param {Channel} channel */
function makeChannel(state, { port, most }) {
  const id = `analog${port}`;
  const name = { [TEMPERATURE]: "Temperature", [SUPPLY]: "Supply" }[port] ??
    `${port} ${nameOf(state, "analog", port, BEFORE_FLEXPORTS + port)}`;
  const oninput = () => post("analog", { port, value: Number(byId(id).value) });
  const slider = make("input", { type: "range", max: most, id, oninput, ariaLabel: name });
  return make("label", {}, caption(name), make("output", { id: `reading${port}` }), slider);
}

/** @param {Variable} variable */
function makeVariable({ name, type }) {
  const id = `value-${name}`;
  const onchange = () => {
    post("set", { name, value: byId(id).value });
    byId(id).blur();
  };
  const field = make("input", { id, onchange, ariaLabel: name, spellcheck: false });
  return make("tr", {}, ...[name, type, field].map((content) => make("td", {}, content)));
}

function applyFilter() {
  const wanted = byId("filter").value.toLowerCase();
  for (const row of byId("variables").querySelectorAll("tr")) {
    row.hidden = !row.cells[0].textContent?.toLowerCase().includes(wanted);
  }
}

/** The text stays, selected, so that it can be sent again or typed over. */
function sendSerial() {
  post("serial", { port: Number(byId("send-to").value), text: byId("send-text").value });
  byId("send-text").select();
}

/** @param {State} state */
function build(state) {
  document.title = `${state.project} on a ${state.board}`;
  byId("project").textContent = state.project;
  byId("model").textContent = state.board;
  const leds = Object.entries(LEDS);
  byId("leds").replaceChildren(...leds.map(([port, title]) => Object.assign(lamp(), { id: `port${port}`, title })));
  byId("relays").replaceChildren(...upTo(state.relays).map((port) => makeRelay(state, port)));
  byId("lines").replaceChildren(...upTo(state.lines).map((line) => makeLine(state, line)));
  byId("analog").replaceChildren(...state.analog.map((channel) => makeChannel(state, channel)));
  byId("variables").replaceChildren(...state.variables.map(makeVariable));
  byId("send-to").replaceChildren(...state.serialPorts.map((port) => make("option", { value: port }, `Port ${port}`)));
  byId("sender").hidden = !state.serialPorts.length;
  applyFilter();
}

/** The scales are those of the board's own sensors. @param {Channel} channel */
function reading({ port, value }) {
  if (port === TEMPERATURE) return `${((value * 3223 - 500000) / 10000).toFixed(1)} °C`;
  return port === SUPPLY ? `${((value * 18369) / 1000000).toFixed(1)} V` : `${value}`;
}

/** Leaves alone the field that the user is working on. @param {string} id @param {string} value */
function fill(id, value) {
  if (byId(id) !== document.activeElement && byId(id).value !== value) byId(id).value = value;
}

/** Follows the end of a log, unless the user has scrolled up. @param {string} id @param {(log: HTMLElement) => void} change */
function changeLog(id, change) {
  const log = byId(id);
  const follows = log.scrollTop + log.clientHeight >= log.scrollHeight - 4;
  change(log);
  if (follows) log.scrollTop = log.scrollHeight;
}

/** @param {string} id @param {string} text */
function showLog(id, text) {
  if (byId(id).textContent !== text) changeLog(id, (log) => (log.textContent = text));
}

/** @param {number} time */
const timeOfDay = (time) => new Date(time).toISOString().replace(/.*T|\..*/g, "");

/** @param {State["clock"]} clock */
function clockText(clock) {
  if (clock === null) return "Clock not set";
  const date = new Date(clock);
  const weekday = date.toLocaleDateString("en", { weekday: "short", timeZone: "UTC" });
  return `${weekday} ${date.toISOString().replace(/T.*/, "")} ${timeOfDay(clock)} UTC`;
}

/** @param {Activity} entry */
function makeEntry({ time, kind, failed, text }) {
  return make("div", { className: failed ? "entry failed" : "entry" },
    make("time", { title: clockText(time) }, timeOfDay(time)),
    make("span", { className: kind }, kind),
    make("span", { className: "text" }, text));
}

/** @param {string} text */
const makeBreak = (text) => make("div", { className: "break" }, text);

/** The board keeps only its latest entries, and none across a restart. The page keeps more. @param {Activity[]} entries */
function drawActivity(entries) {
  const last = lastEntry;
  const hasRestarted = last && entries[0]?.number <= last.number
    ? !entries.some(({ id }) => id === last.id)
    : last && !entries.length;
  const next = last && !hasRestarted ? last.number + 1 : 0;
  const fresh = entries.filter(({ number }) => number >= next);
  const missed = fresh.length ? fresh[0].number - next : 0;
  lastEntry = entries[entries.length - 1];
  changeLog("activity", (log) => {
    if (hasRestarted) log.append(makeBreak("The board restarted."));
    if (missed) log.append(makeBreak(`${missed} earlier ${missed === 1 ? "entry is" : "entries are"} not shown.`));
    log.append(...fresh.map(makeEntry));
    while (log.children.length > ACTIVITY_LIMIT) log.children[0].remove();
  });
}

/** @param {State["serial"]} notes */
function serialText(notes) {
  return notes.map(([port, isSent, byte], i) => {
    const goesOn = i > 0 && notes[i - 1][0] === port && notes[i - 1][1] === isSent;
    const heading = goesOn ? "" : `\n${port} ${isSent ? "sent" : "got "} `;
    return `${heading} ${byte.toString(16).padStart(2, "0")}`;
  }).join("").trimStart();
}

/** @param {State} state */
function drawPorts(state) {
  for (const element of document.querySelectorAll("[id^=port]")) {
    element.classList.toggle("on", state.outputs.includes(Number(element.id.slice("port".length))));
  }
  for (const line of upTo(state.lines)) {
    byId(`input${BEFORE_LINES + line}`).checked = state.inputs.includes(BEFORE_LINES + line);
  }
  for (const channel of state.analog) {
    fill(`analog${channel.port}`, `${channel.value}`);
    byId(`reading${channel.port}`).textContent = reading(channel);
  }
  byId("usb").checked = state.usb;
}

/** @param {State} state */
function draw(state) {
  const shape = JSON.stringify([state.board, state.project, state.serialPorts, state.variables.map((v) => [v.name, v.type, v.address])]);
  if (shape !== layout) build(state);
  layout = shape;
  drawPorts(state);
  for (const { name, value } of state.variables) fill(`value-${name}`, `${value}`);
  byId("threads").replaceChildren(...state.threads.map(({ name, state, at }) =>
    make("tr", {}, make("td", {}, name), make("td", { className: state }, state), make("td", {}, at))));
  showLog("console", (byId("console").textContent + state.console).slice(-CONSOLE_LIMIT));
  showLog("serial", serialText(state.serial));
  drawActivity(state.activity);
  byId("clock").textContent = clockText(state.clock);
  byId("status").textContent = `${state.paused ? "Paused" : "Running"}, up ${Math.floor(state.uptime / 1000)} s`;
  byId("message").textContent = refusal || state.fault;
  consoleEnd = state.consoleEnd;
}

async function refresh() {
  const awaited = orders;
  await awaited;
  /** @type {State} */
  const state = await (await fetch(`state?console=${consoleEnd}`)).json();
  const hasRebooted = state.uptime < uptime;
  uptime = state.uptime;
  if (hasRebooted) consoleEnd = 0;
  else if (awaited === orders) draw(state);
}

async function poll() {
  const isAway = await refresh().then(() => false, () => true);
  document.body.classList.toggle("away", isAway);
  if (isAway) byId("status").textContent = "No answer from the board";
  setTimeout(poll, POLL_MS);
}

byId("usb").onchange = () => post("usb", { value: Number(byId("usb").checked) });
byId("reset").onclick = () => post("reset", {});
byId("filter").oninput = applyFilter;
byId("send").onclick = sendSerial;
byId("send-text").onkeydown = ({ key }) => void (key === "Enter" && sendSerial());
poll();
