/** An element. Strings among its children become text, never markup. */
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** A worker with a solver of its own. `hear` gets `{ draft }`, `{ answer }` or `{ error }`. */
export function solver(hear) {
  const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  worker.onmessage = ({ data }) => hear(data);
  worker.onerror = (event) => hear({ error: event.message ?? "The solver could not be loaded." });
  return worker;
}
