import { element, solver } from "./shared.js";

const DAYS = [...Array(28).keys()];
const [names, grid, status, seconds, planButton, stopButton, figures, broken] = [
  "names", "grid", "status", "seconds", "plan", "stop", "figures", "broken",
].map((id) => document.getElementById(id));

/** For each row, the days that its nurse would like off. */
const wishes = [];
let nurses = [];
let worker;
/** The last roster, and how many there have been. */
let latest;
let count = 0;

export function startRoster() {
  names.oninput = layOut;
  planButton.onclick = plan;
  stopButton.onclick = () => end("Stopped.");
  layOut();
}

function layOut() {
  const listed = names.value.split(",").map((name) => name.trim()).filter(Boolean);
  // At first each would like one weekend and three other days.
  const usual = (row) => [7 * (row % 4) + 5, 7 * (row % 4) + 6, ...[1, 2, 3].map((k) => (row * (4 * k + 1) + 9 * k) % DAYS.length)];
  nurses = listed.map((name, row) => ({ name, wishes: (wishes[row] ??= new Set(usual(row))) }));
  const heads = DAYS.map((day) => element("th", { className: day % 7 < 5 ? "" : "weekend" }, String(day)));
  const rows = nurses.map((nurse) =>
    element("tr", {}, element("th", { scope: "row" }, nurse.name), ...DAYS.map((day) => element("td", {}, cell(nurse, day)))),
  );
  grid.replaceChildren(element("thead", {}, element("tr", {}, element("td", {}), ...heads)), element("tbody", {}, ...rows));
  clear();
}

function cell({ name, wishes }, day) {
  const button = element("button", { type: "button", title: `${name}, day ${day}`, ariaPressed: wishes.has(day) });
  button.onclick = () => {
    if (!wishes.delete(day)) wishes.add(day);
    button.ariaPressed = wishes.has(day);
    if (worker || latest) plan();
  };
  return button;
}

function clear() {
  [latest, count] = [undefined, 0];
  end("");
}

function plan() {
  clear();
  const own = solver(({ draft, answer, error }) => {
    if (own !== worker) return;
    if (error) return end(error);
    if (answer) return end(`${answer.is_optimal ? "Proved the best" : "The time is up"} after ${answer.seconds.toFixed(1)} s.`);
    [latest, count] = [draft, count + 1];
    // The first rosters come faster than the screen can show them.
    requestAnimationFrame(draw);
  });
  worker = own;
  const ward = nurses.map(({ name, wishes }) => ({ name, wishes: [...wishes] }));
  worker.postMessage({ call: "plan", request: { nurses: ward, seconds: Number(seconds.value) } });
  [status.value, stopButton.disabled] = ["Searching…", false];
}

/** A worker hears no message while it solves, so it is stopped from outside. Its last roster is already here. */
function end(message) {
  worker?.terminate();
  [worker, status.value, stopButton.disabled] = [undefined, message, true];
  draw();
}

let drawn;

function draw() {
  if (drawn === latest) return;
  drawn = latest;
  grid.querySelectorAll("button").forEach((button, at) => {
    const shift = latest?.shifts[Math.floor(at / DAYS.length)][at % DAYS.length] ?? "Off";
    [button.className, button.textContent] = [shift, shift === "Off" ? "" : shift[0]];
  });
  const [penalty, nights, shifts] = latest?.objective ?? [];
  const shown = latest ? { Roster: count, Penalty: penalty, "Most nights": nights, "Most shifts": shifts } : {};
  figures.replaceChildren(
    ...Object.entries(shown).map(([name, value]) => element("div", {}, element("dt", {}, name), element("dd", {}, String(value)))),
  );
  broken.replaceChildren(
    ...(latest?.broken ?? []).map(([weight, label]) => element("li", {}, element("b", {}, String(weight)), ` Not met: ${label}`)),
  );
}
