// Loads networks into the service. Each is named by a digest of its files and settings, so a name never changes
// its meaning: the same upload is one network, and nobody's upload alters another's.

/**
 * @typedef {Record<string, string | string[]>} Settings  as in a query: columns.from is one key
 * @typedef {{arcs: File, nodes?: File, settings: Settings}} Source
 * @typedef {{name: string, of_arcs: boolean, words: string[] | null,
 *   nodes: Record<string, string[]> | null}} ColumnFacts
 * @typedef {{files: {arcs: string, nodes?: string}, settings: Settings, units: Record<string, string>,
 *   columns: ColumnFacts[] | null}} Facts
 * @typedef {{name: string, summary: Summary, facts: Facts, model: Model, names: Gazetteer, source?: Source}} Network
 */

/** @param {string | undefined} name @returns {string} without its digest */
function titleOf(name) {
  return name?.replace(/~[0-9a-f]{16}$/, "") ?? "";
}

/** @param {Network} network @returns {string[]} */
function weightsOf(network) {
  return network.summary.weights ?? [];
}

/** @param {Network} network @returns {string[]} of the links and of the nodes */
function columnsOf(network) {
  return (network.facts.columns ?? []).map(({ name }) => name);
}

/** @param {unknown} name @param {string[]} headings @returns {boolean} as the service matches them, units aside */
function isAmong(name, headings) {
  /** @type {(text: string) => string} */
  const plain = (text) => text.toLowerCase().replace(/[\s_-]+/g, "_");
  const unit = /\s*[([][^([]*[)\]]$|( in)? [^\s]+$/;
  return headings.some((heading) => [heading, heading.replace(unit, "")].map(plain).includes(plain(String(name))));
}

/** @param {string} weight @returns {string} with its unit, unless its name gives that */
function withUnit(weight) {
  const unit = state.network?.facts.units[weight];
  return unit && !weight.toLowerCase().includes(unit.toLowerCase()) ? `${weight} (${unit})` : weight;
}

/** @param {Network} network @param {boolean} asInFiles  only what a problem file takes unasked @returns {string} */
function usualWeight(network, asInFiles) {
  const weights = weightsOf(network),
    isMapped = /osm|geo|shapefile|kml/.test(network.summary.format);
  const usual = asInFiles
    ? ["cost", "weight", "length"]
    : ["cost", "weight", isMapped ? "km" : "length", "length", "km"];
  const named = usual.map((name) => weights.find((weight) => weight.toLowerCase() === name)).find(Boolean);
  return named ?? (asInFiles ? "hops" : (weights.find((weight) => weight !== "capacity") ?? "hops"));
}

/** @param {Record<string, any> | null} keys  under a problem's network @returns {Settings} */
function settingsIn(keys) {
  const entries = Object.entries(keys ?? {}).filter(([key]) => key !== "arcs" && key !== "nodes");
  const flat = entries.flatMap(([key, value]) =>
    isMap(value) ? Object.entries(value).map(([inner, text]) => [`${key}.${inner}`, text]) : [[key, value]],
  );
  return Object.fromEntries(
    flat.map(([key, value]) => [key, Array.isArray(value) ? value.map(String) : String(value)]),
  );
}

/** @param {Settings} settings @returns {string} */
function queryOf(settings) {
  const pairs = Object.keys(settings)
    .sort()
    .flatMap((key) => listOf(settings[key]).map((value) => [key, value]));
  return String(new URLSearchParams(pairs.filter(([, value]) => value !== "")));
}

/** @param {Source} source @returns {Promise<string>} 64 bits; a page without TLS has no crypto.subtle */
async function digestOf({ arcs, nodes, settings }) {
  const reader = new Blob([`${queryOf(settings)} ${arcs.size} `, arcs, nodes ?? ""]).stream().getReader();
  let [a, b] = [0x811c9dc5, 0x2545f491];
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    for (const byte of chunk.value) {
      a = Math.imul(a ^ byte, 0x01000193);
      b = Math.imul(((b << 5) | (b >>> 27)) ^ byte, 0x9e3779b1);
    }
  }
  return [a, b].map((half) => (half >>> 0).toString(16).padStart(8, "0")).join("");
}

/** @returns {Promise<Summary[]>} */
async function listNetworks() {
  const { networks } = await get("networks");
  update({ activity: { ...state.activity, networks } });
  return networks;
}

/** @param {string} name @returns {Promise<Network>} */
async function fetchNetwork(name) {
  const path = networkPath(name),
    [summary, facts, payload] = await Promise.all([get(path), get(`${path}/facts`), getDrawing(path)]),
    model = new Model(payload);
  return {
    name,
    summary,
    facts: { ...facts, settings: settingsIn(facts.settings) },
    model,
    names: new Gazetteer(model, payload),
  };
}

/** @returns {string[]} the networks that this browser has loaded, and so may drop */
function ownNetworks() {
  return JSON.parse(localStorage.getItem("networks") ?? "[]");
}

/** @param {Source} source @returns {Promise<Network>} */
async function loadNetwork(source) {
  const digest = await digestOf(source).catch(() => {
    throw new Refusal("The file has changed or moved since it was dropped. Drop it again.");
  });
  const name = `${stemOf(source.arcs.name)}~${digest}`;
  if (!(await listNetworks()).some((loaded) => loaded.name === name)) {
    const body = new FormData();
    body.append("arcs", source.arcs);
    if (source.nodes) body.append("nodes", source.nodes);
    await call("PUT", `${networkPath(name)}?${queryOf(source.settings)}`, body);
    localStorage.setItem("networks", JSON.stringify([...ownNetworks().slice(-100), name]));
  }
  return { ...(await fetchNetwork(name)), source };
}

/**
 * Drops a version that another has replaced. Its runs keep its files, from which anyone who needs it loads it again.
 * @param {Network | null} old @param {Network} current
 */
async function dropReplaced(old, current) {
  if (old && old.name !== current.name && ownNetworks().includes(old.name)) {
    old.source ??= await sourceOf(old).catch(() => undefined); // for Undo
    await discard(networkPath(old.name));
    localStorage.setItem("networks", JSON.stringify(ownNetworks().filter((name) => name !== old.name)));
  }
  await listNetworks();
}

/** @param {Blob} packed  a saved problem @returns {Promise<Source>} */
async function sourceInZip(packed) {
  const [problem, ...files] = await filesInZip(packed),
    { keys } = await inspect(problem, { as: "problem" });
  return sourceNamed(keys.network, (name) => files.find((file) => file.name === name));
}

/** @param {string} name @returns {Promise<Source>} the files of a network, from the service or from a run on it */
async function storedSource(name) {
  if ((await listNetworks()).some((loaded) => loaded.name === name))
    return sourceInZip(await call("POST", "problem.zip", { network: { ref: name }, paths: [] }));
  /** @type {{runs: Run[]}} */
  const { runs } = await get("runs"),
    run = runs.filter(({ network }) => network === name).at(-1);
  if (!run) throw new Refusal(`The service no longer has the network ${titleOf(name)}. Drop its files again.`);
  return sourceInZip(await call("GET", `runs/${run.id}/problem.zip`));
}

/** @param {Network} network @returns {Promise<Source>} */
async function sourceOf(network) {
  return network.source ?? storedSource(network.name);
}

/**
 * @returns {Promise<Network>} the form's network, loaded again if the service has lost it or has another by its name
 */
async function currentNetwork() {
  const network = /** @type {Network} */ (state.network),
    listed = (await listNetworks()).find(({ name }) => name === network.name);
  if (listed && (listed.created === network.summary.created || titleOf(network.name) !== network.name)) return network;
  const fresh = listed ? await fetchNetwork(network.name) : await loadNetwork(await sourceOf(network));
  if (state.network === network) adopt(fresh, listed ? [{ text: "A program has replaced this network." }] : []);
  return fresh;
}

/**
 * Makes a network the form's. Its services and rules stay, and what no longer fits is named.
 * @param {Network} network
 * @param {Message[]} [notices]
 */
function adopt(network, notices = []) {
  let { form } = state;
  const { minimize } = form.problem;
  if (!minimize || (isBlank(form.problem) && !isAmong(minimize, weightsOf(network))))
    form = { ...form, problem: { ...form.problem, minimize: usualWeight(network, false) } };
  edit({ form, network, settings: network.facts.settings, rejected: null, notices });
  update({ notices: [...notices, ...misfitsOf(form, network)] });
  armNextEnd();
}

/** @param {Form} form @param {Network} network @returns {Message[]} */
function misfitsOf(form, network) {
  const lacking = missingColumns(form.problem, network).slice(0, 4).map(messageOf);
  const unknown = marksOf(form.problem)
    .filter(([name]) => !network.names.mayBeNode(name))
    .map(([name]) => name);
  if (unknown.length === 0) return lacking;
  const afresh = () => {
    editProblem({ ...blankForm().problem, minimize: usualWeight(network, false) });
    armNextEnd();
  };
  const text = `This network lacks ${shortened([...new Set(unknown)].join(", "), 80)}, which the form names.`;
  return [...lacking, { text, offers: [{ title: "Clear the form", act: afresh }] }];
}

/** @param {Network} old @param {Network} fresh @returns {boolean} whether it has most of the old one's nodes */
function isVersionOf(old, fresh) {
  const ids = [...old.names.byID.keys()];
  return 2 * ids.filter((id) => fresh.names.byID.has(id)).length > ids.length;
}

/** Loads files in place of the form's network. @param {Source} source @returns {Promise<Network>} */
async function readNetwork(source) {
  const old = state.network;
  const network = await loadNetwork(source).catch((error) => {
    state.unfolded.add("settings");
    update({ rejected: source, settings: source.settings });
    throw error;
  });
  adopt(network);
  await dropReplaced(
    old && (titleOf(old.name) === titleOf(network.name) || isVersionOf(old, network)) ? old : null,
    network,
  );
  return network;
}

/** Reads the loaded network with some other settings. @param {Settings} changes */
function reread(changes) {
  return working("The network cannot be read so", "Reading the network…", async () => {
    const source = await sourceOf(/** @type {Network} */ (state.network));
    await readNetwork({ ...source, settings: { ...source.settings, ...changes } });
  });
}

/** Reads the files that the settings are about, as those now say. */
function readAgain() {
  return working("The network cannot be read so", "Reading the network…", async () => {
    const source = state.rejected ?? (await sourceOf(/** @type {Network} */ (state.network)));
    await readNetwork({ ...source, settings: state.settings });
    for (const entry of state.files) {
      if (entry.status === "failed" && [source.arcs, source.nodes].includes(entry.file))
        Object.assign(entry, { status: "read", said: "" });
    }
    await takeWaiting();
  });
}

/** @param {string} name */
function openNetwork(name) {
  return working("The network cannot be shown", "Opening the network…", async () => {
    adopt(await fetchNetwork(name));
    update({ files: state.files.filter(({ status }) => status === "waiting") });
    await takeWaiting();
  });
}

/** The work on files and networks, which is done in the order in which it was asked for. */
let work = Promise.resolve();

/** @param {string} heading  of a failure @param {string} busy @param {() => Promise<unknown>} act */
function working(heading, busy, act) {
  const done = work.then(() => {
    update({ busy });
    return attempt(heading, act).finally(() => update({ busy: "" }));
  });
  work = done.catch(() => {}); // whoever waits for done learns of it
  return done;
}
