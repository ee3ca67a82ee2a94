// Joins the map, the table, the search and the charts. html.go calls main.

async function main() {
  const payload = await unpack(find("#payload").textContent ?? "");
  find("#payload").remove();
  new Page(payload).start();
  find("#waiting").remove();
  document.body.dataset.ready = "true";
}

class Page {
  /** @param {Payload} payload */
  constructor(payload) {
    const model = this.model = new Model(payload), { timeline, jobs, seconds, network } = payload;
    this.unanswered = payload.unanswered;
    /** @type {Choices} */
    this.choices = { path: -1, node: -1, regions: true };
    this.map = new NetworkMap(model, this.choices, (path) => this.choose(path, false));
    this.table = new PathTable(model, this.choices, (path) => this.choose(path, true));

    const ruled = model.weights.filter((weight) => weight.low), charted = ruled.length ? ruled : model.weights.slice(0, 1);
    this.lengthCharts = model.paths.length ? charted.map((weight) => addLengthChart(model, weight, this.choices, (path) => {
      this.choose(path, true);
      find("main").scrollIntoView({ block: "nearest", behavior: "smooth" });
    })) : [];
    if (timeline?.some((m) => m.objective !== null || m.bound > 0) && !(this.unanswered && model.paths.length)) addProgressChart(timeline, seconds);
    if (jobs) addScheduleChart(jobs, seconds, model.palette);
    find("#caveats").textContent = [
      network.madeUp && "The network has no positions, so it is laid out by its shape.",
      network.unnamed && "To keep this file small, nodes off the paths have no names.",
      network.stride > 1 && `Of the arcs off the paths, one in ${network.stride} is drawn.`,
    ].filter(Boolean).join(" ");
  }

  start() {
    const { model } = this, search = /** @type {HTMLInputElement} */ (find("#search"));
    let timer = 0;
    search.addEventListener("input", () => {
      clearTimeout(timer);
      timer = setTimeout(() => this.search(search.value.trim()), model.x.length > 50000 ? 250 : 0);
    });
    search.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      clearTimeout(timer);
      this.search(search.value.trim())?.();
    });
    addEventListener("keydown", (event) => event.key === "Escape" && this.choose(-1, false));
    this.addLegend();
    this.describe();
    const obstacle = model.marked.filter((v) => model.roles[v] & Role.blocked).concat(model.blocked);
    if (obstacle.length) this.map.show(obstacle);
    else if (this.unanswered && model.marked.length) this.map.show(model.marked);
    else this.map.draw();
  }

  addLegend() {
    const { model } = this, legend = find("#legend");
    const present = model.roles.reduce((all, roles) => all | roles, model.blocked.length ? Role.blocked : 0);
    /** @type {[keyof typeof Role, string][]} */
    const keys = [["start", "start"], ["goal", "end"], ["via", "via"], ["avoided", "avoided"], ["blocked", "obstacle"], ["overlap", "overlap"]];
    for (const [role, meaning] of keys) {
      if (present & Role[role]) legend.append(html("span", {}, html("i", { class: `key ${role}` }), meaning));
    }
    if (!model.cells) return;
    const box = html("input", { id: "regions", type: "checkbox", checked: "" });
    box.addEventListener("change", () => {
      this.choices.regions = !this.choices.regions;
      this.map.draw();
    });
    legend.append(html("label", {}, box, "regions of the first pass"));
  }

  /** @param {number} path  -1 for none @param {boolean} approach  whether the map moves to it */
  choose(path, approach) {
    Object.assign(this.choices, { path, node: -1 });
    this.describe();
    this.table.reveal();
    for (const redraw of this.lengthCharts) redraw();
    if (approach && path >= 0) this.map.show(this.model.paths[path]);
    else this.map.draw();
  }

  describe() {
    const { model } = this, { path } = this.choices;
    if (path < 0) {
      const hint = model.paths.length ? "Click a path." : "There are no paths.";
      return find("#detail").replaceChildren(html("span", { class: "note" }, `${hint} Drag to pan, and scroll to zoom.`));
    }
    find("#detail").replaceChildren(
      html("h2", {}, swatch(model.colour(path)), " ", model.names[path]),
      html("p", {}, model.weights.map((weight) => describeLength(weight, path)).join(" · ")),
      html("p", { class: "note" }, Array.from(model.paths[path], (v) => model.labels[v]).join(" → ")));
  }

  /** Narrows the table, and offers the nodes found. @param {string} query @returns {(() => void) | undefined} goes to the best match */
  search(query) {
    const { model } = this, { nodes, paths } = query ? model.search(query) : { nodes: [], paths: [...model.paths.keys()] };
    /** @type {(v: number) => void} */
    const visit = (v) => {
      if (this.choices.path >= 0 && !model.paths[this.choices.path].includes(v)) this.choose(-1, false);
      this.choices.node = v;
      this.map.show([v]);
    };
    const buttons = nodes.slice(0, 8).map((v) => {
      const button = html("button", { title: model.ids[v] }, shortened(model.labels[v], 40));
      button.addEventListener("click", () => visit(v));
      return button;
    });
    const tally = html("span", { class: "note" }, `${count(paths.length, "path")}, ${count(nodes.length, "node")}`);
    find("#found").replaceChildren(...(query ? [tally, ...buttons] : []));
    this.table.list(paths);
    const named = paths.find((p) => model.names[p] === query) ?? (nodes.length ? undefined : paths[0]);
    if (query && named !== undefined) return () => this.choose(named, true);
    return nodes.length ? () => visit(nodes[0]) : undefined;
  }
}
