// Takes the planner's files, together or one by one. Each waits until what it needs has come.

/**
 * @typedef {"problem" | "links" | "nodes" | "services" | "turns" | "plan"} Holding
 *
 * @typedef {object} Brought  a file, or a sheet of one
 * @property {File} file
 * @property {string} [sheet]
 * @property {Holding | ""} role  what it is taken for
 * @property {"waiting" | "read" | "failed" | "unused"} status
 * @property {string} said  how it was read, or why not
 * @property {Draft} [before]  the form as it was before this file changed it
 * @property {Brought[]} [replaced]  the files whose place it took
 */

/** @type {Record<Holding, (entry: Brought) => Promise<string | null>>} in order; each says what it did; null waits */
const TAKERS = {
  problem: takeProblem,
  links: takeLinks,
  nodes: takeNodes,
  services: takeServices,
  turns: takeTurns,
  plan: takePlan,
};

/** @param {File[]} dropped */
function bring(dropped) {
  return working(
    "These files cannot be taken",
    `Reading ${shortened(dropped.map(({ name }) => name).join(", "), 60)}…`,
    async () => {
      if (dropped.some(({ name }) => /\.(shp|dbf|shx)$/i.test(name)))
        throw new Refusal("Put the files of a shapefile into one .zip, and drop that.");
      const files = (await Promise.all(dropped.map(unpacked))).flat();
      /** @type {Brought[]} */
      const entries = [];
      for (const file of files.sort((a, b) => b.size - a.size)) entries.push(...(await partsOf(file)));
      const kept = state.files.filter(
        (old) => !files.some(({ name }) => name === old.file.name) && old.status !== "failed",
      );
      update({ files: [...kept, ...entries], notices: [] });
      const rivals = setRivalsAside(entries);
      await takeWaiting();
      for (const rival of rivals.filter(
        ({ role, sheet, status }) => role === "links" && !sheet && status === "unused",
      )) {
        const [{ role }] = await partsOf(rival.file); // beside the links, a table of their nodes can be told
        if (role !== "links") Object.assign(rival, { role, status: "waiting" });
      }
      await takeWaiting();
    },
  );
}

/**
 * @param {File} file
 * @returns {Promise<File[]>} the files of a saved problem, or else a copy that a later change on disk leaves alone
 */
async function unpacked(file) {
  const mostCopied = 64 << 20;
  const members = /\.zip$/i.test(file.name) ? await zipDirectory(file) : [];
  if (
    members.some(({ name }) => /\.(ya?ml|csv)$/i.test(name)) &&
    !members.some(({ name }) => /\.(shp|kml)$/i.test(name))
  )
    return filesInZip(file);
  if (file.size > mostCopied) return [file];
  const content = await file.arrayBuffer().catch(() => {
    throw new Refusal(`${file.name} cannot be opened. If it is a folder, drop the files in it.`);
  });
  return [new File([content], file.name)];
}

/** @param {File} file @returns {Promise<Brought[]>} */
async function partsOf(file) {
  const mostInspected = 32 << 20; // a larger one is part of a network, and is sent only once
  /** @type {{role: Holding | "", sheet?: string}[]} */
  let parts = [{ role: /node|site|point|\.co\b/i.test(file.name) ? "nodes" : "links" }];
  if (file.size <= mostInspected)
    parts = (await inspect(file, state.network ? { network: (await currentNetwork()).name } : {})).parts ?? [];
  return parts.map((part) => ({ ...part, file, status: part.role ? "waiting" : "unused", said: "" }));
}

/**
 * Leaves one of the files that came together for each role.
 * @param {Brought[]} entries
 * @returns {Brought[]} the others
 */
function setRivalsAside(entries) {
  const likeliest = [...entries].sort(
    (a, b) => Number(/^problem\./.test(b.file.name)) - Number(/^problem\./.test(a.file.name)),
  );
  return likeliest.filter((entry) => {
    const first = /** @type {Brought} */ (likeliest.find(({ role }) => role === entry.role));
    if (first === entry || !entry.role) return false;
    Object.assign(entry, {
      status: "unused",
      said: `Not used, as ${first.sheet ? `the sheet ${first.sheet}` : first.file.name} came with it.`,
    });
    return true;
  });
}

async function takeWaiting() {
  for (const [role, take] of Object.entries(TAKERS)) {
    const entry = state.files.filter((e) => e.role === role && e.status === "waiting").at(-1);
    if (!entry) continue;
    if (!state.network && role !== "problem" && role !== "links") {
      entry.said = "Waits for a file of links.";
      continue;
    }
    entry.before = { form: state.form, network: state.network };
    try {
      const said = await take(entry);
      if (said !== null) markRead(entry, said);
    } catch (error) {
      Object.assign(entry, { status: "failed", said: "Could not be read; the form is as it was." });
      showFailure(`${entry.file.name} cannot be read as ${ROLE_TITLES[entry.role]}`, error);
      return;
    }
  }
  update();
}

/** @param {Brought} entry @param {string} said */
function markRead(entry, said) {
  const replaced = state.files.filter(
    (other) => other !== entry && other.role === entry.role && other.status !== "unused",
  );
  for (const old of replaced) delete old.replaced; // so that not every version of a file stays in memory
  Object.assign(entry, { status: "read", said, replaced });
  update({ files: state.files.filter((other) => !replaced.includes(other)) });
}

/** Takes a file for something else, after undoing what it did. @param {Brought} entry @param {Holding | ""} role */
function retake(entry, role) {
  return working("This file cannot be taken so", `Reading ${entry.file.name}…`, async () => {
    if (entry.status === "read" && role !== entry.role) await takeBack(entry);
    Object.assign(entry, { role, status: role ? "waiting" : "unused", said: "" });
    update({ rejected: null, notices: [], settings: state.network?.facts.settings ?? {} });
    await takeWaiting();
  });
}

