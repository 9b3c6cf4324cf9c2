// What the application page and the configuration pages share.
/* global startAJAX */
"use strict";

const WEEKDAYS = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];

/** @type {(() => void)[]} */
const updaters = [];

/** @param {string} selector @param {ParentNode} [root] */
function all(selector, root = document) {
    return /** @type {HTMLElement[]} */ ([...root.querySelectorAll(selector)]);
}

/** @param {string} tag @param {object} [properties] @param {(Node | string)[]} children */
function make(tag, properties = {}, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
}

/** Writing the same text again would undo a selection. @param {Element} element @param {string} text */
function show(element, text) {
    if (element.textContent !== text) element.textContent = text;
}

/** @param {string} list */
function numbers(list) {
    return list.split(",").map(Number);
}

/** @param {number} seconds Since midnight, or since the week began. */
function timeText(seconds) {
    return new Date(seconds * 1000).toISOString().slice(11, 19);
}

/** @param {number} seconds */
function clockText(seconds) {
    return seconds < 0 ? "Waiting for a time server" : `${WEEKDAYS[Math.floor(seconds / 86400)]} ${timeText(seconds)}`;
}

/** @param {number} microseconds */
function pingText(microseconds) {
    if (microseconds === 0) return "No answer";
    return microseconds === 1 ? "Not tried yet" : `${(microseconds / 1000).toFixed(1)} ms`;
}

function ajaxUpdate() {
    for (const update of updaters) update();
}

/** @param {() => void} update Called with each new set of values. */
function watchBoard(update) {
    updaters.push(update);
    startAJAX();
}
