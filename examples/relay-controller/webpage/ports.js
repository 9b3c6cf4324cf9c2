// The names in /index.xml, which holds only those that the web compiler finds spelt out.
/* global getValue */
"use strict";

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

// The page has no use for these, but clients of the vendor's application read them. They tell the
// models apart by which are there, so a name that this board lacks is meant to be left out.
function valuesForClients() {
    getValue("IO1"); getValue("IO1_s"); getValue("IO2"); getValue("IO2_s"); // dsc: allow web-name
    getValue("IO3"); getValue("IO3_s"); getValue("IO4"); getValue("IO4_s"); // dsc: allow web-name
    getValue("IO5"); getValue("IO5_s"); getValue("IO6"); getValue("IO6_s"); // dsc: allow web-name
    getValue("IO7"); getValue("IO7_s"); getValue("IO8"); getValue("IO8_s"); // dsc: allow web-name
    getValue("IO9"); getValue("IO10"); getValue("IO11"); getValue("IO12"); // dsc: allow web-name
    getValue("IO13"); getValue("IO14"); getValue("IO15"); getValue("IO16"); // dsc: allow web-name
    getValue("IO17"); getValue("IO18"); getValue("IO19"); getValue("IO20"); // dsc: allow web-name
    getValue("IO21"); getValue("IO22"); getValue("IO23"); getValue("IO24"); // dsc: allow web-name
    getValue("IO25"); getValue("IO26"); getValue("IO27"); getValue("IO28"); // dsc: allow web-name
    getValue("IO29"); getValue("IO30"); getValue("IO31"); getValue("IO32"); // dsc: allow web-name
    getValue("IO33"); getValue("IO34"); getValue("IO35"); getValue("IO36"); // dsc: allow web-name
    getValue("IO37"); getValue("IO38"); getValue("IO39"); getValue("IO40"); // dsc: allow web-name
    getValue("AD1"); getValue("AD2"); getValue("AD3"); getValue("AD4"); // dsc: allow web-name
    getValue("System_CtrVal1"); getValue("System_CtrVal2"); getValue("System_CtrVal3"); getValue("System_CtrVal4");
    getValue("System_CtrCapt1"); getValue("System_CtrCapt2"); getValue("System_CtrCapt3"); getValue("System_CtrCapt4");
    getValue("PingTime1"); getValue("PingTime2"); getValue("PingTime3"); getValue("PingTime4");
}
