// Turns the markup of a configuration page into controls that hold the board's settings.
//
//   <template data-count>  is repeated, once for each relay, counter or the like.
//   <template data-rows>   is repeated inside each of those, as the steps are in their cards.
//   data-from              shows a part only from that repeat on.
//   data-opens             has the first of those cards start open.
//   data-digest            shows the value, after this word, on its closed card.
//   name                   is the setting, as configure.dsi knows it.
//   data-values            holds its present values: a list for text, an array for numbers.
//   data-first and -stride place the control in those values, if not at the repeat's own number.
/* global all, make, numbers, show, timeText */
"use strict";

/** @typedef {HTMLInputElement | HTMLSelectElement | HTMLFieldSetElement} Control */

/** The number of the copy that holds an element, or 0. @param {HTMLElement} element @param {string} mark */
function copyNumber(element, mark) {
    return Number(element.closest(`[${mark}]`)?.getAttribute(mark) ?? 0);
}

/** @param {HTMLElement} element */
function indexOf(element) {
    const repeat = copyNumber(element, "data-repeat") * Number(element.dataset.stride ?? 1);
    return Number(element.dataset.first ?? 0) + repeat + copyNumber(element, "data-row");
}

/** @param {string} counter The attribute that says how many copies to make. @param {string} mark The one that numbers each. */
function repeatTemplates(counter, mark) {
    for (const template of /** @type {HTMLTemplateElement[]} */ (all(`template[${counter}]`))) {
        for (let i = 0; i < Number(template.getAttribute(counter)); i++) {
            const copy = /** @type {HTMLElement} */ (template.content.children[0].cloneNode(true));
            copy.setAttribute(mark, String(i));
            template.before(copy);
        }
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

/** What a control adds to its card's digest, or "" while it is unused. @param {HTMLElement} element */
function digestOf(element) {
    const control = /** @type {Control} */ (element);
    const value = readControl(control);
    if (value === "" || (value === "0" && control.type !== "text")) return "";
    if (control instanceof HTMLFieldSetElement) return all(":checked + span", control).map((bit) => bit.textContent).join(" ");
    return `${control.dataset.digest} ${control.value}`.trim();
}

// A closed card still says what is set inside it.
function updateDigests() {
    for (const card of all("details")) {
        const digest = all("[data-digest]", card).map(digestOf).filter(Boolean).join(" · ");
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

// Only a delay sets the outputs, so those of an empty step or a jump are greyed.
function updateSteps() {
    for (const step of all(".step")) step.classList.toggle("waits", /^[\dMHUT]/i.test(step.querySelector("input")?.value.trim() ?? ""));
}

function updateLayout() {
    updateSteps();
    updateDigests();
    updateConditions();
}

function buildControls() {
    repeatTemplates("data-count", "data-repeat");
    repeatTemplates("data-rows", "data-row");
    for (const number of all("[data-number]")) show(number, String(indexOf(number) + 1));
    for (const part of all("[data-from]")) part.hidden = indexOf(part) < Number(part.dataset.from);
    all("[data-opens]")[0]?.setAttribute("open", "");
    const controls = /** @type {Control[]} */ (all("main [name]"));
    for (const control of controls) {
        if (control.type === "text") Object.assign(control, { autocomplete: "off", autocapitalize: "off", spellcheck: false });
        addChoices(control);
        loadControl(control);
    }
    updateLayout();
    return controls;
}
