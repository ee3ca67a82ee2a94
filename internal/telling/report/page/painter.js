// Draws one frame of the map, from the back to the front.

const INK = "#1b2430", FAINT = "#667085", ALARM = "#dc2626";

/** @typedef {{path: number, node: number, regions: boolean}} Choices  path and node are -1 if none is chosen */

class Painter {
  /** @param {CanvasRenderingContext2D} pen @param {Model} model @param {View} view @param {Choices} choices */
  constructor(pen, model, view, choices) {
    this.pen = pen;
    this.model = model;
    this.view = view;
    this.choices = choices;
    this.box = view.visible();
    /** A typical arc's length, in pixels. */
    this.pitch = model.step * view.scale;
    this.stroke = clamp(this.pitch / 4.5, model.paths.length > 2000 ? 0.45 : model.paths.length > 50 ? 0.9 : 2, 4);
    /** @type {Box[]} what labels must not cover */
    this.taken = [];
    /** @type {Box[]} points of paths, which labels had better not cover */
    this.trail = [];
  }

  /** @param {number} v @returns {[number, number]} */
  at(v) { return [this.model.x[v] * this.view.scale + this.view.dx, this.model.y[v] * this.view.scale + this.view.dy]; }

  /** @param {number} v @returns {boolean} */
  sees(v) {
    const { x, y } = this.model, box = this.box;
    return x[v] >= box.left && x[v] <= box.right && y[v] >= box.top && y[v] <= box.bottom;
  }

  paint() {
    const { pen, model, view, choices } = this;
    pen.lineCap = pen.lineJoin = "round";
    const regions = model.cells && choices.regions && paintRegions(model, model.cells, view);
    if (regions) pen.drawImage(regions.areas, 0, 0);
    this.arcs();
    this.paths();
    if (regions) {
      pen.globalAlpha = this.pitch < 3 ? 0.85 : 0.3;
      pen.drawImage(regions.borders, 0, 0);
      pen.globalAlpha = 1;
    }
    const nodes = this.fewNodes();
    if (this.pitch > 22) {
      for (const v of nodes) {
        if (model.roles[v] & Role.onPath) this.dot(v, this.stroke * 0.7, "#fff", FAINT);
        else this.dot(v, this.stroke * 0.6, "#b6becb");
      }
    }
    const marked = model.marked.filter((v) => this.sees(v));
    this.marks(marked);
    this.labels(nodes, marked);
  }

  /** @returns {number[]} the visible nodes, or none if they are too many to tell apart */
  fewNodes() {
    const nodes = [];
    for (let v = 0; v < this.model.x.length; v++) {
      if (this.sees(v) && nodes.push(v) > 3000) return [];
    }
    return nodes;
  }

  arcs() {
    const { x, y, from, to } = this.model, { left, top, right, bottom } = this.box, visible = new Int32Array(from.length);
    let total = 0;
    for (let a = 0; a < from.length; a++) {
      const u = from[a], v = to[a];
      if ((x[u] >= left || x[v] >= left) && (x[u] <= right || x[v] <= right) && (y[u] >= top || y[v] >= top) && (y[u] <= bottom || y[v] <= bottom)) visible[total++] = a;
    }
    if (total > 30000) return this.pen.drawImage(paintArcs(this.model, visible.subarray(0, total), this.view), 0, 0);
    this.pen.strokeStyle = "#c9d0db";
    this.pen.globalAlpha = total > 5000 ? 0.65 : 1;
    this.pen.lineWidth = clamp(this.pitch / 25, total > 5000 ? 0.5 : 0.8, 1.3);
    for (let k = 0; k < total; k += 100) { // one long stroke is far slower than many short ones
      this.pen.beginPath();
      for (const a of visible.subarray(k, Math.min(k + 100, total))) {
        this.pen.moveTo(...this.at(from[a]));
        this.pen.lineTo(...this.at(to[a]));
      }
      this.pen.stroke();
    }
  }

  /** @param {Iterable<number>} nodes @param {string} colour @param {number} width */
  line(nodes, colour, width) {
    this.pen.beginPath();
    for (const v of nodes) this.pen.lineTo(...this.at(v));
    this.pen.strokeStyle = colour;
    this.pen.lineWidth = width;
    this.pen.stroke();
  }

  paths() {
    const { pen, model, box, stroke } = this, chosen = this.choices.path;
    pen.globalAlpha = chosen < 0 ? 1 : 0.28;
    model.boxes.forEach(({ left, top, right, bottom }, p) => {
      if (right >= box.left && left <= box.right && bottom >= box.top && top <= box.bottom) this.line(model.paths[p], model.colour(p), stroke);
    });
    pen.globalAlpha = 1;
    if (chosen >= 0) {
      this.line(model.paths[chosen], "#fff", stroke + 6);
      this.line(model.paths[chosen], model.colour(chosen), stroke + 2);
    }
    for (let i = 0; i < model.blocked.length; i += 2) {
      this.line(model.blocked.slice(i, i + 2), ALARM + "30", 14);
      this.line(model.blocked.slice(i, i + 2), ALARM, 4);
    }
  }

