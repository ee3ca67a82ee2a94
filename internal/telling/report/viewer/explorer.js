// Joins the map, the tables, the search and the details of what is chosen.

/** @param {Weight} weight @param {number} path @returns {[number, number]} */
function bandOf({ low, high }, path) {
  return [low?.[path] ?? 0, high && high[path] >= 0 ? high[path] : Infinity];
}

/** @param {Weight} weight @param {number} path @returns {string} the length and its band, in words */
function describeLength(weight, path) {
  const [low, high] = bandOf(weight, path),
    length = `${weight.name} ${number(weight.lengths[path])}`;
  if (high === Infinity) return low > 0 ? `${length} (at least ${number(low)})` : length;
  return low > 0 ? `${length} (allowed: ${number(low)} to ${number(high)})` : `${length} (at most ${number(high)})`;
}

class Explorer {
  /**
   * Fills the element #explorer, in place of any earlier explorer, which must be closed.
   * @param {Model} model
   * @param {{chosen?: () => void, picked?: (node: number) => boolean}} on  picked may take a click on a node
   */
  constructor(model, on) {
    const host = find("#explorer");
    host.replaceChildren(/** @type {HTMLTemplateElement} */ (find("#explorer-parts")).content.cloneNode(true));
    host.classList.toggle("bare", model.paths.length === 0);
    this.model = model;
    this.on = on;
    this.closing = new AbortController();
    /** @type {Choices} */
    this.choices = { path: -1, link: -1, node: -1, layers: defaultLayers(model) };
    this.paths = new Table(find("#paths"), pathListing(model), this.choices, (path) => this.choose({ path }, true));
    this.links = new Table(find("#links"), linkListing(model), this.choices, (link) => this.choose({ link }, true));
    host.style.setProperty("--table", `${Math.max(this.paths.width, this.links.width) + 70}px`);
    drawLegend(model, this.choices, () => this.map.draw());
    this.map = new NetworkMap(model, this.choices, this.closing.signal, (x, y) => this.clicked(x, y));
    this.listen();
    this.describe();
  }

  close() {
    this.closing.abort();
  }

  /** Draws the first frame, around what matters most. */
  start() {
    const { model } = this;
    const obstacle = model.marked.filter((v) => model.roles[v] & Role.blocked).concat(model.blocked.flatMap(endsOf));
    if (obstacle.length) this.map.show(obstacle);
    else if (model.paths.length <= 24 && model.marked.length)
      this.map.show(model.marked.concat(model.paths.flatMap((p) => [...p])));
    else this.map.draw();
  }

