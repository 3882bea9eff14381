// The printer's lamp, button and conditions, and what it has just done.
import { changeState } from "./api.js";
import { find, make, showNotice } from "./dom.js";

/** @typedef {import("./api.js").State} State */

const CONDITIONS = {
  paper: ["ok", "near-end", "out"],
  cover: ["closed", "open"],
  drawer: ["closed", "open"],
  head: ["ok", "hot", "missing"],
  cutter: ["ok", "jammed"],
  voltage: ["ok", "high"],
};
const MOST_ACTIVITY = 100;
const BLINK_MS = 250;

let lampPattern = "off";
// Changes go one after another, or a button's release could overtake its press.
let changing = Promise.resolve();

/** @param {State} changes */
function change(changes) {
  changing = changing.then(() => changeState(changes)).then(showState, showNotice);
}

/** @param {State} state */
export function showState(state) {
  const roll = find("roll", "input");
  for (const input of find("switches", "div").querySelectorAll("input")) {
    input.checked = state[input.name] === input.value;
  }
  if (document.activeElement !== roll) roll.value = String(state.roll_mm ?? "");
  Object.assign(find("online", "span"), state.online ? { textContent: "Online", className: "" } : { textContent: "Offline", className: "offline" });
  lampPattern = String(state.lamp);
  Object.assign(find("lamp", "span"), { ariaLabel: `Lamp: ${lampPattern}`, title: `Lamp: ${lampPattern}` });
}

/** "blink-3" is three flashes and a pause. */
function drawLamp() {
  const tick = Math.floor(Date.now() / BLINK_MS);
  const flashes = Number(lampPattern.split("-")[1]) || Infinity;
  const steady = !lampPattern.startsWith("blink") || matchMedia("(prefers-reduced-motion)").matches;
  const lit = steady ? lampPattern !== "off" : tick % 2 === 0 && tick % (2 * flashes + 6) < 2 * flashes;
  find("lamp", "span").classList.toggle("lit", lit);
}

/** @param {Record<string, string>} event a line of the status log */
export function showActivity(event) {
  /** @type {Record<string, string>} */
  const details = {
    reply: `${event.hex} to ${event.to}: ${event.meaning}`,
    pulse: `drawer pin ${event.pin}, ${event.on_ms} ms`,
    beep: `${event.count} × ${event.duration_ms} ms`,
    cut: event.mode,
    state: `${event.key} is ${event.value}`,
    warning: event.message,
  };
  if (!(event.event in details)) return;
  const activity = find("activity", "ol");
  activity.prepend(make("li", {}, make("b", {}, event.event), details[event.event]));
  activity.children[MOST_ACTIVITY]?.remove();
}

/**
 * @param {string} key
 * @param {string[]} values
 */
function makeSwitch(key, values) {
  const choices = values.map((value) =>
    make("label", {}, make("input", { type: "radio", name: key, value, onchange: () => change({ [key]: value }) }), value),
  );
  return make("fieldset", { className: "control" }, make("legend", { className: "label" }, key), make("div", { className: "choices" }, ...choices));
}

function startFeedButton() {
  const button = find("feed", "button");
  let down = false;
  /** @param {boolean} pressed */
  const press = (pressed) => {
    if (pressed !== down) change({ button: pressed ? "down" : "up" });
    down = pressed;
  };
  button.addEventListener("pointerdown", () => press(true));
  for (const name of ["pointerup", "pointerleave", "pointercancel", "blur"]) {
    button.addEventListener(name, () => press(false));
  }
  // A click with no pointer comes from the keyboard. It holds the button long enough for a line.
  button.addEventListener("click", (event) => {
    if (event.detail) return;
    press(true);
    setTimeout(() => press(false), 80);
  });
}

export function startPanel() {
  const roll = find("roll", "input");
  find("switches", "div").append(...Object.entries(CONDITIONS).map(([key, values]) => makeSwitch(key, values)));
  roll.addEventListener("change", () => change({ roll_mm: roll.value ? Number(roll.value) : null }));
  startFeedButton();
  setInterval(drawLamp, BLINK_MS / 5);
}
