// Puts the service's messages, which speak of a problem file's keys and of flags, in terms of the page's controls.

/** @type {Record<string, string>} */
const KEY_TITLES = {
  name: "Name",
  from: "From",
  to: "To",
  count: "Routes",
  quantity: "Quantity",
  group: "Group",
  via: "Pass through",
  avoid: "Avoid",
  route: "Fixed route",
  limits: "Length limits",
  where: "Only links whose",
  minimize: "Least total",
  disjoint: "All routes share",
  shared_ends: "Routes may share an end",
  previous: "Earlier plan",
  seconds: "Time limit",
  gap: "Good enough within",
  paths: "Services",
  by: "Share no",
  between: "Between",
  penalty: "Penalty",
  per_request: "Holds among",
  per_group: "Holds among",
  weight: "Measured in",
  within: "Within, %",
  spread: "At most this far apart",
  around: "Around",
  nodes: "Nodes",
  ids: "Links",
  arcs: "Links",
  turns: "Turns",
  min: "At least",
  max: "At most",
  equal: "Exactly",
  not: "Is not",
};

/** @param {Place} place @param {Problem} problem @returns {string} */
function placeInWords(place, problem) {
  const [key, index] = place,
    service = valueAt(problem, ["paths", index]);
  /** @type {Record<string, string>} */
  const owners = {
    paths: service && serviceName(service) ? `service “${serviceName(service)}”` : `service ${Number(index) + 1}`,
    apart: `sharing rule ${Number(index) + 1}`,
    balance: `length rule ${Number(index) + 1}`,
  };
  const owner = typeof index === "number" ? [owners[key] ?? key] : key === "avoid" ? ["Closed"] : [];
  const steps = place.slice(typeof index === "number" ? 2 : owner.length).filter((step) => typeof step === "string");
  const titles = steps.map((step, i) => (/^(limits|where)$/.test(steps[i - 1]) ? step : (KEY_TITLES[step] ?? step)));
  return [...owner, ...titles].join(" › ");
}

/** @param {string} key  under a problem's network @returns {string} */
function settingInWords(key) {
  const title = SETTINGS.find((setting) => setting.key === key)?.title ?? "Other settings";
  return `“${title}” under “How the files are read”`;
}

/** @param {string} key @param {string} value @returns {string} */
function settingWithValue(key, value) {
  const setting = SETTINGS.find((known) => known.key === key);
  if (!setting) return `${settingInWords(key)} to “${key}: ${value}”`;
  const title = setting.options?.find(([option]) => option === value)?.[1] ?? value;
  return settingInWords(key) + (/^[A-Z_]+$|\|/.test(value) ? "" : ` to “${title}”`);
}

