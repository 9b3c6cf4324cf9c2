// Turns the markup of a configuration page into controls that hold the board's settings.
//
//   <template data-count>  is repeated, once for each relay, counter or the like.
//   name                   is the setting, as configure.dsi knows it.
//   data-values            holds its present values: a list for text, an array for numbers.
//   data-first and -stride place the control in those values, if not at the repeat's own number.
/* global all, make, numbers, show, timeText */
"use strict";

/** @typedef {HTMLInputElement | HTMLSelectElement | HTMLFieldSetElement} Control */

/** @param {HTMLElement} element */
function indexOf(element) {
    const repeat = Number(element.closest("[data-repeat]")?.getAttribute("data-repeat") ?? 0);
    return Number(element.dataset.first ?? 0) + repeat * Number(element.dataset.stride ?? 1);
}

/** @param {HTMLTemplateElement} template */
function repeatTemplate(template) {
    for (let i = 0; i < Number(template.dataset.count); i++) {
        const copy = /** @type {HTMLElement} */ (template.content.children[0].cloneNode(true));
        copy.dataset.repeat = String(i);
        for (const number of all("[data-number]", copy)) show(number, String(indexOf(number) + 1));
        template.before(copy);
    }
}

/** @param {string} columns The kinds, values and targets of all steps. @param {number} index */
function stepText(columns, index) {
    const [kind, value, target] = columns.split(";").map((column) => numbers(column)[index]);
    const letter = kind ? String.fromCharCode(kind) : "";
    if (letter === "" || letter === "X") return letter;
    if (letter === "T") return "T" + timeText(value * 60).slice(0, 5);
    return letter.replace("s", "") + value + (target ? `, ${target}` : "");
}

/** @param {HTMLElement} control */
function addChoices(control) {
    if ("relays" in control.dataset) {
        for (let relay = 1; relay <= 32; relay++) control.append(new Option(`Relay ${relay}`, String(relay)));
    }
    for (const option of control.dataset.offered ? all("option", control) : []) {
        if (!((Number(control.dataset.offered) >> Number(option.getAttribute("value"))) & 1)) option.remove();
    }
    if (control.dataset.offered === "0") control.parentElement?.toggleAttribute("hidden", true);
    for (const bit of control.dataset.bits?.split(" ") ?? []) {
        control.append(make("label", {}, make("input", { type: "checkbox" }), make("span", {}, bit)));
    }
}

/** @param {Control} control */
function loadControl(control) {
    const values = control.dataset.values ?? "";
    const value = values.split(control.type === "text" ? "\n" : ",")[indexOf(control)] ?? "";
    if (control instanceof HTMLFieldSetElement) {
        control.querySelectorAll("input").forEach((box, bit) => (box.checked = Boolean((Number(value) >> bit) & 1)));
    } else if (control instanceof HTMLInputElement && control.type === "checkbox") {
        control.checked = value !== "0";
    } else if (control.name === "Step") {
        control.value = stepText(values, indexOf(control));
    } else {
        control.value = control.type === "time" ? timeText(Number(value)) : value;
    }
}

/** The control's value as the board takes it. @param {Control} control */
function readControl(control) {
    if (control instanceof HTMLFieldSetElement) {
        return String([...control.querySelectorAll("input")].reduce((bits, box, bit) => bits | (Number(box.checked) << bit), 0));
    }
    if (control instanceof HTMLSelectElement) return control.value;
    if (control.type === "checkbox") return String(Number(control.checked));
    if (control.type === "time") return String((control.valueAsNumber || 0) / 1000);
    return "secret" in control.dataset ? control.value : control.value.trim();
}

// A closed card still says what is set inside it.
function updateDigests() {
    for (const card of all("details")) {
        const filled = [...card.querySelectorAll("input")].filter((input) => "digest" in input.dataset && input.value);
        const digest = filled.map((input) => `${input.dataset.digest} ${input.value}`.trim()).join(" · ");
        for (const place of all("summary small", card)) show(place, digest);
    }
}

// A part of a page can depend on a control: data-when="CommandSet=3".
function updateConditions() {
    for (const part of all("[data-when]")) {
        const [name, wanted] = (part.dataset.when ?? "").split("=");
        part.hidden = readControl(/** @type {Control} */ (all(`[name=${name}]`)[0])) !== wanted;
    }
}

function updateLayout() {
    updateDigests();
    updateConditions();
}

function buildControls() {
    document.querySelectorAll("template").forEach(repeatTemplate);
    const controls = /** @type {Control[]} */ (all("main [name]"));
    for (const control of controls) {
        if (control.type === "text") Object.assign(control, { autocomplete: "off", autocapitalize: "off", spellcheck: false });
        addChoices(control);
        loadControl(control);
    }
    updateLayout();
    return controls;
}
