// Takes a problem file into the form, with the content of each file that it names in place of the name.

/** @param {Problem[]} rows @param {string} name @returns {File} a list of a problem file as a table */
function tableFile(rows, name) {
  const headings = [...new Set(rows.flatMap(Object.keys))];
  /** @type {(cells: unknown[]) => string} */
  const line = (cells) => `${cells.map((cell) => `"${listOf(cell).join("|").replaceAll('"', '""')}"`).join(",")}\n`;
  return new File([line(headings), ...rows.map((row) => line(headings.map((heading) => row[heading])))], name);
}

/** @param {any} network  that key of a problem @param {(name: string) => File | undefined} held @returns {Source} */
function sourceNamed(network, held) {
  /** @type {(value: any, name: string) => File | undefined} */
  const fileOf = (value, name) =>
    typeof value === "object"
      ? tableFile(listOf(value), name)
      : value === undefined
        ? value
        : held(baseName(String(value)));
  const keys = isMap(network) ? network : { arcs: network },
    arcs = fileOf(keys.arcs, "links.csv");
  if (!arcs) throw new Refusal("The problem names no file of links.");
  return { arcs, nodes: fileOf(keys.nodes, "nodes.csv"), settings: settingsIn(keys) };
}

/** @param {Problem} keys @returns {{role: Holding, place: Place, name: string}[]} the files that a problem names */
function filesNamedIn(keys) {
  const services = Array.isArray(keys.paths) ? keys.paths : [];
  /** @type {[Holding, ...Place][]} */
  const places = [
    ["links", "network"],
    ["links", "network", "arcs"],
    ["nodes", "network", "nodes"],
    ["services", "paths"],
    ["services", "paths", "file"],
    ["plan", "previous"],
    ["plan", "previous", "file"],
    ["turns", "avoid", "turns"],
    ...services.map((_, i) => /** @type {[Holding, ...Place]} */ (["turns", "paths", i, "avoid", "turns"])),
  ];
  return places
    .filter(([, ...place]) => typeof valueAt(keys, place) === "string")
    .map(([role, ...place]) => ({ role, place, name: baseName(valueAt(keys, place)) }));
}

/** @param {Brought} entry @returns {Promise<string | null>} */
async function takeProblem(entry) {
  const { keys } = await inspect(entry.file, { as: "problem" }),
    named = filesNamedIn(keys),
    old = state.network;
  const loaded =
    old && named.some(({ name }) => Object.values(old.facts.files).includes(name)) ? await sourceOf(old) : null;
  const files = [loaded?.arcs, loaded?.nodes, ...state.files.map(({ file }) => file)].reverse();
  /** @type {(name: string) => File | undefined} */
  const held = (name) => files.find((file) => file?.name === name);
  const missing = new Set(named.map(({ name }) => name).filter((name) => !held(name)));
  if (missing.size > 0) {
    entry.said = `Waits for ${[...missing].join(" and ")}. Drop ${missing.size > 1 ? "them" : "it"} too.`;
    return null;
  }
  const network = keys.network?.ref
    ? await fetchNetwork(keys.network.ref)
    : await loadNetwork(sourceNamed(keys.network, held));
  let problem = keys;
  /** @type {Record<string, string>} */
  const said = {};
  for (const { role, place, name } of named.filter(({ place }) => place[0] !== "network"))
    [problem, said[role]] = await inlined(problem, role, place, /** @type {File} */ (held(name)), network);
  const notices = isBlank(state.form.problem) ? [] : [{ text: `${entry.file.name} replaces what the form held.` }];
  fillForm({ ...state.form, problem: inForm(problem, network) }, network, notices);
  const used = named.map(({ role, name }) => ({
    file: /** @type {File} */ (held(name)),
    role,
    status: "read",
    said: said[role] ?? "",
  }));
  const others = state.files.filter((other) => !used.some(({ file }) => file === other.file));
  update({ files: [...others.filter((other) => other.status !== "read"), .../** @type {Brought[]} */ (used)] });
  await dropReplaced(old && titleOf(old.name) === titleOf(network.name) ? old : null, network);
  return "Its services and rules are in the form.";
}

/**
 * @param {Problem} problem @param {Holding} role @param {Place} place @param {File} file @param {Network} network
 * @returns {Promise<[Problem, string]>} the problem with what a file holds, and that in words
 */
async function inlined(problem, role, place, file, network) {
  if (role === "services") {
    const { keys, warnings } = await readServices(file, isMap(problem.paths) ? problem.paths : {}, network);
    const apart = keys.apart && { apart: [...listOf(problem.apart), ...keys.apart] };
    return [{ ...problem, paths: keys.paths, ...apart }, describeServices(keys.paths, warnings)];
  }
  const { keys } = await inspect(file, { as: role });
  if (role === "turns")
    return [withValue(problem, place, keys.turns), `${count(keys.turns.length, "forbidden turn")}.`];
  const previous = { ...withValue(problem.previous, ["file"], undefined), paths: earlierRoutes(keys.paths) };
  return [{ ...problem, previous }, `${count(keys.paths.length, "route")}.`];
}

/** @param {Problem} keys  of a problem file that names no file @param {Network} network @returns {Problem} */
function inForm(keys, network) {
  const problem = { minimize: usualWeight(network, true), ...spelledOut(keys) };
  for (const key of ["paths", "apart", "balance"]) {
    if (!listOf(valueAt(problem, [key])).every(isMap))
      throw new Refusal(`Each item under "${key}" in the file must be a map.`);
  }
  return problem;
}

/** @param {Form} form @param {Network} network @param {Message[]} notices */
function fillForm(form, network, notices) {
  edit({ form, network, settings: network.facts.settings, rejected: null, listing: { filter: "", page: 0 } });
  update({ notices: [...notices, ...misfitsOf(form, network)] });
  armNextEnd();
}

/** Saves the form, with the files of its network. That of the run in view is saved as it was run. */
function saveProblem() {
  return attempt("The problem cannot be saved", async () => {
    const { shown, form } = state,
      name = `${stemOf(titleOf(state.network?.name))}-problem.zip`;
    if (!state.network) throw new Refusal("Drop a file of links first.");
    if (shown?.asked && !isOutdated()) return save(name, await call("GET", `runs/${shown.id}/problem.zip`));
    const network = await currentNetwork();
    refuseFlaws(form);
    save(
      name,
      await call("POST", `problem.zip?${searchQuery(form)}`, {
        network: { ref: network.name },
        ...tidied(form.problem),
      }),
    );
  });
}
