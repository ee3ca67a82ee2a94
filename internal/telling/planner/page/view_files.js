// The first step of the form: the files, what each was taken for, and how it was read.

/** @type {Record<Holding | "", string>} */
const ROLE_TITLES = {
  links: "links",
  nodes: "nodes",
  services: "services",
  turns: "forbidden turns",
  problem: "a problem",
  plan: "an earlier plan",
  "": "nothing",
};

/** @type {{key: string, title: string, options?: [string, string][], isList?: boolean}[]} */
const SETTINGS = [
  {
    key: "directed",
    title: "Links run",
    options: [
      ["", "as the file says"],
      ["false", "both ways"],
      ["true", "one way"],
    ],
  },
  {
    key: "decimal",
    title: "Decimal mark",
    options: [
      ["", "as it seems"],
      ["point", "point"],
      ["comma", "comma"],
    ],
  },
  { key: "columns.from", title: "Column of starts" },
  { key: "columns.to", title: "Column of ends" },
  { key: "columns.id", title: "Column of link ids" },
  { key: "columns.capacity", title: "Column of capacities" },
  { key: "sheet", title: "Sheet" },
  { key: "layer", title: "Layer" },
  {
    key: "junctions",
    title: "Lines meet",
    options: [
      ["", "at their ends"],
      ["vertices", "at any shared point"],
    ],
  },
  { key: "snap", title: "Join ends within, m" },
  {
    key: "osm",
    title: "OpenStreetMap ways",
    options: [
      ["", "drive"],
      ["bike", "bike"],
      ["walk", "walk"],
      ["rail", "rail"],
      ["power", "power"],
    ],
  },
  {
    key: "twins",
    title: "A link listed each way",
    options: [
      ["", "as it seems"],
      ["merge", "is one link"],
      ["keep", "is two links"],
    ],
  },
  {
    key: "oneway",
    title: "One-way marks T and F",
    options: [
      ["", "as it seems"],
      ["logical", "logical"],
      ["direction", "direction"],
    ],
  },
  {
    key: "geographic",
    title: "x and y are degrees",
    options: [
      ["", "as the file says"],
      ["true", "yes"],
      ["false", "no"],
    ],
  },
  {
    key: "names",
    title: "Nodes go by",
    options: [
      ["", "id, or else label"],
      ["id", "id"],
      ["label", "label"],
    ],
  },
  { key: "node_weights", title: "Weights of nodes too", isList: true },
  { key: "encoding", title: "Encoding" },
  { key: "format", title: "Format" },
];

/** @returns {Sketch} */
function filesView() {
  /** @type {(event: {target: HTMLInputElement}) => void} */
  const onchange = ({ target }) => {
    if (target.files?.length) bring([...target.files]);
    target.value = ""; // so that the same file can be chosen again
  };
  const picker = h("input.unseen", { id: "files", type: "file", multiple: true, onchange });
  return h(
    "section",
    { id: "reading" },
    h(
      "div.row",
      {},
      h("h2", {}, h("b", {}, "1"), " Files"),
      networkMenu(),
      h("label.button", {}, "Open files…", picker),
    ),
    state.files.length > 0 && h("ul", { id: "brought" }, state.files.map(broughtView)),
    state.network && h("p.note", { id: "about" }, aboutNetwork(state.network)),
    state.network &&
      h(
        "div",
        { id: "hints" },
        hintsOf(state.network).map((hint) => h("p", {}, messageView(hint))),
      ),
    (state.network || state.rejected) && settingsView(),
  );
}

/** Of the page's uploads it offers the latest of each name, once it has a run. @returns {Content} */
function networkMenu() {
  const { runs, networks } = state.activity,
    current = state.network?.name ?? "",
    used = new Set(runs.map(({ network }) => network));
  const offered = networks
    .filter(({ name }) => titleOf(name) === name || used.has(name))
    .sort((a, b) => Date.parse(a.created) - Date.parse(b.created));
  const latest = new Map([...offered.map(({ name }) => name), current].map((name) => [titleOf(name), name]));
  /** @type {[string, string][]} */
  const options = [...latest].sort().map(([title, name]) => [name, title || "Loaded networks"]);
  return (
    options.length > 1 &&
    menu("network", current, options, (name) => name && openNetwork(name), { "aria-label": "Loaded networks" })
  );
}

