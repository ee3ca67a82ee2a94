// Starts the page, and draws it from its state. The script ends by calling main.

async function main() {
  listen();
  render();
  await refreshActivity();
  const draft = keptDraft(),
    id = runInAddress();
  if (draft) await restoreDraft(draft);
  if (id) await openRun(id, draft?.run === id && state.network !== null);
  document.body.dataset.ready = "true";
  for (;;) {
    await pause(3000);
    if (!document.hidden) await refreshActivity();
  }
}

/** @returns {string | undefined} */
function runInAddress() {
  return /^#run=(\w+)$/.exec(location.hash)?.[1];
}

/** @param {{form: Form, network?: string}} draft */
function restoreDraft({ form, network: name }) {
  update({ form });
  return working("The form’s network cannot be shown", "Opening the network…", async () => {
    if (!name) return;
    const isLoaded = (await listNetworks()).some((loaded) => loaded.name === name);
    fillForm(form, await (isLoaded ? fetchNetwork(name) : storedSource(name).then(loadNetwork)), []);
    update({ undo: [] });
  });
}

function listen() {
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dragging", type === "dragover");
      if (type === "drop") bring([...event.dataTransfer.files]);
    });
  }
  addEventListener("hashchange", () => {
    const id = runInAddress();
    if (id && id !== state.shown?.id) openRun(id);
    else if (!id && state.shown) closeRun();
  });
  addEventListener("keydown", (event) => event.key === "Escape" && state.armed && update({ armed: null }));
  find("#confirm").addEventListener("cancel", () => update({ confirmation: null }));
  find("#to-runs").addEventListener("click", () => find("#runs").scrollIntoView({ block: "center" }));
}

/** Drawing can end the typing in a field, whose change must then wait for its turn. */
const drawing = { isUnderWay: false, isDue: false };

function render() {
  drawing.isDue = true;
  if (drawing.isUnderWay) return;
  drawing.isUnderWay = true;
  try {
    while (drawing.isDue) {
      drawing.isDue = false;
      drawPage();
    }
  } finally {
    drawing.isUnderWay = false;
  }
}

function drawPage() {
  const dialog = /** @type {HTMLDialogElement} */ (find("#confirm"));
  patch(find("#controls"), [filesView(), formView()]);
  patch(find("#headline"), headlineView());
  patch(find("#below"), [
    downloadsView(),
    comparisonView(),
    whatIfView(),
    studyView(),
    findingsView(),
    runsView(),
    serviceStockView(),
  ]);
  patch(dialog, [confirmationView()]);
  if (state.confirmation && !dialog.open) dialog.showModal();
  if (!state.confirmation) dialog.close();
  find("#welcome").hidden = state.network !== null;
  document.body.classList.toggle("picking", state.armed !== null);
  document.body.dataset.busy = state.busy;
  drawStage();
}

/** @returns {Sketch} */
function formView() {
  const { notices, busy } = state;
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    if (busy !== SENDING) solve();
  };
  const told = notices.slice(0, 6).map((notice) => h("p", {}, messageView(notice)));
  // The buttons come last in a bar that is fixed at its foot, so nothing that appears can move them.
  const bar = h(
    "div.go",
    {},
    told.length > 0 &&
      h(
        "div",
        { id: "notices", role: "status" },
        link("×", () => update({ notices: [] }), { "aria-label": "Close" }),
        told,
      ),
    busy && h("p.note", { id: "busy", role: "status" }, busy),
    h(
      "div.row",
      { key: "buttons" },
      h(
        "button.primary",
        { id: "solve", onclick: (/** @type {MouseEvent} */ event) => event.detail <= 1 },
        "Find routes",
      ),
      action("Save the problem", saveProblem, { id: "save-problem", title: "With its network, as a .zip" }),
      h("button", { id: "undo", type: "button", disabled: state.undo.length === 0, onclick: undo }, "Undo"),
    ),
  );
  return h(
    "form",
    { id: "problem", novalidate: true, onsubmit },
    h("fieldset", { disabled: !state.network }, servicesView(), rulesView()),
    bar,
  );
}
