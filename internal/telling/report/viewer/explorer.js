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
   * Fills the element #explorer.
   * @param {Model} model
   * @param {{chosen?: () => void, picked?: (node: number, arc: () => number) => boolean}} on  picked may take a click
   * @param {Explorer | null} [old]  the one that it replaces, whose search, choice, view and focus it keeps
   */
  constructor(model, on, old) {
    const host = find("#explorer"),
      resume = old?.suspend();
    host.replaceChildren(/** @type {HTMLTemplateElement} */ (find("#explorer-parts")).content.cloneNode(true));
    host.classList.toggle("bare", model.paths.length === 0);
    this.model = model;
    this.on = on;
    this.closing = new AbortController();
    /** @type {Choices} */
    this.choices = { path: -1, link: -1, node: -1, arcs: [], layers: defaultLayers(model) };
    /** @type {Partial<Record<Layer, boolean>>} the layers that the user has switched */
    this.switched = { ...old?.switched };
    Object.assign(this.choices.layers, this.switched);
    this.paths = new Table(find("#paths"), pathListing(model), this.choices, (path) => this.choose({ path }, true));
    this.links = new Table(find("#links"), linkListing(model), this.choices, (link) => this.choose({ link }, true));
    host.style.setProperty("--table", `${Math.max(this.paths.width, this.links.width) + 70}px`);
    this.drawLegend();
    this.map = new NetworkMap(model, this.choices, this.closing.signal, (x, y) => this.clicked(x, y));
    this.listen();
    this.label();
    this.describe();
    resume?.(this);
  }

  drawLegend() {
    drawLegend(this.model, this.choices, (layer) => {
      this.switched[layer] = this.choices.layers[layer];
      this.map.draw();
    });
  }

  label() {
    const { noun, changed } = this.model;
    find("#show-paths").textContent = `${capitalised(noun)}s`;
    find("#search").setAttribute("placeholder", `${capitalised(noun)}, link, node`);
    find("#doubt").textContent = `These ${noun}s answer a changed request`;
    find("#doubt").hidden = !changed;
  }

  /** Ends this explorer. @returns {(next: Explorer) => void} puts another where the user was in this one */
  suspend() {
    const { model, choices, map } = this,
      { value, selectionStart, selectionEnd } = /** @type {HTMLInputElement} */ (find("#search")),
      focused = find("#explorer :focus"),
      table = find("#paths").hidden ? "links" : "paths",
      scrolled = this[table].frame.scrollTop;
    this.closing.abort();
    return (next) => {
      if (JSON.stringify(model.bounds) !== JSON.stringify(next.model.bounds)) return;
      const search = /** @type {HTMLInputElement} */ (find("#search")),
        zoom = map.view.scale / map.view.wholeScale();
      search.value = value;
      search.setSelectionRange(selectionStart, selectionEnd);
      next.paths.sortAs(this.paths);
      next.links.sortAs(this.links);
      next.search(value.trim());
      next.showTable(next.model.links.length ? table : "paths");
      next[table].frame.scrollTop = scrolled;
      next.map.view.centre(map.view.visible(), zoom * next.map.view.wholeScale());
      next.choose(
        {
          path: next.model.names.indexOf(model.names[choices.path]),
          link: next.model.links.findIndex(({ arc }) => arc === model.links[choices.link]?.arc),
          arcs: model.arcs.size === next.model.arcs.size ? choices.arcs : [],
        },
        false,
      );
      if (focused) find(focused.id ? `#${focused.id}` : "#map canvas")?.focus({ preventScroll: true });
    };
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
    if (this.on.picked?.(node, () => this.map.arcAt(x, y))) return;
    this.choose(path >= 0 ? { path } : { link: this.map.linkAt(x, y) }, false);
  }

  /** Chooses some arcs, as a link if they are one in use. @param {number[]} arcs */
  chooseArcs(arcs) {
    const link = arcs.length === 1 ? this.model.links.findIndex(({ arc }) => arc === arcs[0]) : -1;
    this.choose(link >= 0 ? { link } : { arcs }, true);
  }

  /**
   * @param {{path?: number, link?: number, arcs?: number[]}} choice
   * @param {boolean} approach  whether the map moves to it
   */
  choose({ path = -1, link = -1, arcs = [] }, approach) {
    Object.assign(this.choices, { path, link, arcs, node: -1 });
    this.describe();
    this.showTable(link >= 0 || (path < 0 && find("#paths").hidden) ? "links" : "paths");
    this.on.chosen?.();
    if (approach && Math.max(path, link) >= 0)
      this.map.show(path >= 0 ? this.model.paths[path] : this.model.courses[link]);
    else if (approach && arcs.length) this.map.show(arcs.flatMap((arc) => [...this.model.arcs.course(arc)]));
    else this.map.draw();
  }

  describe() {
    const { paths, noun } = this.model,
      { path, link, arcs } = this.choices;
    const hint = `${paths.length ? `Click a ${noun}.` : `There are no ${noun}s.`} Drag to pan, and scroll to zoom.`;
    let parts = [html("span", { class: "note" }, hint)];
    if (path >= 0) parts = this.describePath(path);
    else if (link >= 0) parts = this.describeLink(link);
    else if (arcs.length) parts = this.describeArcs(arcs);
    find("#detail").replaceChildren(...parts);
  }

  /** @param {number[]} arcs  of one id or name @returns {HTMLElement[]} */
  describeArcs(arcs) {
    const { arcs: all } = this.model;
    return [
      html("h2", {}, arcs.length > 1 ? all.names[arcs[0]] || all.ids[arcs[0]] : all.title(arcs[0])),
      html("p", {}, arcs.length > 1 ? count(arcs.length, "link") : all.between(all.course(arcs[0]))),
    ];
  }

  /** @param {number} path @returns {HTMLElement[]} */
  describePath(path) {
    const { model } = this,
      { name, shares, change, breaks = [], by = {} } = model.about[path];
    const stops = [...model.paths[path]]
      .filter((v) => model.isNode(v))
      .map((v, i) => model.labels[v] + (by[i] ? ` (by ${by[i]})` : ""))
      .filter((stop, i, all) => stop !== all[i - 1]);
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
      ...breaks.map((rule) => html("p", { class: "breach" }, rule)),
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
      html("p", {}, `${model.describeLoad(link)}, from ${count(paths.length, model.noun)}`),
      html("p", { class: "chips" }, ...buttons, paths.length > most ? "…" : ""),
    ];
  }

  /**
   * Narrows the tables, and offers the nodes and arcs found.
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
    const found = query ? model.arcs.search(query) : [];
    for (const { title, arcs } of found.slice(0, 8))
      buttons.push(button({ class: "arc", title }, shortened(title, 40), () => this.chooseArcs(arcs)));
    const tally = [count(paths.length, model.noun), count(nodes.length, "node"), count(found.length, "link")];
    find("#found").replaceChildren(...(query ? [html("span", { class: "note" }, tally.join(", ")), ...buttons] : []));
    this.paths.list(paths);
    this.links.list(links);
    const named = paths.find((p) => model.names[p] === query),
      isNode = nodes.length > 0 && [model.ids, model.labels].some((names) => folded(names[nodes[0]]) === folded(query));
    if (named !== undefined) return () => this.choose({ path: named }, true);
    if (nodes.length && (isNode || !found[0]?.exact)) return () => visit(nodes[0]);
    if (found.length && (found[0].exact || !paths.length)) return () => this.chooseArcs(found[0].arcs);
    return query && paths.length ? () => this.choose({ path: paths[0] }, true) : undefined;
  }
}