/** @type {[RegExp, string | ((...match: string[]) => string)][]} in order */
const REWORDINGS = [
  [/ \(--[a-z-]+(?: (?:'[^']*'|[^()]|\([^()]*\))*)?\)| or pass --[a-z-]+/g, ""],
  [/: (?:add `penalty: 1` to|replace `disjoint` by) .*?(?=\.?$)/, ""],
  [/set `directed: false`/, "say that they run both ways"],
  [/[Ww]ith `shared_ends: false`/g, (all) => `${all[0]}ith “${KEY_TITLES.shared_ends}” off`],
  [/`where`/g, `“${KEY_TITLES.where}”`],
  [
    /raise `within` of (\S+) from (\S+) to ([\d.e+-]*\d)/,
    (_, rule, old, value) => `widen ${rule} from ${percentCodec.format(old)}% to ${percentCodec.format(value)}%`,
  ],
  [/raise `spread` of/, "raise the distance allowed in"],
  [/add apart: \[\{by: (?:\[node, )?([^\]}]+)\]?\}\]/, "add a sharing rule for $1"],
  [/add where: \{(.+?): \{.*?\}\}|use where: \{(.+?): \{.*?\}\}/g, `choose $1$2 under “${KEY_TITLES.where}”`],
  [
    /; to read one as a rule, say which with paths\.columns/,
    "; to read one as a rule, give it a heading such as max_km",
  ],
  [/(?:name yours with|set) paths(?:\.columns)?: \{file.*/, "write the numbers without it"],
  [/, or name yours with paths\.columns: \{.*\}/, ""],
  [/, or give the arc by its ends, as in arcs: \S+ \S+/, ", or give the link by its ends, as in A – B"],
  [/is a list, not three nodes; .*/, "needs three nodes, as in A > B > C"],
  [
    /give a position such as \{lon: (\S+), lat: ([\d.]+)\}/,
    "type a street, click on the map, give a position such as lon $1 lat $2",
  ],
  [/, max, or \{min: 1, max: 3\}/, ", all, or 1-3"],
  [
    /network\.(\w+): \{from: HEADING, to: HEADING\}/,
    "“Column of starts” and “Column of ends” under “How the files are read”",
  ],
  [/network\.(\w+): \{(.+?): (.+?)\}/g, (_, outer, inner, value) => settingWithValue(`${outer}.${inner}`, value)],
  [
    /network\.(\w+): (id \| label|\[.*?\]|[\w.]*\w)/g,
    (_, key, value) => settingWithValue(key, value.replace(/[[\]]/g, "")),
  ],
  [/((?:where|with|within) “[^”]+” under “[^”]+”) to “/g, "$1 set to “"],
  [/network\.nodes\b/g, "a table of nodes"],
  [
    /(?:(?<![\w.-])network\.(?!csv|xlsx|gpkg|graphml|parquet)|set (?=encoding))([a-z_]+)\b(?!\.\w)/g,
    (all, key) => (all.startsWith("set") ? "set " : "") + settingInWords(key),
  ],
  [/ (?:Go on|Give it more time) with skein resume(?:, or loosen the length rules)?\./, ""],
  [/set `disjoint: none`/, `change “${KEY_TITLES.disjoint}”`],
  [/; raise --time-limit|raise time_limit/, (all) => `${all[0] === ";" ? "; " : ""}raise “${KEY_TITLES.seconds}”`],
  [
    /(?:Start one with skein worker|Install HiGHS if it is missing|It needs HiGHS|Leave out --no-repair).*/,
    "Loosen the length rules, or ask whoever runs the service to check its workers and solver.",
  ],
  [
    /; run skein setup on one, and start it again|; run `?skein setup`?[^.;]*/,
    "; whoever runs the service can install it",
  ],
  [
    /, or (?:start the service with|raise) (?:a larger )?--max-\w+|; start the service with a larger --max-\w+/,
    ", or ask whoever runs the service to raise it",
  ],
  [/; load it with PUT \S+/, "; drop its files again"],
  [/there is no (run|study) "\w*"; GET .*/, "the service has no such $1; it may have been deleted"],
  [/(node|arc)-disjoint paths/, "paths that share no $1"],
];

const NUMBERED_ARC = /\barc \d+ \((?:id ([^,]+), )?([^()]+ [–→] [^()]+)\)/g;

/** @type {Record<string, string>} the page's words for the manual's */
const PAGE_WORDS = { path: "route", arc: "link", request: "service" };

/** @param {string} text @param {Problem} [problem]  that it is about @returns {string} */
function reworded(text, problem = state.form.problem) {
  /** @type {string[]} */
  const names = [];
  /** @type {(name: string) => string} a user's own text is set aside, so that nothing rewords it */
  const aside = (name) => `\ue000${names.push(name) - 1}\ue001`;
  let plain = text.replace(/"(?:[^"\\]|\\.)*"/g, (quoted) =>
    /^"[0-9a-f]{32}"$/.test(quoted) ? quoted : aside(quoted),
  );
  for (const [pattern, replacement] of REWORDINGS) plain = plain.replace(pattern, /** @type {string} */ (replacement));
  return plain
    .replace(NUMBERED_ARC, (_, id, ends) => linkInWords(id, ends))
    .replace(/\b(?:paths|apart|balance)\[\d+\](?:\.[\w.]*\w|\[\d+\])*/g, (place) =>
      aside(placeInWords(placeNamed(place), problem)),
    )
    .replace(/(?<![\w.“-])(an )?(path|arc|request)(s?)(?![\w-]|\.\w)/gi, inPageWords)
    .replace(/\ue000(\d+)\ue001/g, (_, i) => names[Number(i)])
    .replace(/-?\d+\.\d+ -?\d+\.\d+|(?<![\w.])\d{6,}(?!\w|\.\d)/g, cornerInWords);
}

/**
 * @param {string} all
 * @param {string | undefined} article
 * @param {string} word
 * @param {string} plural
 * @returns {string}
 */
function inPageWords(all, article, word, plural) {
  if (word === "Arc" && !plural) return all; // as in the name of a place
  const own = PAGE_WORDS[word.toLowerCase()] + plural;
  return (article ? `${article[0]} ` : "") + (/^[A-Z]/.test(word) ? capitalised(own) : own);
}

/** @param {string | undefined} id @param {string} ends @returns {string} */
function linkInWords(id, ends) {
  const names = gazetteer(),
    street = names?.model.arcs.names[names.arcsByID.get(id ?? "")?.[0] ?? -1];
  if (!street) return id ? `link ${id} (${ends})` : `link ${ends}`;
  const corners = ends.split(/ [–→] /).flatMap((end) => cornerInWords(end).split(" × ")),
    others = [...new Set(corners)].filter((name) => name !== street);
  return others.length ? `${street} (at ${others.join(" and ")})` : street;
}

/** @param {string} id @returns {string} the streets that meet at a node which has only a number or a position */
function cornerInWords(id) {
  return state.network?.model.labels[gazetteer()?.byID.get(id) ?? -1] ?? id;
}

/** @param {string} name  of a route, which may be made of its ends' ids @returns {string} */
function routeTitle(name) {
  return name.replace(/\d{6,}/g, cornerInWords);
}

/** @param {Mistake} mistake @returns {Message} */
function messageOf({ place, file, line, message, value, suggestion }) {
  const isInForm = place !== undefined && Object.hasOwn({ ...KEY_TITLES, apart: 1, balance: 1 }, placeNamed(place)[0]);
  if (file) return { text: `${file}${line ? `, line ${line}` : ""}: ${reworded(message.replace(`${file}: `, ""))}` };
  if (!isInForm) return { text: capitalised(reworded(message)) };
  const rest = message.startsWith(place) ? message.slice(place.length) : `: ${message}`;
  const offers = [{ title: "Show the field", act: () => goToField(place) }];
  if (suggestion && valueAt(state.form.problem, placeNamed(place)) === value)
    offers.unshift({ title: `Use ${suggestion}`, act: () => setValue(placeNamed(place), suggestion) });
  return { text: capitalised(placeInWords(placeNamed(place), state.form.problem)) + reworded(rest), place, offers };
}
