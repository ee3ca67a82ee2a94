// Turns what a planner types or clicks into the names that a problem holds, and back.

/** @template K, V @param {Map<K, V[]>} lists @param {K} key @param {V} item */
function addTo(lists, key, item) {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

class Gazetteer {
  /** @param {Model} model @param {Payload} payload */
  constructor(model, { network }) {
    this.model = model;
    /** The labels that the service knows too, unlike the names of street corners. */
    this.ownLabels = network.labels ?? network.ids;
    /** @type {Map<string, number>} */
    this.byID = new Map();
    /** @type {Map<string, number[]>} */
    this.byLabel = new Map();
    model.ids.forEach((id, v) => {
      if (id) this.byID.set(id, v);
      if (id && model.labels[v] !== id) addTo(this.byLabel, model.labels[v], v);
    });
    /** @type {Map<string, number[]>} */
    this.arcsByID = new Map();
    /** @type {Map<string, number[]>} */
    this.streets = new Map();
    model.arcs.ids.forEach((id, arc) => id && addTo(this.arcsByID, id, arc));
    model.arcs.names.forEach((name, arc) => name && addTo(this.streets, name, arc));
  }

  /** @param {string} text  an id, a label, or a label with its id in brackets @returns {number} the node, or -1 */
  nodeOf(text) {
    const name = text.normalize(),
      labelled = this.byLabel.get(name);
    return this.byID.get(name) ?? (labelled?.length === 1 ? labelled[0] : (this.byID.get(bracketed(name)) ?? -1));
  }

  /** @param {string} name @returns {boolean} whether it may be a node; a thinned drawing cannot tell */
  mayBeNode(name) {
    return this.model.unnamed || this.nodeOf(name) >= 0;
  }

  /** @param {number} v @returns {string} what a field shows */
  shown(v) {
    const [id, label] = [this.model.ids[v], this.model.labels[v]];
    return this.nodeOf(label) === v ? label : `${label} (${id})`;
  }

  /**
   * @param {number} v
   * @returns {string} what a problem holds: its own label, which outlasts a renumbering, or its id
   */
  stored(v) {
    return this.nodeOf(this.ownLabels[v]) === v ? this.ownLabels[v] : this.model.ids[v];
  }

  /**
   * @param {string} text
   * @returns {number} the node that it names, or the corner midway along that street, or alone fits it
   */
  guess(text) {
    const { model } = this,
      known = this.nodeOf(text);
    if (known >= 0 || !/\p{L}/u.test(text)) return known;
    const streets = this.streetsLike(text),
      exact = streets.find((name) => searchable(name) === searchable(text)),
      nodes = model.search(text).nodes;
    if (!exact && nodes.length === 1) return nodes[0];
    const street = exact ?? (streets.length === 1 ? streets[0] : ""),
      along = this.streets.get(street)?.flatMap((arc) => model.arcs.ends(arc)) ?? [];
    if (along.length === 0) return -1;
    const { left, right, top, bottom } = model.boxOf(along);
    /** @type {(v: number) => number} */
    const offCentre = (v) => Math.hypot(2 * model.x[v] - left - right, 2 * model.y[v] - top - bottom);
    const corners = along.filter((v) => model.labels[v].includes("×")); // several routes can leave one
    return (corners.length ? corners : along).reduce((best, v) => (offCentre(v) < offCentre(best) ? v : best));
  }

  /** @param {string} text @returns {string[]} */
  streetsLike(text) {
    const wanted = searchable(text);
    return [...this.streets.keys()].filter((name) => searchable(name).includes(wanted));
  }

  /** @param {string} text @returns {string[]} */
  suggestNodes(text) {
    const nodes = this.model.search(text).nodes.slice(0, 12);
    return [...this.streetsLike(text).slice(0, 4), ...nodes.map((v) => this.shown(v))];
  }

  /** @param {string} text @returns {{ids?: string[], arcs?: string[][]} | null} the links that it names */
  linksOf(text) {
    const { ids } = this.model.arcs,
      id = [text, bracketed(text)].find((name) => this.arcsByID.has(name));
    if (id) return { ids: [id] };
    const street = this.streets.get(text);
    if (street?.every((arc) => ids[arc])) return { ids: [...new Set(street.map((arc) => ids[arc]))] };
    if (street) return { arcs: street.map((arc) => this.model.arcs.ends(arc).map((v) => this.stored(v))) };
    for (const dash of text.matchAll(/\s*[-–→>]\s*/g)) {
      const ends = [text.slice(0, dash.index), text.slice(dash.index + dash[0].length)].map((end) => this.nodeOf(end));
      if (!ends.includes(-1)) return { arcs: [ends.map((v) => this.stored(v))] };
    }
    return null;
  }

  /** @param {string[]} ids @returns {string[]} what a field shows: a street's name stands for all its ids */
  shownLinks(ids) {
    const { arcs } = this.model,
      given = new Set(ids);
    const texts = ids.map((id) => {
      const name = arcs.names[this.arcsByID.get(id)?.[0] ?? -1];
      if (!name) return id;
      return this.streets.get(name)?.every((arc) => given.has(arcs.ids[arc])) ? name : `${name} (${id})`;
    });
    return [...new Set(texts)];
  }

  /** @param {number} arc @returns {string} what to type for it */
  shownArc(arc) {
    const { arcs } = this.model,
      ends = arcs.ends(arc).map((v) => this.shown(v));
    return arcs.ids[arc] ? this.shownLinks([arcs.ids[arc]])[0] : ends.join(" – ");
  }

  /** @param {string} text @returns {string[]} */
  suggestLinks(text) {
    const found = this.model.arcs.search(text).slice(0, 12);
    return found.map(({ title, arcs }) => (this.streets.has(title) ? title : this.shownArc(arcs[0])));
  }

  /** @param {Problem | undefined} area @returns {number[]} its arcs */
  arcsIn(area) {
    const { arcs } = this.model,
      pairs = listOf(area?.arcs).map((pair) => listOf(pair).map((name) => this.nodeOf(String(name))));
    const wanted = new Set(pairs.flatMap(([u, v]) => [`${u},${v}`, `${v},${u}`]));
    return [
      ...listOf(area?.ids).flatMap((id) => this.arcsByID.get(String(id)) ?? []),
      ...(pairs.length ? arcs.all().filter((arc) => wanted.has(arcs.ends(arc).join())) : []),
    ];
  }
}

/** @param {string} text @returns {string} what stands in brackets at its end */
function bracketed(text) {
  return /\(([^()]+)\)$/.exec(text)?.[1] ?? "";
}
