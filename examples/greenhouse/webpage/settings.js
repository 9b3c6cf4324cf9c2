// Fills in the settings and sends them back. It sends one command for each, as a stock board expects.
/* global getValue, newAJAXCommand */

let isFilledIn = false;
let awaited = 0; // The number of the save that the board has yet to answer.

/** @param {string} id */
const field = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));
/** @param {string} id */
const tenths = (id) => Math.round(field(id).valueAsNumber * 10);
/** @param {string} id */
const minutes = (id) => field(id).valueAsNumber / 60000;
/** @param {string} id */
const text = (id) => encodeURIComponent(field(id).value);

function fillIn() {
  field("tooCold").valueAsNumber = Number(getValue("TooCold")) / 10;
  field("night").valueAsNumber = Number(getValue("NightTarget")) / 10;
  field("day").valueAsNumber = Number(getValue("DayTarget")) / 10;
  field("fan").valueAsNumber = Number(getValue("FanTarget")) / 10;
  field("tooHot").valueAsNumber = Number(getValue("TooHot")) / 10;
  field("start").valueAsNumber = Number(getValue("DayStart")) * 60000;
  field("end").valueAsNumber = Number(getValue("DayEnd")) * 60000;
  field("mailTo").value = getValue("MailTo");
  field("broker").value = getValue("Broker");
  field("user").value = getValue("BrokerUser");
  isFilledIn = true;
}

/** @param {string} message @param {boolean} isProblem */
function answer(message, isProblem) {
  field("answer").textContent = message;
  field("answer").classList.toggle("problem", isProblem);
}

function save() {
  awaited = 1 + Math.floor(Math.random() * 1000000);
  answer("Saving…", false);
  newAJAXCommand("dscript.cgi?NewTooCold=" + tenths("tooCold"));
  newAJAXCommand("dscript.cgi?NewNightTarget=" + tenths("night"));
  newAJAXCommand("dscript.cgi?NewDayTarget=" + tenths("day"));
  newAJAXCommand("dscript.cgi?NewFanTarget=" + tenths("fan"));
  newAJAXCommand("dscript.cgi?NewTooHot=" + tenths("tooHot"));
  newAJAXCommand("dscript.cgi?NewDayStart=" + minutes("start"));
  newAJAXCommand("dscript.cgi?NewDayEnd=" + minutes("end"));
  newAJAXCommand("dscript.cgi?NewMailTo=" + text("mailTo"));
  newAJAXCommand("dscript.cgi?NewBroker=" + text("broker"));
  newAJAXCommand("dscript.cgi?NewBrokerUser=" + text("user"));
  newAJAXCommand("dscript.cgi?NewBrokerPassword=" + text("brokerPassword"));
  newAJAXCommand("dscript.cgi?NewPassword=" + text("password"));
  newAJAXCommand("dscript.cgi?Save=" + awaited);
}

// A new password ends the session before the answer comes. Loading the page again asks for it.
addEventListener("dscript", () => {
  if (awaited && field("password").value && document.documentElement.hasAttribute("data-dscript-stale")) location.reload();
});

// The board's script calls this each time that it has new values.
function ajaxUpdate() {
  if (!isFilledIn) fillIn();
  if (!awaited || Number(getValue("Answered")) !== awaited) return;
  awaited = 0;
  const problem = getValue("Problem");
  answer(problem ? `Nothing was saved. ${problem}` : "Saved.", problem !== "");
}
