import { element, solver } from "./shared.js";

const HINT = "Click an option to choose it, and again to take it back. Point at a grey one to see why it is ruled out.";
const [panel, groups, budget, why, left] = ["configurator", "groups", "budget", "why", "left"].map((id) =>
  document.getElementById(id),
);

let worker;
let chosen = {};
let view;
/** The requests that have no answer yet. */
let pending = 0;

export function startConfigurator(onReady) {
  worker = solver(({ answer, error }) => {
    pending -= 1;
    panel.ariaBusy = pending > 0;
    if (error) return why.replaceChildren(element("p", {}, error));
    if (!view) {
      groups.append(...answer.groups.map(row));
      onReady();
    }
    view = answer;
    draw();
  });
  budget.oninput = ask;
  document.getElementById("reset").onclick = () => {
    [chosen, budget.value] = [{}, ""];
    ask();
  };
  ask();
}

function ask() {
  const most = Math.min(Math.max(Math.floor(budget.valueAsNumber), 0), 2 ** 32 - 1);
  worker.postMessage({ call: "configure", request: { chosen, budget: Number.isNaN(most) ? null : most } });
  pending += 1;
  panel.ariaBusy = true;
}

/** The buttons are made once, so that the focus stays where it is. */
function row({ name: group, options }, position) {
  const buttons = options.map(({ name }, at) => {
    const reason = () => view.groups[position].options[at].reason;
    const explain = () => reason() && show(`${group}: ${name} is ruled out`, reason());
    const onclick = () => {
      if (chosen[group] === name) delete chosen[group];
      else if (reason()) return explain();
      else chosen[group] = name;
      ask();
    };
    return element("button", { type: "button", name: group, value: name, onclick, onmouseenter: explain, onfocus: explain }, name);
  });
  return element("div", { className: "group", role: "group", ariaLabel: group }, element("span", {}, group), ...buttons);
}

function draw() {
  view.groups.forEach(({ name: group, options }, position) => {
    const isForced = options.filter((option) => !option.reason).length === 1;
    groups.children[position].querySelectorAll("button").forEach((button, at) => {
      const { name, reason } = options[at];
      button.ariaPressed = chosen[group] === name;
      button.ariaDisabled = Boolean(reason) && chosen[group] !== name;
      button.classList.toggle("forced", isForced && !reason);
    });
  });
  const [least, most] = view.prices ?? [];
  const bicycles = view.count === 1 ? "1 bicycle" : `${view.count} bicycles`;
  left.value = view.count === 0 ? "No bicycle" : `${bicycles}, ${least === most ? `at ${least}` : `from ${least} to ${most}`}`;
  if (view.reason) show("No bicycle is left", view.reason);
  else why.replaceChildren(element("p", {}, HINT));
}

function show(title, { rules, choices }) {
  const list = (className, heading, items) =>
    items.length ? [element("p", {}, heading), element("ul", { className }, ...items.map((it) => element("li", {}, it)))] : [];
  why.replaceChildren(element("h3", {}, title), ...list("choices", "You chose", choices), ...list("rules", "The rules say", rules));
}