/** Undoes what a file has changed, and nothing else. @param {Brought} entry */
async function takeBack({ role, before, replaced = [] }) {
  /** @type {Partial<Record<Holding | "", Place>>} */
  const places = { services: ["paths"], plan: ["previous"], turns: ["avoid", "turns"] },
    place = places[role];
  if (role === "nodes") {
    const { arcs, settings } = await sourceOf(/** @type {Network} */ (state.network));
    await readNetwork({ arcs, settings: { ...settings, node_sheet: "" } });
    return;
  }
  if (place) setValue(place, valueAt((before?.form ?? blankForm()).problem, place));
  else edit({ network: before?.network ?? null, form: role === "problem" && before ? before.form : state.form });
  update({ files: [...replaced, ...state.files] });
}

/** @param {Brought} entry @returns {Promise<string>} */
async function takeLinks({ file, sheet }) {
  const old = state.network,
    nodes = state.files.filter(({ role, status }) => role === "nodes" && status === "waiting").at(-1);
  /** @type {(settings: Settings, table?: File) => Source} */
  const source = (settings, table) => ({
    arcs: file,
    nodes: nodes?.file ?? table,
    settings: { ...settings, sheet: sheet ?? "", ...(nodes && { node_sheet: nodes.sheet ?? "" }) },
  });
  const undo = [...state.undo, { form: state.form, network: old }];
  let isUpdate = old?.facts.files.arcs === file.name;
  const earlier =
    old && (old.facts.files.nodes || queryOf(old.facts.settings)) ? await sourceOf(old).catch(() => null) : null;
  if (!isUpdate || !earlier) {
    const fresh = await readNetwork(source({}));
    isUpdate = old !== null && old.summary.format === fresh.summary.format && isVersionOf(old, fresh);
  }
  if (isUpdate && earlier) {
    await readNetwork(source(earlier.settings, earlier.nodes));
    update({ undo }); // the first reading was only a trial
  }
  for (const other of state.network?.summary.format === "gnpy" ? state.files : []) {
    if (other.file === file && other.sheet === "Nodes") other.said = "Read with the links, as GNPy has it.";
  }
  if (nodes) markRead(nodes, "");
  return isUpdate && earlier ? "Read with the nodes and settings of the file before it." : "";
}

/** @param {Brought} entry @returns {Promise<string>} */
async function takeNodes({ file, sheet }) {
  const source = await sourceOf(/** @type {Network} */ (state.network));
  await readNetwork({ ...source, nodes: file, settings: { ...source.settings, node_sheet: sheet ?? "" } });
  return "";
}

/** @param {File} file @param {Problem} table  its settings @param {Network} network */
function readServices(file, table, network) {
  return inspect(file, { as: "services", network: network.name, table: JSON.stringify(table) });
}

/** @param {Problem[]} services @param {string[]} [warnings] @returns {string} */
function describeServices(services, warnings = []) {
  const keys = new Set(services.flatMap(Object.keys)),
    read = Object.entries(KEY_TITLES).filter(([key]) => keys.has(key));
  const own = `${count(services.length, "service")}, with ${read.map(([, title]) => title.toLowerCase()).join(", ")}.`;
  return [own, ...warnings.map((warning) => `${capitalised(reworded(warning.replace(/^\S+\.\w+: /, "")))}.`)].join(" ");
}

/** @param {Brought} entry @returns {Promise<string>} */
async function takeServices({ file, sheet }) {
  const { keys, warnings } = await readServices(file, sheet ? { sheet } : {}, await currentNetwork());
  let { problem } = state.form;
  /** @type {Message[]} */
  const notices = isBlank(problem)
    ? []
    : [{ text: `${file.name} replaces the form’s ${count(problem.paths.length, "service")}.` }];
  problem = { ...problem, paths: keys.paths };
  if (keys.apart) {
    const rules = new Set([...listOf(problem.apart), ...keys.apart].map((rule) => JSON.stringify(rule)));
    problem = { ...problem, disjoint: "none", apart: [...rules].map((rule) => JSON.parse(rule)) };
    notices.push({
      text: "The table says which services keep apart. Those rules are added, and other routes may share anything.",
    });
  } else if (keys.paths.length > 1 && problem.disjoint !== "none") {
    const thing = problem.disjoint === "arc" ? "link" : "node",
      text = `As the rules stand, routes of different services share no ${thing} either.`;
    notices.push({
      text,
      offers: [
        { title: "Keep only each service’s own routes apart", act: () => recastDisjoint({ per_request: true }) },
      ],
    });
  }
  editProblem(problem, notices);
  update({
    listing: { filter: "", page: 0 },
    notices: [...notices, ...misfitsOf(state.form, /** @type {Network} */ (state.network))],
  });
  armNextEnd();
  return describeServices(keys.paths, warnings);
}

/** @param {Brought} entry @returns {Promise<string>} */
async function takeTurns({ file }) {
  const { turns } = (await inspect(file, { as: "turns" })).keys;
  setValue(["avoid", "turns"], unlessEmpty(turns));
  return `${count(turns.length, "forbidden turn")}.`;
}

/** @param {Brought} entry @returns {Promise<string>} */
async function takePlan({ file }) {
  const { paths } = (await inspect(file, { as: "plan" })).keys;
  setValue(["previous", "paths"], earlierRoutes(paths));
  return `${count(paths.length, "route")}, of which as few as possible will move.`;
}
