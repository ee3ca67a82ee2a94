// Keeps the map in step with the state. The map is the reports' own explorer, which draws itself.

// It is a var, since WebDriver sees no const, and tests must find nodes on the map.
var stage = {
  /** @type {Explorer | null} */
  explorer: null,
  /** @type {Gazetteer | null} for the model on the map */
  names: null,
  /** @type {Payload | Network | null} what that model was made from */
  drawn: null,
  /** @type {Problem | null} the problem whose ends and closures are marked in place of the drawing's own */
  marked: null,
  /** The run on which the view was last centred. */
  centred: "",
};

/** @param {Problem} problem @returns {[string, number][]} each node that it names, with its role */
function marksOf(problem) {
  /** @type {(names: unknown, role: number) => [string, number][]} */
  const cast = (names, role) =>
    listOf(names)
      .filter((name) => !isMap(name))
      .map((name) => [String(name), role]);
  return [
    ...cast(problem.avoid?.nodes, Role.avoided),
    ...listOf(problem.paths).flatMap((service) => [
      ...cast(service.from, Role.start),
      ...cast(service.to, Role.goal),
      ...cast(service.route, Role.via),
      ...cast(service.via?.nodes, Role.via),
      ...cast(service.avoid?.nodes, Role.avoided),
    ]),
  ];
}

function drawStage() {
  const { shown, network, form } = state,
    isOnNetwork = shown?.asked?.network.name === network?.name,
    payload = isOnNetwork ? shown?.payload : undefined;
  find("#explorer").hidden = !network;
  if (!network) return;
  if (shown?.isNew && !shown.payload && stage.drawn) return;
  const marked = payload && !isOutdated() ? null : form.problem;
  if (stage.drawn !== (payload ?? network) || (stage.marked && !marked)) explore(payload, network);
  if (marked && marked !== stage.marked) markForm(marked);
  if (payload && shown && stage.centred !== shown.id) {
    stage.centred = shown.id;
    if (!shown.basis) stage.explorer?.start();
    find("#headline").scrollIntoView({ block: "nearest" }); // on a phone the grown map has pushed it away
  }
}

/** @param {Payload | undefined} payload  of a run @param {Network} network */
function explore(payload, network) {
  const model = payload ? new Model(payload) : network.model;
  model.noun = "route";
  for (const weight of model.weights) weight.name = withUnit(weight.name);
  for (const path of model.about)
    path.breaks &&= path.breaks.map((rule) => reworded(rule, state.shown?.asked?.form.problem));
  model.names = model.names.map(routeTitle);
  const picked = (/** @type {number} */ node, /** @type {() => number} */ arc) => state.armed?.take(node, arc) ?? false;
  Object.assign(stage, {
    drawn: payload ?? network,
    marked: null,
    names: payload ? new Gazetteer(model, payload) : network.names,
  });
  stage.explorer = new Explorer(model, { picked }, stage.explorer);
  stage.explorer.map.draw();
  find("#caveats").textContent = model.caveats;
}

/** @param {Problem} problem */
function markForm(problem) {
  const { explorer, names } = stage;
  if (!explorer || !names) return;
  const { model } = explorer,
    old = stage.marked ?? (model === state.network?.model ? null : state.shown?.asked?.form.problem);
  /** @type {[number, number][]} */
  const marks = marksOf(problem).map(([name, role]) => [names.nodeOf(name), role]);
  stage.marked = problem;
  model.mark(marks.filter(([node]) => node >= 0));
  if (!old || old.avoid !== problem.avoid || old.where !== problem.where)
    model.closed = names.arcsIn(problem.avoid).map((arc) => model.arcs.course(arc));
  explorer.drawLegend();
  explorer.map.moved();
}

/** @param {string} service */
function searchMap(service) {
  const query = routeTitle(service);
  /** @type {HTMLInputElement} */ (find("#search")).value = query;
  stage.explorer?.search(query)?.();
  find("#explorer").scrollIntoView({ block: "nearest" });
}
