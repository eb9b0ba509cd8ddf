// The whole tree at a glance, with the path to the selected node drawn over it.

const map = {
  points: [],
  radius: 0,

  // Leaves are evenly spaced, and a split node is midway between its first and last child.
  layOut() {
    const { clientWidth: width, clientHeight: height } = byId("map");
    const leaves = nodes.filter((node) => node.size === 1);
    const deepest = nodes.reduce((depth, node) => Math.max(depth, node.depth), 1);
    const gap = Math.min(90, (width - 32) / leaves.length);
    const rise = Math.min(48, (height - 28) / deepest);
    this.points = nodes.map((node) => ({ x: 0, y: (height - rise * deepest) / 2 + rise * node.depth }));
    leaves.forEach((leaf, index) => { this.points[leaf.id].x = width / 2 + gap * (index - (leaves.length - 1) / 2); });
    for (const { id, children } of nodes.filter((node) => node.size > 1).reverse()) {
      this.points[id].x = (this.points[children[0]].x + this.points[children.at(-1)].x) / 2;
    }
    this.radius = Math.max(0.7, Math.min(4, gap / 2.5, rise / 2.5));
  },

  // A cleared canvas, and the page's colours.
  begin(id) {
    const canvas = byId(id);
    canvas.width = canvas.clientWidth * devicePixelRatio;
    canvas.height = canvas.clientHeight * devicePixelRatio;
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    const style = getComputedStyle(canvas);
    return [pen, (name) => style.getPropertyValue(`--${name}`)];
  },

  edges(pen, below) {
    for (const node of below) {
      const [from, to] = [this.points[node.parent], this.points[node.id]];
      pen.beginPath();
      pen.moveTo(from.x, from.y);
      pen.lineTo(to.x, to.y);
      pen.stroke();
    }
  },

  mark(pen, node, radius) {
    const { x, y } = this.points[node.id];
    pen.beginPath();
    if (node.derivation === "failed") pen.rect(x - radius, y - radius, 2 * radius, 2 * radius);
    else if (node.derivation !== "successful") pen.arc(x, y, radius, 0, 2 * Math.PI);
    else for (const [dx, dy] of [[0, -1], [1, 0], [0, 1], [-1, 0]]) pen.lineTo(x + dx * (radius + 2), y + dy * (radius + 2));
    pen.fill();
  },

  draw() {
    this.layOut();
    const [pen, colour] = this.begin("map-tree");
    Object.assign(pen, { strokeStyle: colour("edge"), lineWidth: Math.min(1, this.radius / 2) });
    this.edges(pen, nodes.slice(1));
    for (const derivation of ["stabilizing", "failed", "unfinished", "successful"]) {
      pen.fillStyle = colour(derivation);
      for (const node of nodes) if (node.derivation === derivation) this.mark(pen, node, this.radius);
    }
  },

  point(node) {
    const [pen, colour] = this.begin("map-path");
    const { x, y } = this.points[node.id];
    Object.assign(pen, { strokeStyle: colour("accent"), fillStyle: colour("panel"), lineWidth: 2, lineCap: "round" });
    this.edges(pen, pathTo(node).slice(1));
    pen.beginPath();
    pen.arc(x, y, 9, 0, 2 * Math.PI);
    pen.fill();
    pen.stroke();
    pen.fillStyle = colour(node.derivation);
    this.mark(pen, node, 4);
  },

  nearest(x, y) {
    const distance = (node) => Math.hypot(this.points[node.id].x - x, this.points[node.id].y - y);
    return nodes.reduce((best, node) => (distance(node) < distance(best) ? node : best));
  },
};

