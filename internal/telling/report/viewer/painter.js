// Draws one frame of the map, from the back to the front.

/**
 * @typedef {{path: number, link: number, node: number, arcs: number[], layers: Record<Layer, boolean>}} Choices  -1
 *   where none is chosen
 */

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
    this.stroke = clamp(
      this.pitch / 4.5,
      model.paths.length > 2000 ? 0.45 : model.paths.length > 50 ? 0.9 : model.paths.length > 12 ? 2 : 3,
      4,
    );
  }

  /** @param {number} v @returns {[number, number]} */
  at(v) {
    return [this.model.x[v] * this.view.scale + this.view.dx, this.model.y[v] * this.view.scale + this.view.dy];
  }

  /** @param {number} v @returns {boolean} */
  sees(v) {
    const { x, y } = this.model,
      box = this.box;
    return x[v] >= box.left && x[v] <= box.right && y[v] >= box.top && y[v] <= box.bottom;
  }

  paint() {
    const { pen, model, view, choices } = this,
      { layers } = choices;
    pen.fillStyle = "#fff";
    pen.fillRect(0, 0, view.width, view.height);
    pen.lineCap = pen.lineJoin = "round";
    const regions = model.cells && layers.regions && paintRegions(model, model.cells, view);
    if (regions) pen.drawImage(regions.areas, 0, 0);
    if (layers.network) this.arcs();
    if (layers.network && layers.ways) this.arrows();
    if (layers.shared)
      for (const course of model.shared) this.line(course, CAUTION, this.stroke + (layers.load ? 14 : 11));
    if (layers.load) this.loads();
    this.earlier();
    if (layers.paths) this.paths();
    this.closures();
    this.highlights();
    if (regions) {
      pen.globalAlpha = this.pitch < 3 ? 0.85 : 0.3;
      pen.drawImage(regions.borders, 0, 0);
      pen.globalAlpha = 1;
    }
    const nodes = this.fewNodes();
    for (const v of this.pitch > 22 ? nodes : []) {
      if (model.roles[v] & Role.onPath) this.dot(v, this.stroke * 0.7, "#fff", FAINT);
      else if (layers.network) this.dot(v, this.stroke * 0.6, "#b6becb");
    }
    const shown = Role.blocked | (layers.shared ? Role.shared : 0) | (layers.ends ? MARKED & ~Role.shared : 0);
    const marked = model.marked.filter((v) => model.roles[v] & shown && this.sees(v));
    this.marks(marked);
    if (layers.names) new Labeller(this).paint(nodes, marked);
    pen.canvas.dataset.scale = model.scale ? paintScaleBar(pen, model.scale, view) : "";
  }

  /** @returns {number[]} the visible nodes, or none if they are too many to tell apart */
  fewNodes() {
    const nodes = [];
    for (let v = 0; v < this.model.x.length; v++) {
      if (this.sees(v) && this.model.isNode(v) && nodes.push(v) > 3000) return [];
    }
    return nodes;
  }

  arcs() {
    const { x, y, from, to } = this.model,
      { left, top, right, bottom } = this.box,
      visible = new Int32Array(from.length);
    let total = 0;
    for (let a = 0; a < from.length; a++) {
      const u = from[a],
        v = to[a];
      if (
        (x[u] >= left || x[v] >= left) &&
        (x[u] <= right || x[v] <= right) &&
        (y[u] >= top || y[v] >= top) &&
        (y[u] <= bottom || y[v] <= bottom)
      )
        visible[total++] = a;
    }
    if (total > 30000) return this.pen.drawImage(paintArcs(this.model, visible.subarray(0, total), this.view), 0, 0);
    // Many pieces of real shapes make thin streets, while many straight arcs make a grey area.
    const dense = total > 5000 && !this.model.curved;
    this.pen.strokeStyle = dense ? "#cdd3dd" : this.model.curved ? "#aeb8c7" : "#c3cbd7";
    this.pen.lineWidth = clamp(this.pitch / 25, dense ? 0.5 : 0.8, 1.3);
    for (let k = 0; k < total; k += 100) {
      // one long stroke is far slower than many short ones
      this.pen.beginPath();
      for (const a of visible.subarray(k, Math.min(k + 100, total))) {
        this.pen.moveTo(...this.at(from[a]));
        this.pen.lineTo(...this.at(to[a]));
      }
      this.pen.stroke();
    }
  }

  /** Marks the direction of the one-way arcs that are long enough on the screen. */
  arrows() {
    const { pen, model } = this;
    pen.beginPath();
    for (const arc of model.arcs.oneWay()) {
      const [u, v] = model.arcs.ends(arc),
        length = this.view.scale * (Math.abs(model.x[u] - model.x[v]) + Math.abs(model.y[u] - model.y[v]));
      if (length < 26 || !(this.sees(u) || this.sees(v))) continue;
      const course = model.arcs.course(arc);
      const { x, y, angle } = this.middleOf(model.arcs.leadsForwards(arc) ? course : course.reverse());
      pen.moveTo(x, y);
      for (const side of [-0.45, 0.45]) pen.lineTo(x - 8 * Math.cos(angle + side), y - 8 * Math.sin(angle + side));
      pen.closePath();
    }
    pen.fillStyle = ARROW;
    pen.fill();
  }

  /** @param {Int32Array} course @returns {{x: number, y: number, angle: number}} halfway along its middle piece */
  middleOf(course) {
    const half = course.length >> 1,
      [x0, y0] = this.at(course[half - 1]),
      [x1, y1] = this.at(course[half]);
    return { x: (x0 + x1) / 2, y: (y0 + y1) / 2, angle: Math.atan2(y1 - y0, x1 - x0) };
  }

  /** Crosses out the closed arcs, and dots the paths that cannot be laid. */
  closures() {
    const { pen, model } = this;
    pen.setLineDash([1, 8]);
    for (const course of model.severed) this.line(course, ALARM, 4);
    pen.setLineDash([]);
    for (const course of model.closed) {
      const { x, y } = this.middleOf(course),
        r = clamp(this.pitch / 6, 2.5, 6);
      this.line(course, CLOSED, 2);
      pen.stroke(new Path2D(`M${x - r} ${y - r}l${2 * r} ${2 * r}m0 ${-2 * r}l${-2 * r} ${2 * r}`));
    }
  }

  /** @param {number} path  dashed, if it is no answer to what was asked */
  dash(path) {
    const doubtful = this.model.changed || this.model.about[path].breaks;
    this.pen.setLineDash(doubtful ? [2.5 * this.stroke, 2.5 * this.stroke] : []);
  }

  /** @param {Iterable<number>} nodes @param {string} colour @param {number} width */
  line(nodes, colour, width) {
    this.pen.beginPath();
    for (const v of nodes) this.pen.lineTo(...this.at(v));
    this.pen.strokeStyle = colour;
    this.pen.lineWidth = width;
    this.pen.stroke();
  }

  /** A link's colour tells how full it is, and its width its load. */
  loads() {
    const { pen, model, choices } = this,
      widest = clamp(this.pitch / 7, 3, 9) + (choices.layers.paths ? this.stroke + 3 : 0);
    pen.globalAlpha = choices.path >= 0 ? 0.25 : choices.layers.paths ? 0.6 : 1;
    for (let l = model.links.length - 1; l >= 0; l--) {
      this.line(
        model.courses[l],
        loadColour(model.percent(l)),
        widest * (0.2 + 0.8 * Math.sqrt(model.links[l].load / model.heaviest)),
      );
    }
    pen.globalAlpha = 1;
  }

  /** Those of the chosen path's request are always shown. */
  earlier() {
    const { pen, model, choices } = this,
      request = model.about[choices.path]?.request;
    pen.setLineDash([5, 6]);
    model.earlier.forEach((course, i) => {
      if (request === undefined ? choices.layers.earlier : model.earlierRequests[i] === request)
        this.line(course, "#475467", 2);
    });
    pen.setLineDash([]);
  }

  paths() {
    const { pen, model, box, choices } = this;
    const seen = [...model.paths.keys()].filter((p) => {
      const { left, top, right, bottom } = model.boxes[p];
      return right >= box.left && left <= box.right && bottom >= box.top && top <= box.bottom;
    });
    pen.globalAlpha = choices.path < 0 && choices.link < 0 ? 1 : 0.28;
    if (model.paths.length <= 24 && model.links.length) this.sideBySide(seen);
    else {
      for (const p of seen) {
        this.dash(p);
        this.line(model.paths[p], model.colour(p), this.stroke);
      }
    }
    pen.setLineDash([]);
    pen.globalAlpha = 1;
  }

  /** Gives the paths on one arc a lane each. @param {number[]} paths */
  sideBySide(paths) {
    const { pen, model } = this;
    /** @type {Map<number, number[]>} */
    const users = new Map();
    /** @type {(u: number, v: number) => number} */
    const piece = (u, v) => Math.min(u, v) * model.x.length + Math.max(u, v);
    for (const p of paths) {
      model.paths[p].subarray(1).forEach((v, i) => {
        const key = piece(model.paths[p][i], v);
        users.set(key, [...(users.get(key) ?? []), p]);
      });
    }
    const width = Math.min(this.stroke, paths.length > 6 ? 2.5 : 4);
    for (const p of paths) {
      pen.beginPath();
      model.paths[p].subarray(1).forEach((v, i) => {
        const u = model.paths[p][i],
          lanes = users.get(piece(u, v)) ?? [p],
          [x0, y0] = this.at(u),
          [x1, y1] = this.at(v);
        // Lanes are counted from the left of the first path, so that paths which run together do not swap sides.
        const leader = model.paths[lanes[0]],
          along = lanes[0] === p || leader[leader.indexOf(u) + 1] === v ? 1 : -1;
        const aside =
          (along * (lanes.indexOf(p) - (lanes.length - 1) / 2) * width) / (Math.hypot(x1 - x0, y1 - y0) || 1);
        pen.lineTo(x0 - aside * (y1 - y0), y0 + aside * (x1 - x0));
        pen.lineTo(x1 - aside * (y1 - y0), y1 + aside * (x1 - x0));
      });
      this.dash(p);
      Object.assign(pen, { strokeStyle: model.colour(p), lineWidth: width });
      pen.stroke();
    }
  }

  /** Draws what is chosen, with the other paths of its request if the paths are off, and the obstacle. */
  highlights() {
    const { model, stroke } = this,
      { path, link, layers } = this.choices;
    if (path >= 0) {
      const siblings = layers.paths
        ? []
        : [...model.paths.keys()].filter((p) => model.about[p].request === model.about[path].request);
      for (const p of siblings.slice(0, 24)) this.line(model.paths[p], model.colour(p), Math.max(stroke, 2.5));
      this.line(model.paths[path], "#fff", stroke + 6);
      this.line(model.paths[path], model.colour(path), stroke + 2);
    }
    if (link >= 0) {
      this.line(model.courses[link], INK, 13);
      this.line(model.courses[link], loadColour(model.percent(link)), 9);
    }
    for (const arc of this.choices.arcs) this.line(model.arcs.course(arc), INK, 7);
    for (const course of model.blocked) {
      this.line(course, ALARM + "30", 14);
      this.line(course, ALARM, 4);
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
    const { pen, model, choices } = this,
      crowded = marked.length > 1500;
    const radius = marked.length <= 20 ? 5.5 : Math.max(this.stroke * 1.3, 1.6);
    pen.globalAlpha = choices.path >= 0 && marked.length > 20 ? 0.35 : 1;
    for (const v of marked) {
      const roles = model.roles[v],
        [x, y] = this.at(v);
      if (roles & Role.shared && choices.layers.shared) this.dot(v, radius + 6, CAUTION + "c0");
      if (roles & Role.blocked) {
        this.dot(v, 14, ALARM + "30");
        this.dot(v, 7, ALARM, "#fff");
      } else if (crowded && model.paths.length > 0) {
        continue;
      } else if (roles & (Role.start | Role.goal)) {
        this.dot(v, radius, roles & Role.start ? INK : "#fff", INK);
      } else if (roles & (Role.via | Role.avoided)) {
        const r = radius * 1.2,
          d = radius * 0.8;
        const cross = `M${x - d} ${y - d}l${2 * d} ${2 * d}m0 ${-2 * d}l${-2 * d} ${2 * d}`;
        const shape = new Path2D(roles & Role.avoided ? cross : `M${x - r} ${y}l${r} ${r}l${r} ${-r}l${-r} ${-r}z`);
        Object.assign(pen, { fillStyle: "#fff", strokeStyle: INK, lineWidth: radius / 2.6 });
        pen.fill(shape);
        pen.stroke(shape);
      }
    }
    pen.globalAlpha = 1;
    if (choices.path >= 0)
      endsOf(model.paths[choices.path]).forEach((v, end) => this.dot(v, 6, end ? "#fff" : INK, INK));
    if (choices.node >= 0) this.dot(choices.node, 12, "#2563eb22", "#2563eb");
  }
}