  /** @param {number} v @param {number} radius @param {string} fill @param {string} [rim] */
  dot(v, radius, fill, rim) {
    const pen = this.pen;
    pen.beginPath();
    pen.arc(...this.at(v), radius, 0, 2 * Math.PI);
    pen.fillStyle = fill;
    pen.fill();
    if (rim) {
      pen.strokeStyle = rim;
      pen.lineWidth = Math.min(radius / 2.6, 2);
      pen.stroke();
    }
  }

  /** @param {number[]} marked */
  marks(marked) {
    const { pen, model, choices } = this, crowded = marked.length > 1500;
    const radius = marked.length <= 20 ? 5.5 : Math.max(this.stroke * 1.3, 1.6);
    pen.globalAlpha = choices.path >= 0 && marked.length > 20 ? 0.35 : 1;
    for (const v of marked) {
      const roles = model.roles[v], [x, y] = this.at(v);
      if (roles & Role.blocked) {
        this.dot(v, 14, ALARM + "30");
        this.dot(v, 7, ALARM, "#fff");
      } else if (crowded && model.paths.length > 0) {
        continue;
      } else if (roles & (Role.start | Role.goal)) {
        this.dot(v, radius, roles & Role.start ? INK : "#fff", INK);
      } else {
        const r = radius * 1.2, d = radius * 0.8;
        const shape = new Path2D(roles & Role.avoided ? `M${x - d} ${y - d}l${2 * d} ${2 * d}m0 ${-2 * d}l${-2 * d} ${2 * d}` : `M${x - r} ${y}l${r} ${r}l${r} ${-r}l${-r} ${-r}z`);
        Object.assign(pen, { fillStyle: "#fff", strokeStyle: INK, lineWidth: radius / 2.6 });
        pen.fill(shape);
        pen.stroke(shape);
      }
    }
    pen.globalAlpha = 1;
    if (choices.path >= 0) model.ends(choices.path).forEach((v, end) => this.dot(v, 6, end ? "#fff" : INK, INK));
    if (choices.node >= 0) this.dot(choices.node, 12, "#2563eb22", "#2563eb");
  }

  /** Names the nodes that matter most first. @param {number[]} nodes @param {number[]} marked */
  labels(nodes, marked) {
    const { model, choices } = this, roomy = nodes.length <= 120;
    const blocked = marked.filter((v) => model.roles[v] & Role.blocked);
    const strong = new Set([choices.node, ...(choices.path >= 0 ? model.ends(choices.path) : []), ...blocked.slice(0, 40), ...(marked.length <= 16 ? marked : [])]);
    strong.delete(-1);
    for (const v of roomy ? nodes : []) {
      const [x, y] = this.at(v);
      this.taken.push({ left: x - 4, top: y - 4, right: x + 4, bottom: y + 4 });
    }
    if (nodes.length > 0) this.traceTrail();
    for (const v of strong) this.label(v, "600", INK);
    for (const onPath of roomy ? [Role.onPath, 0] : []) {
      for (const v of nodes) {
        if (!strong.has(v) && (model.roles[v] & Role.onPath) === onPath) this.label(v, "400", onPath ? "#344054" : "#8a94a6");
      }
    }
  }

  traceTrail() {
    for (const nodes of this.model.paths) {
      for (let i = 1; i < nodes.length && this.trail.length < 5000; i++) {
        if (!this.sees(nodes[i - 1]) && !this.sees(nodes[i])) continue;
        const [x0, y0] = this.at(nodes[i - 1]), [x1, y1] = this.at(nodes[i]), points = Math.min(Math.hypot(x1 - x0, y1 - y0) / 5, 200);
        for (let k = 0; k < points; k++) {
          const x = x0 + (x1 - x0) * k / points, y = y0 + (y1 - y0) * k / points;
          this.trail.push({ left: x - 2, top: y - 2, right: x + 2, bottom: y + 2 });
        }
      }
    }
  }

  /** Names a node on the free side of it that hides the least of the paths. @param {number} v @param {string} weight @param {string} colour */
  label(v, weight, colour) {
    const pen = this.pen, name = shortened(this.model.labels[v], 28), [x, y] = this.at(v);
    pen.font = `${weight} 12px system-ui, sans-serif`;
    const width = pen.measureText(name).width, gap = weight === "400" ? 8 : 11;
    /** @type {(b: Box, others: Box[]) => number} */
    const covered = (b, others) => others.filter((t) => t.left < b.right && b.left < t.right && t.top < b.bottom && b.top < t.bottom).length;
    const [box] = [[gap, -7], [-gap - width, -7], [-width / 2, -gap - 13], [-width / 2, gap], [6, -19], [6, 6], [-6 - width, -19], [-6 - width, 6]]
      .map(([dx, dy]) => ({ left: x + dx, top: y + dy, right: x + dx + width, bottom: y + dy + 13 }))
      .filter((b) => b.left > 0 && b.right < this.view.width && !covered(b, this.taken))
      .sort((a, b) => covered(a, this.trail) - covered(b, this.trail));
    if (!box) return;
    this.taken.push(box);
    Object.assign(pen, { strokeStyle: "#fff", lineWidth: 3.5, fillStyle: colour });
    pen.strokeText(name, box.left, box.bottom - 2);
    pen.fillText(name, box.left, box.bottom - 2);
  }
}
