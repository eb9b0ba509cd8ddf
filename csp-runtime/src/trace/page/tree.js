// The collapsible tree. Only the rows in view are in the document.

const ROW_HEIGHT = 26;
const INDENT = 14;

const tree = {
  box: byId("tree"),
  collapsed: new Set(),
  // The nodes that no collapsed node hides.
  listed: [],

  list() {
    this.listed = [];
    for (let id = 0; id < nodes.length; id += this.collapsed.has(id) ? nodes[id].size : 1) this.listed.push(nodes[id]);
    byId("rows").style.height = `${this.listed.length * ROW_HEIGHT}px`;
  },

  draw() {
    const first = Math.max(0, Math.floor(this.box.scrollTop / ROW_HEIGHT) - 4);
    const shown = this.listed.slice(first, first + Math.ceil(this.box.clientHeight / ROW_HEIGHT) + 8);
    // Deep in a tree, the indentation that all these rows share is left out.
    const depths = shown.map((node) => node.depth);
    const room = Math.floor(this.box.clientWidth / 2 / INDENT);
    const shared = Math.max(0, Math.min(Math.min(...depths), Math.max(...depths) - room));
    byId("rows").replaceChildren(...shown.map((node, index) => this.row(node, first + index, node.depth - shared)));
  },

  row(node, position, indent) {
    const isCollapsed = this.collapsed.has(node.id);
    const row = element("div", "row",
      element("span", "toggle"), element("span", `mark ${node.derivation}`), element("span", "branch", node.branch));
    if (isCollapsed) row.append(element("span", "aside", `${counted(node.size - 1)} below`));
    if (node.derivation !== "stabilizing") {
      row.append(element("span", `aside ${node.derivation}`, node.objective === null ? node.derivation : `objective ${node.objective}`));
    }
    Object.assign(row, { id: `node-${node.id}`, role: "treeitem", ariaLevel: node.depth + 1, ariaSelected: node === selected });
    if (node.children.length > 0) row.ariaExpanded = !isCollapsed;
    row.dataset.node = node.id;
    row.style.top = `${position * ROW_HEIGHT}px`;
    row.style.setProperty("--indent", `${indent * INDENT}px`);
    return row;
  },

  reveal(node) {
    const opened = pathTo(node).slice(0, -1).filter((above) => this.collapsed.delete(above.id));
    if (opened.length > 0) this.list();
    const top = this.listed.indexOf(node) * ROW_HEIGHT;
    const { scrollTop, clientHeight } = this.box;
    const nearest = Math.min(top, Math.max(scrollTop, top + ROW_HEIGHT - clientHeight));
    // A jump lands in the middle, where the rows around it show.
    const middle = ROW_HEIGHT * Math.round((top - clientHeight / 2) / ROW_HEIGHT);
    this.box.scrollTop = Math.abs(nearest - scrollTop) > ROW_HEIGHT ? middle : nearest;
    this.box.setAttribute("aria-activedescendant", `node-${node.id}`);
    this.draw();
  },

  toggle(node) {
    if (node.children.length > 0 && !this.collapsed.delete(node.id)) this.collapsed.add(node.id);
    this.list();
    select(node);
  },

  collapseAll(collapse) {
    this.collapsed = new Set(nodes.filter((node) => collapse && node.depth > 0 && node.size > 1).map((node) => node.id));
    this.list();
    select(collapse ? pathTo(selected).slice(0, 2).pop() : selected);
  },

  move(rows) {
    select(this.listed[Math.max(0, Math.min(this.listed.length - 1, this.listed.indexOf(selected) + rows))]);
  },

  keys() {
    const page = Math.floor(this.box.clientHeight / ROW_HEIGHT);
    const isOpen = selected.children.length > 0 && !this.collapsed.has(selected.id);
    return {
      ArrowDown: () => this.move(1),
      ArrowUp: () => this.move(-1),
      PageDown: () => this.move(page),
      PageUp: () => this.move(-page),
      Home: () => this.move(-Infinity),
      End: () => this.move(Infinity),
      ArrowLeft: () => (isOpen ? this.toggle(selected) : select(nodes[selected.parent ?? 0])),
      ArrowRight: () => (isOpen ? this.move(1) : this.toggle(selected)),
      Enter: () => this.toggle(selected),
      " ": () => this.toggle(selected),
    };
  },
};

