// The application page.
/* global all, clockText, getValue, make, newAJAXCommand, numbers, pingText, show, watchBoard */
"use strict";

const board = document.body.dataset;

// The web compiler serves only the names that it finds spelt out.
function relayLevels() {
    return [
        getValue("Rly1"), getValue("Rly2"), getValue("Rly3"), getValue("Rly4"),
        getValue("Rly5"), getValue("Rly6"), getValue("Rly7"), getValue("Rly8"),
        getValue("Rly9"), getValue("Rly10"), getValue("Rly11"), getValue("Rly12"),
        getValue("Rly13"), getValue("Rly14"), getValue("Rly15"), getValue("Rly16"),
        getValue("Rly17"), getValue("Rly18"), getValue("Rly19"), getValue("Rly20"),
        getValue("Rly21"), getValue("Rly22"), getValue("Rly23"), getValue("Rly24"),
        getValue("Rly25"), getValue("Rly26"), getValue("Rly27"), getValue("Rly28"),
        getValue("Rly29"), getValue("Rly30"), getValue("Rly31"), getValue("Rly32"),
    ].map(Number);
}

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

const relayTiles = times(32, (i) =>
    addTile(i < Number(board.realRelays) ? "#relays" : "#virtual", nameOf(board.relayNames, i, "Relay"), () =>
        newAJAXCommand("dscript.cgi?PressedRelay=" + (i + 1))));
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
