// The configuration pages: their menu, their live values, and saving what is changed.
/* global all, buildControls, clockText, getValue, indexOf, make, newAJAXCommand, numbers, pingText, show, updateLayout, readControl, watchBoard */
"use strict";

const RESEND_MS = 5000;
const PAGES = {
    "_config.htm": "Status",
    "_config_network.htm": "Network",
    "_config_commands.htm": "Command set",
    "_config_relays.htm": "Relays",
    "_config_io.htm": "I/O",
    "_config_modules.htm": "Modules",
    "_config_sequencer.htm": "Sequencer",
    "_config_schedules.htm": "Schedules",
    "_config_counters.htm": "Counters",
    "_config_notifications.htm": "Notifications",
    "_config_peers.htm": "Peer to peer",
    "_config_email.htm": "Email",
    "_config_ping.htm": "Ping",
};

/** @param {number} result */
function moduleText(result) {
    return result > 0 ? `Exception ${result}` : ["Answering", "No answer", "Garbled answer", "Address out of range"][-result];
}

/** What each `<output data-live>` shows. @type {Record<string, (index: number) => string | number>} */
const LIVE = {
    volts: () => `${(Number(getValue("Volts")) / 10).toFixed(1)} V`,
    temperature: () => `${(Number(getValue("Temperature")) / 10).toFixed(1)} °C`,
    address: () => [0, 8, 16, 24].map((shift) => (Number(getValue("CurrentAddress")) >> shift) & 255).join("."),
    clock: () => clockText(Number(getValue("TimeOfWeek"))),
    line: (i) => numbers(getValue("LineValues"))[i],
    count: (i) => `${numbers(getValue("Counts"))[i]}, captured ${numbers(getValue("Captures"))[i]}`,
    schedule: (i) => (numbers(getValue("ScheduleLevels"))[i] ? "Active" : ""),
    step: (i) => (Number(getValue("CurrentStep")) === i + 1 ? "▶" : ""),
    steps: (i) => (Math.ceil(Number(getValue("CurrentStep")) / 10) === i + 1 ? `▶ ${getValue("CurrentStep")}` : ""),
    ping: (i) => (numbers(getValue("PingRepeat"))[i] ? pingText(numbers(getValue("PingTimes"))[i]) : "Off"),
    peer: (i) => (numbers(getValue("PeerHasFailed"))[i] ? "Last try failed" : ""),
    mail: (i) => (numbers(getValue("MailResults"))[i] ? `Failed with code ${numbers(getValue("MailResults"))[i]}` : ""),
    module: (i) => (numbers(getValue("ModuleUnit"))[i] ? moduleText(numbers(getValue("ModuleResults"))[i]) : ""),
    moduleInputs: (i) => numbers(getValue("ModuleInputs")).slice(4 * i, 4 * i + 4).join(", "),
};

/** The changes that the board has yet to answer, oldest first. @type {{control: Control, text: string, id: number, sentAt: number}[]} */
const changes = [];
/** Where to go once they are all answered. */
let destination = "";

const state = make("span", { id: "state", role: "status" });
const restartNote = make("p", { className: "note", hidden: true }, "Some changes wait for a restart. ", make("button", { onclick: restart }, "Restart now"));

function restart() {
    if (confirm("Restart the board? Its relays switch off, and its address may change.")) newAJAXCommand("dscript.cgi?PressedRestart=1");
}

function addFrame() {
    const here = location.pathname.split("/").pop();
    const links = Object.entries(PAGES).map(([href, title]) => make("a", { href, ariaCurrent: href === here ? "page" : null }, title));
    const header = make("header", {}, make("strong", {}, "Settings"), state, make("a", { href: "index.htm" }, "Controls"));
    document.body.prepend(header, make("nav", {}, ...links));
    all("h1")[0].after(restartNote);
}

/** @param {Control} control @param {string} problem */
function setProblem(control, problem) {
    control.ariaInvalid = String(Boolean(problem));
    control.parentElement?.querySelector(":scope > .problem")?.remove();
    if (!problem) return;
    control.parentElement?.append(make("span", { className: "problem", role: "alert" }, `Not saved. ${problem}`));
    control.closest("details")?.setAttribute("open", "");
    destination = "";
}

// The board takes one request at a time. Sending one twice does no harm.
function sendChanges() {
    if (changes.length && Number(getValue("AnsweredId")) === changes[0].id) {
        setProblem(changes[0].control, getValue("Problem"));
        changes.shift();
    }
    const change = changes[0];
    if (!change && destination) location.assign(destination);
    if (!change) destination = "";
    if (!change || Date.now() - change.sentAt < RESEND_MS) return;
    change.sentAt = Date.now();
    newAJAXCommand("dscript.cgi?Request=" + encodeURIComponent(change.text));
    newAJAXCommand("dscript.cgi?RequestId=" + change.id);
}

function updateState() {
    const refused = all(".problem").length;
    const settled = Number(getValue("SavePending")) ? "Update pending" : "Saved";
    show(state, changes.length ? "Sending" : refused ? `${refused} not saved` : settled);
    state.dataset.look = refused ? "failed" : state.textContent === "Saved" ? "" : "on";
}

/** @param {Control} control */
function save(control) {
    // A new password locks the site at once, so this browser needs it first.
    if (control.name === "Password") window.dscriptSession?.install(readControl(control));
    const id = 1 + Math.floor(Math.random() * 2 ** 30);
    changes.push({ control, text: `${control.name} ${indexOf(control)} ${readControl(control)}`, id, sentAt: 0 });
    sendChanges();
}

/** @param {Control} control */
function onChange(control) {
    if (control.checkValidity()) save(control);
    else setProblem(control, control.title || control.validationMessage);
    updateLayout();
    updateState();
}

// Following a link ends the edit of a field, and the page must stay until that has been saved.
/** @param {MouseEvent} event */
function holdLink(event) {
    if (!changes.length || !(event.target instanceof HTMLAnchorElement)) return;
    event.preventDefault();
    destination = event.target.href;
}

addFrame();
for (const control of buildControls()) control.addEventListener("change", () => onChange(control));
for (const button of all("#restart")) button.onclick = restart;
addEventListener("click", holdLink);
addEventListener("beforeunload", (event) => changes.length && event.preventDefault());

watchBoard(() => {
    sendChanges();
    updateState();
    restartNote.hidden = getValue("NeedsRestart") !== "1";
    for (const output of all("[data-live]")) show(output, String(LIVE[output.dataset.live ?? ""](indexOf(output))));
});
