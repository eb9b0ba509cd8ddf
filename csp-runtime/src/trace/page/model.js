// The trace's data, and sets of values. A set is an array of [lo, hi] ranges of BigInts.

const data = JSON.parse(document.getElementById("trace").textContent);

function toSet(ends) {
  const ranges = [];
  for (let i = 0; i < ends.length; i += 2) ranges.push([BigInt(ends[i]), BigInt(ends[i + 1])]);
  return ranges;
}

const variables = data.variables.map(([name, isDeclared, labels, domain, none]) => ({ name, isDeclared, labels, domain, none }));
const statements = data.statements.map(([text, file, line, label, loopValues]) => ({ text, file, line, label, loopValues }));

// Nodes are in the order of the search, so those below one are the `size - 1` that follow it.
const nodes = data.nodes.map(([parent, branch, derivation, objective, steps], id) => (
  { id, parent, branch: data.texts[branch], derivation, objective, steps, depth: 0, size: 1, children: [] }
));
for (const node of nodes.slice(1)) {
  node.depth = nodes[node.parent].depth + 1;
  nodes[node.parent].children.push(node.id);
}
for (const node of nodes.slice(1).reverse()) nodes[node.parent].size += node.size;

function stepOf(node, position) {
  const [kind, statement, rule, premises, conclusions] = node.steps[position];
  const text = (number) => data.texts[number];
  return {
    kind: text(kind), statement: statements[statement], rule: text(rule),
    premises: premises.map(text), conclusions: conclusions.map(text),
  };
}

function pathTo(node) {
  const path = [node];
  while (node.parent !== null) path.push(node = nodes[node.parent]);
  return path.reverse();
}

// For each variable, what has been removed once `node` has made its step `position`, and when.
function removals(node, position) {
  const byVariable = new Map();
  for (const above of pathTo(node)) {
    (above === node ? node.steps.slice(0, position + 1) : above.steps).forEach((step, index) => {
      const when = above !== node ? "gone" : index < position ? "earlier" : "removed";
      for (const [variable, ends] of step[5]) {
        if (!byVariable.has(variable)) byVariable.set(variable, []);
        byVariable.get(variable).push({ ends, when });
      }
    });
  }
  return byVariable;
}

// A variable's first domain as ranges in order, each "left" or with the time of its removal.
function segments(variable, removed) {
  const gone = removed.flatMap(({ ends, when }) => toSet(ends).map(([lo, hi]) => ({ lo, hi, when })));
  gone.sort((a, b) => (a.lo < b.lo ? -1 : 1));
  const parts = [];
  const add = (lo, hi, when) => {
    const last = parts.at(-1);
    if (lo > hi) return;
    if (last?.when === when && last.hi + 1n === lo) last.hi = hi;
    else parts.push({ lo, hi, when });
  };
  let next = 0;
  for (let [from, to] of toSet(variable.domain)) {
    for (; next < gone.length && gone[next].lo <= to; next++) {
      add(from, gone[next].lo - 1n, "left");
      add(gone[next].lo, gone[next].hi, gone[next].when);
      from = gone[next].hi + 1n;
    }
    add(from, to, "left");
  }
  return parts;
}

// Strings among `children` become text nodes, so nothing in a model is ever read as markup.
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

const byId = (id) => document.getElementById(id);
const counted = (count) => count.toLocaleString("en");

