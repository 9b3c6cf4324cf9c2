// Fills in the legend of the pages that take equations, with the inputs that this model has.
/* global all, make */
"use strict";

/** Each row is an example and its meaning. @param {number} lines @param {number} analog */
function legendRows(lines, analog) {
    const moduleInputs = "a module’s from 102";
    return [
        ["R1", "A relay, up to R32"],
        ["D1", `An input, up to D${lines}, or ${moduleInputs}`],
        analog ? ["A1<500", `An analogue input, up to A${analog}, or ${moduleInputs}`] : ["A102<500", "A module’s analogue input"],
        ["C1>9", "A counter, up to C8"],
        ["P1<1", "A ping time, up to P4"],
        ["S1", "A schedule, up to S8"],
        ["K1", "A sequencer output, up to K12"],
        ["T1", "A square wave of 1 Hz"],
        ["! & | ^", "Not, and, or, either but not both; left to right unless in brackets"],
        ["{D1|R2}", "True for a moment when one of them changes"],
    ];
}

for (const legend of all("#legend")) {
    const rows = legendRows(Number(legend.dataset.lines), Number(legend.dataset.analog));
    const cells = rows.flatMap(([example, meaning]) => [make("dt", {}, make("code", {}, example)), make("dd", {}, meaning)]);
    legend.className = "help";
    legend.append(make("summary", {}, make("span", {}, "How to write an equation"), make("small")), make("dl", {}, ...cells));
}
