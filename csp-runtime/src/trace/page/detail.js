// The selected node: its steps, and the domains after the current one.

// The most that is in the document at a time.
const MOST_STEPS = 200;
const MOST_FACTS = 40;
const MOST_VARIABLES = 200;
const MOST_CHIPS = 40;

const ENDINGS = {
  successful: "Every variable has one value: a solution.",
  failed: "No solution is left here, so the search goes back.",
  stabilizing: "No rule removes anything more, so the node is split.",
  unfinished: "The trace is cut here.",
};

const detail = {
  // The current step. One past the last stands for the end of the derivation.
  position: 0,

  show(position) {
    const count = selected.steps.length;
    this.position = Math.max(0, Math.min(count, position));
    byId("position").textContent = this.position < count ? `step ${this.position + 1} of ${count}` : `${counted(count)} step${count === 1 ? "" : "s"}`;
    byId("previous-step").disabled = this.position === 0 && selected.id === 0;
    byId("next-step").disabled = this.position === count && selected === nodes.at(-1);
    this.drawSteps();
    this.drawDomains();
  },

  drawSteps() {
    const count = selected.steps.length;
    const first = Math.max(0, Math.min(this.position - MOST_STEPS / 2, count - MOST_STEPS));
    const end = Math.min(count, first + MOST_STEPS);
    const items = [];
    if (first > 0) items.push(this.more(first - 1, `${counted(first)} earlier steps`));
    for (let position = first; position < end; position++) items.push(this.step(position));
    if (end < count) items.push(this.more(end, `${counted(count - end)} later steps`));
    items.push(this.ending());
    byId("steps").replaceChildren(...items);
    byId("steps").setAttribute("aria-activedescendant", `step-${this.position}`);
    scrollWithin(byId("steps"), byId(`step-${this.position}`));
  },

  option(position, className, ...children) {
    const option = element("div", className, ...children);
    option.dataset.step = position;
    return Object.assign(option, { id: `step-${position}`, role: "option", ariaSelected: position === this.position });
  },

  more(position, text) {
    return this.option(position, "step", element("span", "number", "\u22ef"), element("span", "author", text));
  },

  step(position) {
    const { kind, statement, rule, premises, conclusions } = stepOf(selected, position);
    const listed = (facts) => facts.slice(0, MOST_FACTS).join(", ") + (facts.length > MOST_FACTS ? ` and ${facts.length - MOST_FACTS} more` : "");
    const inference = element("div", "inference", element("span", `conclusions${conclusions[0] === "false" ? " failed" : ""}`, listed(conclusions)));
    if (premises.length > 0) inference.prepend(listed(premises), element("span", "arrow", " \u21d2 "));
    const author = element("div", "author");
    if (kind !== "reduction") author.append(element("span", "tag", kind));
    if (rule) author.append(element("span", "label", "rule ", element("code", "", rule)));
    if (statement) {
      if (statement.label) author.append(element("span", "label", statement.label));
      author.append(element("code", "", statement.text));
      const place = element("span", "", [`line ${statement.line}`, ...statement.loopValues].join(" \u00b7 "));
      author.append(" ", Object.assign(place, { title: statement.file }));
    }
    return this.option(position, "step", element("span", "number", `${position + 1}`), inference, author);
  },

  ending() {
    const { derivation, objective, steps } = selected;
    const title = derivation[0].toUpperCase() + derivation.slice(1) + (objective === null ? "" : `, with objective ${objective}`);
    return this.option(steps.length, `step ending ${derivation}`,
      element("span", `mark ${derivation}`), element("div", "inference", title), element("div", "author", ENDINGS[derivation]));
  },

  drawDomains() {
    const removed = removals(selected, this.position);
    const filter = byId("filter").value;
    const matching = [...variables.keys()].filter((id) => variables[id].name.includes(filter));
    // Where there are too many, those that changed last are kept.
    const age = (id) => ({ removed: 0, earlier: 1 })[removed.get(id)?.at(-1).when] ?? 2;
    const shown = [0, 1, 2].flatMap((wanted) => matching.filter((id) => age(id) === wanted)).slice(0, MOST_VARIABLES).sort((a, b) => a - b);
    const group = (isDeclared) => {
      const ids = shown.filter((id) => variables[id].isDeclared === isDeclared);
      const rows = element("div", "", ...ids.map((id) => this.variable(variables[id], removed.get(id) ?? [], age(id) === 0)));
      rows.style.setProperty("--name-width", `${Math.max(0, ...ids.map((id) => variables[id].name.length)) + 0.5}ch`);
      if (!isDeclared && ids.length > 0) rows.prepend(element("h3", "", "Subexpressions"));
      return rows;
    };
    byId("domains").replaceChildren(group(true), group(false));
    const hidden = matching.length - shown.length;
    if (hidden > 0) byId("domains").append(element("p", "note", `${counted(hidden)} more. Filter by name to see them.`));
    scrollWithin(byId("domains"), byId("domains").querySelector(".touched"));
  },

  // A small domain gets a chip for each value, and a large one for each range.
  variable(variable, removed, isTouched) {
    const size = (parts) => parts.reduce((sum, { lo, hi }) => sum + hi - lo + 1n, 0n);
    let parts = segments(variable, removed);
    const isFixed = size(parts.filter((part) => part.when === "left")) === 1n;
    if (size(parts) <= (variable.labels.length > 0 ? MOST_CHIPS : 16)) {
      parts = parts.flatMap(({ lo, hi, when }) => Array.from({ length: Number(hi - lo) + 1 }, (_, i) => ({ lo: lo + BigInt(i), hi: lo + BigInt(i), when })));
    }
    for (const old of ["gone", "earlier"]) if (parts.length > MOST_CHIPS) parts = parts.filter((part) => part.when !== old);
    const value = (number) => (`${number}` === variable.none ? "None" : (variable.labels[number] ?? `${number}`));
    const chips = parts.slice(0, MOST_CHIPS).map(({ lo, hi, when }) => (
      element(when === "left" ? "span" : "s", `chip ${when}${isFixed && when === "left" ? " fixed" : ""}`, lo === hi ? value(lo) : `${value(lo)}..=${value(hi)}`)
    ));
    if (parts.length > MOST_CHIPS) chips.push(element("span", "aside", `${counted(parts.length - MOST_CHIPS)} more`));
    return element("div", `variable${isTouched ? " touched" : ""}`, element("span", "name", variable.name), element("span", "chips", ...chips));
  },

  keys() {
    return {
      ArrowDown: () => this.show(this.position + 1),
      ArrowUp: () => this.show(this.position - 1),
      Home: () => this.show(0),
      End: () => this.show(Infinity),
    };
  },
};

// `scrollIntoView` would also scroll a page that embeds this one.
function scrollWithin(box, item) {
  if (!item) return;
  const [outer, inner] = [box, item].map((part) => part.getBoundingClientRect());
  box.scrollTop += Math.min(inner.top - outer.top, Math.max(0, inner.bottom - outer.bottom));
}

