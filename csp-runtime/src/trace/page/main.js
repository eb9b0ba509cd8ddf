// The header, the selection, and what the mouse and the keys do.

let selected = nodes[0];

// A node opens at the end of its derivation, unless a step is given.
function select(node, position = Infinity) {
  selected = node;
  tree.reveal(node);
  map.point(node);
  detail.show(position);
}

// Stepping runs on through the nodes, in the order of the search.
function advance(by) {
  const position = detail.position + by;
  if (position >= 0 && position <= selected.steps.length) detail.show(position);
  else if (nodes[selected.id + by]) select(nodes[selected.id + by], by > 0 ? 0 : Infinity);
}

const solutions = nodes.filter((node) => node.derivation === "successful");

function nextSolution() {
  select(solutions.find((node) => node.id > selected.id) ?? solutions[0] ?? selected);
}

function drawHeader() {
  document.title = `${data.model}: search trace`;
  byId("model").textContent = data.model;
  Object.assign(byId("cut"), { textContent: data.cut ? `${data.cut}.` : "", hidden: !data.cut });
  byId("counts").append(element("li", "", element("b", "", counted(nodes.length)), nodes.length === 1 ? "node" : "nodes"));
  for (const derivation of ["stabilizing", "failed", "successful"]) {
    const count = nodes.filter((node) => node.derivation === derivation).length;
    byId("counts").append(element("li", "", element("span", `mark ${derivation}`), element("b", "", counted(count)), derivation));
  }
  byId("next-solution").disabled = solutions.length === 0;
}

function listen() {
  const on = (id, type, listener) => byId(id).addEventListener(type, listener);
  on("tree", "scroll", () => tree.draw());
  on("tree", "click", ({ target }) => {
    const node = nodes[target.closest(".row")?.dataset.node];
    if (node && target.matches(".toggle")) tree.toggle(node);
    else if (node) select(node);
  });
  on("steps", "click", ({ target }) => target.closest(".step") && detail.show(Number(target.closest(".step").dataset.step)));
  on("map", "click", (event) => select(map.nearest(event.offsetX, event.offsetY)));
  on("collapse-all", "click", () => tree.collapseAll(true));
  on("expand-all", "click", () => tree.collapseAll(false));
  on("previous-step", "click", () => advance(-1));
  on("next-step", "click", () => advance(1));
  on("next-solution", "click", nextSolution);
  on("filter", "input", () => detail.drawDomains());
  addEventListener("keydown", (event) => {
    const { target, key } = event;
    const isPress = target.tagName === "BUTTON" && (key === "Enter" || key === " ");
    if (isPress || target.id === "filter" || event.ctrlKey || event.metaKey || event.altKey) return;
    const own = target.id === "steps" ? detail.keys() : target.id === "domains" ? {} : tree.keys();
    const action = own[key] ?? { n: () => advance(1), p: () => advance(-1), s: nextSolution }[key.toLowerCase()];
    if (!action) return;
    event.preventDefault();
    action();
  });
  const redraw = () => {
    map.draw();
    map.point(selected);
    tree.draw();
  };
  addEventListener("resize", redraw);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw);
}

drawHeader();
if (selected) {
  tree.list();
  map.draw();
  select(selected);
  listen();
}