/** @param {Brought} entry @param {number} i @returns {Sketch} */
function broughtView(entry, i) {
  const name = entry.file.name + (entry.sheet ? `, sheet ${entry.sheet}` : "");
  const role = menu(
    `role-${i}`,
    entry.role,
    Object.entries(ROLE_TITLES),
    (chosen) => retake(entry, /** @type {Holding} */ (chosen)),
    {
      "aria-label": `What ${name} is taken for`,
    },
  );
  const title = entry.status === "unused" ? "Use it instead" : entry.said.includes("Ignoring") ? "Read it again" : "",
    retry = entry.role && title && link(title, () => retake(entry, entry.role));
  return h(
    "li",
    { class: entry.status, "data-file": name, "data-role": entry.role },
    h("div.row", {}, h("b", { title: name }, name), h("span.note", {}, "taken for"), role),
    entry.said && h("p.note", {}, entry.said, " ", retry),
  );
}

/** @param {Network} network @returns {string} */
function aboutNetwork(network) {
  const { summary } = network,
    { arcs, nodes } = network.facts.files,
    weights = weightsOf(network).filter((name) => name !== "hops"),
    texts = columnsOf(network).filter((name) => !weights.includes(name) && name !== "id");
  return [
    `${count(summary.nodes, "node")} and ${count(summary.arcs, summary.directed ? "one-way link" : "link")},`,
    `from ${arcs}${nodes && nodes !== `nodes-${arcs}` ? ` and ${nodes}` : ""}.`,
    weights.length > 0 && `Numbers: ${abridged(weights.map(withUnit), 8).join(", ")}.`,
    texts.length > 0 && `Text: ${abridged(texts, 6).join(", ")}.`,
    weights.includes("capacity") && "The quantities on a link keep within its capacity.",
  ]
    .filter(Boolean)
    .join(" ");
}

/** @param {Network} network @returns {Message[]} */
function hintsOf({ summary, facts }) {
  const hints = (summary.warnings ?? []).map((warning) => ({ text: reworded(warning), offers: offersIn(warning) }));
  if (summary.directed && summary.one_way === summary.arcs - summary.loops && !facts.settings.directed) {
    const offers = [{ title: "They run both ways", act: () => reread({ directed: "false" }) }];
    hints.unshift({ text: "No link has one that leads back.", offers });
  }
  return hints;
}

/** @returns {Sketch} */
function settingsView() {
  const { settings, rejected } = state;
  /** @type {(changes: Settings) => void} */
  const change = (changes) => update({ settings: { ...state.settings, ...changes } });
  const controls = SETTINGS.map(({ key, title, options, isList }) => {
    const text = listOf(settings[key]).join(", ");
    const control = options
      ? menu(key, text, options.some(([option]) => option === text) ? options : [...options, [text, text]], (value) =>
          change({ [key]: value }),
        )
      : textBox(key, text, (value) => change({ [key]: isList ? itemsIn(value) : value.trim() }));
    return labelled(title, control);
  });
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    readAgain();
  };
  const giveUp = () => update({ rejected: null, failure: null, settings: state.network?.facts.settings ?? {} });
  const form = h(
    "form",
    { onsubmit },
    rejected &&
      h("p.note", {}, `These are for ${rejected.arcs.name}, which could not be read. `, link("Forget it", giveUp)),
    h("div.fields", {}, controls, labelled("Other settings", otherSettings(), "whole")),
    h("button", { id: "read-again" }, `Read ${rejected?.arcs.name ?? "them"} again`),
  );
  return fold("settings", "How the files are read", form);
}

/** @returns {Sketch} a field for the settings that have none of their own */
function otherSettings() {
  /** @type {(key: string) => boolean} */
  const hasField = (key) => SETTINGS.some((setting) => setting.key === key);
  const others = Object.entries(state.settings).filter(([key, value]) => !hasField(key) && value !== "");
  /** @type {(text: string) => void} */
  const change = (text) => {
    const typed = itemsIn(text, undefined, /(;)/)
      .map((pair) => pair.split(/\s*[:=]\s*(.*)/))
      .map(([key, value = "?"]) => [key, value]);
    update({
      settings: Object.fromEntries([...Object.entries(state.settings).filter(([key]) => hasField(key)), ...typed]),
    });
  };
  return textBox("others", others.map((pair) => pair.join(": ")).join("; "), change, {
    placeholder: "blank.toll: 0; node_columns.id: Site",
  });
}
