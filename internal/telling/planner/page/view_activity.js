// Lists the service's runs, networks and workers.

/** @param {string} time @returns {string} */
function timeOf(time) {
  return new Date(time).toLocaleString(undefined, { dateStyle: "short", timeStyle: "medium" });
}

/** @returns {Sketch} */
function runsView() {
  const { runs, most } = state.activity;
  const newest = [...runs].sort((a, b) => Date.parse(b.created) - Date.parse(a.created)),
    listed = newest.filter((run, i) => i < most || isLive(run) || run.id === state.shown?.id);
  const showMore = () => update({ activity: { ...state.activity, most: most + 100 } });
  return h(
    "section.card.padded",
    { id: "runs" },
    h("h2", {}, "Runs"),
    listed.length
      ? listTable(["", "Started", "Network", "State", "Answer", "Time", ""], listed.map(runView))
      : h("p.note", {}, "None yet."),
    listed.length < runs.length &&
      link(`Show more of the ${count(runs.length - listed.length, "earlier run")}`, showMore),
  );
}

/**
 * Stop and Delete have a column each, so that neither ever takes the other's place.
 * @param {Run} run
 * @returns {Sketch}
 */
function runView(run) {
  const isShown = run.id === state.shown?.id,
    time = run.seconds < 1 ? `${Math.ceil(1000 * run.seconds)} ms` : `${number(Math.round(run.seconds))} s`;
  const compare = () => compareWith(run.id).then(() => find("#comparison")?.scrollIntoView({ block: "start" }));
  const open = (/** @type {MouseEvent} */ event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    if (event.detail <= 1) openRun(run.id);
  };
  return listRow(
    { key: run.id, "data-run": run.id, class: isShown && "selected" },
    [
      h("a.open", { href: `#run=${run.id}`, onclick: open }, "Show"),
      isLive(run) && link("Stop", () => stopRun(run.id), { class: "stop" }),
      !isLive(run) && !isShown && state.shown?.result && link("Compare", compare, { class: "compare" }),
    ],
    timeOf(run.created),
    titleOf(run.network) || "–",
    run.state,
    shortened(run.error ? reworded(run.error) : standing(run), 60),
    time,
    !isLive(run) && link("Delete…", () => deleteRun(run), { class: "delete" }),
  );
}

/** @returns {Sketch} */
function serviceStockView() {
  const { networks, workers } = state.activity;
  /** @type {(name: string) => void} */
  const remove = (name) =>
    confirmFirst(
      `Remove the network ${titleOf(name)} from the service? Its runs keep their answers and files.`,
      "Remove the network",
      async () => {
        if (state.network?.name === name) state.network.source ??= await sourceOf(state.network);
        await discard(networkPath(name));
        await listNetworks();
      },
    );
  const rows = networks.map(({ name, nodes, arcs, created }) =>
    listRow(
      { key: name },
      titleOf(name),
      number(nodes),
      number(arcs),
      timeOf(created),
      link("Remove…", () => remove(name)),
    ),
  );
  const slots = workers.map(({ name, slots, busy }) => listRow({}, name, `${busy} of ${slots}`));
  return h(
    "div.pair",
    {},
    h(
      "section.card.padded",
      { id: "networks" },
      h("h2", {}, "Networks"),
      rows.length ? listTable(["Name", "Nodes", "Links", "Loaded", ""], rows) : h("p.note", {}, "None yet."),
    ),
    h(
      "section.card.padded",
      { id: "workers" },
      h("h2", {}, "Workers"),
      slots.length ? listTable(["Worker", "Slots busy"], slots) : h("p.note", {}, "None at present."),
    ),
  );
}

/** @returns {Content} */
function confirmationView() {
  const { confirmation } = state;
  if (!confirmation) return null;
  const agree = () => {
    update({ confirmation: null });
    return confirmation.act();
  };
  const keep = action("Keep it", () => update({ confirmation: null }), { id: "keep", autofocus: true });
  return [
    h("p", {}, confirmation.question),
    h("div.row", {}, keep, action(confirmation.title, agree, { id: "agree", class: "danger" })),
  ];
}
