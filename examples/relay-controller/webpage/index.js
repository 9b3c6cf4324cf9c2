// The application page.
/* global all, clockText, getValue, make, newAJAXCommand, numbers, pingText, relayLevels, show, watchBoard */
"use strict";

const board = document.body.dataset;

/** @param {string | undefined} list @param {number} index @param {string} kind */
function nameOf(list, index, kind) {
    return list?.split("\n")[index] || `${kind} ${index + 1}`;
}

/** @param {string} id @param {string} name @param {() => void} [onclick] */
function addTile(id, name, onclick) {
    const tile = make(onclick ? "button" : "div", { className: "tile", onclick }, make("b", {}, name), make("small", {}, "…"));
    const section = all(id)[0];
    section.hidden = false;
    all(".tiles", section)[0].append(tile);
    return tile;
}

/** @param {HTMLElement} tile @param {string} text @param {string} [look] */
function setTile(tile, text, look = "") {
    show(all("small", tile)[0], text);
    tile.dataset.look = look;
    if (tile instanceof HTMLButtonElement) tile.ariaPressed = String(look === "on");
}

/** @template T @param {string | number | undefined} count @param {(index: number) => T} build */
function times(count, build) {
    return Array.from({ length: Number(count) }, (_, index) => build(index));
}

/** @param {number} relay */
function pressRelay(relay) {
    newAJAXCommand((board.pressFirstRelay ?? "").replace(/1$/, String(relay)));
}

const relayTiles = times(32, (i) =>
    addTile(i < Number(board.realRelays) ? "#relays" : "#virtual", nameOf(board.relayNames, i, "Relay"), () => pressRelay(i + 1)));
const analogLines = numbers(board.analogLines ?? "");
const lineTiles = times(board.lines, (i) =>
    addTile("#lines", nameOf(board.lineNames, i, "I/O"), analogLines[i] ? undefined : () =>
        newAJAXCommand("dscript.cgi?PressedLine=" + (i + 1))));
const analogTiles = times(board.analogInputs, (i) => addTile("#lines", `Analogue ${i + 1}`));
const counterTiles = times(8, (i) => addTile("#counters", nameOf(board.counterNames, i, "Counter")));
const pingTiles = numbers(board.pingRepeats ?? "").map((repeat, i) => repeat && addTile("#pings", nameOf(board.pingHosts, i, "Ping")));

function updateLines() {
    const [values, outputs, readings] = [getValue("LineValues"), getValue("LineOutputs"), getValue("AnalogValues")].map(numbers);
    lineTiles.forEach((tile, i) => {
        if (analogLines[i]) setTile(tile, String(values[i]));
        else if (outputs[i]) setTile(tile, "Output on", "on");
        else setTile(tile, values[i] ? "Active" : "Inactive", values[i] ? "active" : "");
    });
    analogTiles.forEach((tile, i) => setTile(tile, String(readings[i])));
}

all("#logout")[0].hidden = !window.dscriptSession?.hasPassword();

watchBoard(() => {
    const [counts, captures, pings] = [getValue("Counts"), getValue("Captures"), getValue("PingTimes")].map(numbers);
    relayLevels().forEach((level, i) => setTile(relayTiles[i], level ? "On" : "Off", level ? "on" : ""));
    updateLines();
    counterTiles.forEach((tile, i) => setTile(tile, `${counts[i]}, captured ${captures[i]}`));
    pingTiles.forEach((tile, i) => tile && setTile(tile, pingText(pings[i]), pings[i] ? "" : "failed"));
    show(all("#clock")[0], clockText(Number(getValue("TimeOfWeek"))));
});
