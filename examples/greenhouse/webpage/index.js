// Shows the live values and draws the chart.
/* global getValue */

const UNKNOWN = -2147483648; // The program's MathNotANumber.

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @param {number} tenths */
const degrees = (tenths) => (tenths === UNKNOWN ? "–" : `${(tenths / 10).toFixed(1)} °C`);

/** @param {string} id @param {string} text */
function show(id, text) {
  const element = byId(id);
  if (element.textContent !== text) element.textContent = text;
  element.classList.toggle("on", text === "On");
}

/** @param {number[]} points The first `count` are in use, the oldest first. @param {number} count */
function drawChart(points, count) {
  const chart = byId("chart");
  const known = points.slice(0, count).filter((tenths) => tenths !== UNKNOWN);
  const [least, most] = known.length ? [Math.min(...known), Math.max(...known)] : [100, 200];
  const step = most - least > 300 ? 100 : 50;
  const [low, high] = [Math.floor(least / step) * step, (Math.floor(most / step) + 1) * step];
  const [left, right, top, bottom] = [36, chart.clientWidth - 4, 8, chart.clientHeight - 24];
  const x = (/** @type {number} */ age) => right - (age / (points.length - 1)) * (right - left);
  const y = (/** @type {number} */ tenths) => bottom - ((tenths - low) / (high - low)) * (bottom - top);

  let grid = "";
  for (let tenths = low; tenths <= high; tenths += step) {
    grid += `<line x1="${left}" x2="${right}" y1="${y(tenths)}" y2="${y(tenths)}"/>`;
    grid += `<text x="${left - 6}" y="${y(tenths) + 4}" text-anchor="end">${tenths / 10}°</text>`;
  }
  grid += `<text x="${left}" y="${bottom + 20}">24 h ago</text>`;
  grid += `<text x="${(left + right) / 2}" y="${bottom + 20}" text-anchor="middle">12 h ago</text>`;
  grid += `<text x="${right}" y="${bottom + 20}" text-anchor="end">Now</text>`;

  // The line has a gap where the sensor had failed. "h0" makes a lone point show as a dot.
  let line = "";
  for (let i = 0; i < count; i++) {
    if (points[i] === UNKNOWN) continue;
    const place = `${x(count - 1 - i)} ${y(points[i])}`;
    line += i === 0 || points[i - 1] === UNKNOWN ? `M${place}h0` : `L${place}`;
  }
  chart.innerHTML = `${grid}<path d="${line}"/>`;
  chart.ariaLabel = known.length ? `From ${degrees(least)} to ${degrees(most)}` : "No readings yet";
}

// The board's script calls this each time that it has new values.
function ajaxUpdate() {
  show("temperature", degrees(Number(getValue("Temperature"))));
  show("target", degrees(Number(getValue("Target"))));
  show("heater", getValue("Heater") === "1" ? "On" : "Off");
  show("fan", getValue("Fan") === "1" ? "On" : "Off");
  show("problems", [
    getValue("Alarm"),
    getValue("LocalTime") === "0" && "The clock is not set, so the night target applies.",
    getValue("MailResult") !== "0" && "The last mail could not be sent.",
    getValue("MqttResult") !== "0" && "The MQTT broker did not take the last message.",
  ].filter(Boolean).join("\n"));
  drawChart(getValue("Chart").split(",").map(Number), Number(getValue("ChartCount")));
}