  listen() {
    const search = /** @type {HTMLInputElement} */ (find("#search"));
    let timer = 0;
    search.addEventListener("input", () => {
      clearTimeout(timer);
      timer = setTimeout(() => this.search(search.value.trim()), this.model.x.length > 50000 ? 250 : 0);
    });
    search.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      clearTimeout(timer);
      this.search(search.value.trim())?.();
    });
    addEventListener("keydown", (event) => event.key === "Escape" && this.choose({}, false), {
      signal: this.closing.signal,
    });
    find(".tabs").hidden = this.model.links.length === 0;
    find("#show-paths").addEventListener("click", () => this.showTable("paths"));
    find("#show-links").addEventListener("click", () => {
      this.showTable("links");
      if (!this.choices.layers.load) find("#layer-load").click();
    });
  }

  /** @param {"paths" | "links"} shown */
  showTable(shown) {
    for (const table of ["paths", "links"]) {
      find(`#${table}`).hidden = table !== shown;
      find(`#show-${table}`).setAttribute("aria-pressed", String(table === shown));
    }
    this[shown].reveal();
  }

  /** @param {number} x @param {number} y */
  clicked(x, y) {
    const node = this.map.nodeAt(x, y, 14),
      path = this.map.pathAt(x, y);
    if (node >= 0 && this.on.picked?.(node)) return;
    this.choose(path >= 0 ? { path } : { link: this.map.linkAt(x, y) }, false);
  }

  /** @param {{path?: number, link?: number}} choice @param {boolean} approach  whether the map moves to it */
  choose({ path = -1, link = -1 }, approach) {
    Object.assign(this.choices, { path, link, node: -1 });
    this.describe();
    this.showTable(link >= 0 || (path < 0 && find("#paths").hidden) ? "links" : "paths");
    this.on.chosen?.();
    if (approach && Math.max(path, link) >= 0)
      this.map.show(path >= 0 ? this.model.paths[path] : this.model.courses[link]);
    else this.map.draw();
  }

  describe() {
    const { model } = this,
      { path, link } = this.choices;
    const hint = `${model.paths.length ? "Click a path." : "There are no paths."} Drag to pan, and scroll to zoom.`;
    const parts =
      path >= 0
        ? this.describePath(path)
        : link >= 0
          ? this.describeLink(link)
          : [html("span", { class: "note" }, hint)];
    find("#detail").replaceChildren(...parts);
  }

  /** @param {number} path @returns {HTMLElement[]} */
  describePath(path) {
    const { model } = this,
      { name, shares, change, by = {} } = model.about[path];
    const stops = [...model.paths[path]]
      .filter((v) => model.isNode(v))
      .map((v, i) => model.labels[v] + (by[i] ? ` (by ${by[i]})` : ""));
    /** @type {Record<string, string>} */
    const changes = {
      kept: "Kept from the earlier plan.",
      moved: "Moved from the earlier plan.",
      new: "Not in the earlier plan.",
    };
    return [
      html("h2", {}, swatch(model.colour(path)), " ", name),
      html("p", {}, model.weights.map((weight) => describeLength(weight, path)).join(" · ")),
      html("p", {}, [shares && `Shares ${shares}.`, change && changes[change]].filter(Boolean).join(" ")),
      html("p", { class: "note" }, stops.join(" → ")),
    ];
  }

  /** @param {number} link @returns {HTMLElement[]} */
  describeLink(link) {
    const { model } = this,
      { id, paths } = model.links[link],
      most = 200;
    const buttons = paths
      .slice(0, most)
      .map((path) => button({}, model.names[path], () => this.choose({ path }, true)));
    return [
      html("h2", {}, swatch(loadColour(model.percent(link))), " ", model.linkName(link), id ? ` (${id})` : ""),
      html("p", {}, `${model.describeLoad(link)}, from ${count(paths.length, "path")}`),
      html("p", { class: "chips" }, ...buttons, paths.length > most ? "…" : ""),
    ];
  }

  /**
   * Narrows the tables, and offers the nodes found.
   * @param {string} query
   * @returns {(() => void) | undefined} goes to the best match
   */
  search(query) {
    const { model } = this;
    const { nodes, paths, links } = query
      ? model.search(query)
      : { nodes: [], paths: [...model.paths.keys()], links: [...model.links.keys()] };
    /** @type {(v: number) => void} */
    const visit = (v) => {
      if (this.choices.path >= 0 && !model.paths[this.choices.path].includes(v)) this.choose({}, false);
      this.choices.node = v;
      this.map.show([v]);
    };
    const buttons = nodes
      .slice(0, 8)
      .map((v) => button({ title: model.ids[v] }, shortened(model.labels[v], 40), () => visit(v)));
    const tally = html("span", { class: "note" }, `${count(paths.length, "path")}, ${count(nodes.length, "node")}`);
    find("#found").replaceChildren(...(query ? [tally, ...buttons] : []));
    this.paths.list(paths);
    this.links.list(links);
    const named = paths.find((p) => model.names[p] === query) ?? (nodes.length ? undefined : paths[0]);
    if (query && named !== undefined) return () => this.choose({ path: named }, true);
    return nodes.length ? () => visit(nodes[0]) : undefined;
  }
}
