// The layers of the map: their switches, and the keys to their signs.

const INK = "#1b2430",
  FAINT = "#667085",
  ALARM = "#dc2626",
  CAUTION = "#fcd34d",
  CLOSED = "#7f1d1d",
  ARROW = "#7b8799";

/** @typedef {"network" | "ways" | "paths" | "load" | "shared" | "earlier" | "ends" | "names" | "regions"} Layer */

/** @type {[number, string, string][]} each band's end in percent, its colour and its meaning */
const LOAD_BANDS = [
  [50, "#6aaed6", "under 50%"],
  [80, "#e9c046", "50–79%"],
  [100, "#f0822d", "80–99%"],
  [Infinity, "#a31f34", "full"],
];

/** @param {number} percent  NaN for a link without a limit @returns {string} */
function loadColour(percent) {
  return LOAD_BANDS.find(([end]) => percent < end)?.[1] ?? "#7c8db5";
}

/**
 * Many paths on the same links hide each other, so there the load is shown instead.
 * @param {Model} model
 * @returns {Record<Layer, boolean>}
 */
function defaultLayers(model) {
  const steps = model.links.reduce((total, link) => total + link.paths.length, 0);
  const crowded = model.paths.length > 24 && steps > 1.5 * model.links.length;
  const earlier = model.earlier.length <= 12;
  return {
    network: true,
    ways: true,
    paths: !crowded,
    load: crowded,
    shared: true,
    earlier,
    ends: !crowded,
    names: true,
    regions: true,
  };
}

/**
 * Fills the legend with a switch for each layer that has something to show.
 * @param {Model} model
 * @param {Choices} choices
 * @param {(layer: Layer) => void} changed
 */
function drawLegend(model, choices, changed) {
  const present = model.roles.reduce((all, roles) => all | roles, model.blocked.length ? Role.blocked : 0);
  /** @type {(sign: string | HTMLElement, meaning?: string) => HTMLElement} */
  const key = (sign, meaning = "") =>
    html("span", {}, typeof sign === "string" ? html("i", { class: `key ${sign}` }) : sign, meaning);
  /** @type {[keyof typeof Role, string][]} */
  const marks = [
    ["start", "start"],
    ["goal", "end"],
    ["via", "via"],
    ["avoided", "avoided"],
  ];
  /** @type {[Layer, string, unknown, HTMLElement[]][]} each with its title, whether it has anything, and its keys */
  const layers = [
    ["network", "network", true, []],
    ["names", "names", true, []],
    ["ways", "one-way", model.arcs.oneWay().length, [key("arrow")]],
    ["paths", `${model.noun}s`, model.paths.length, []],
    [
      "ends",
      "ends",
      present & MARKED & ~Role.blocked,
      marks.filter(([role]) => present & Role[role]).map(([role, text]) => key(role, text)),
    ],
    [
      "load",
      "load",
      model.links.length,
      model.limited ? LOAD_BANDS.map(([, colour, text]) => key(swatch(colour), text)) : [],
    ],
    ["shared", "shared", model.shared.length || present & Role.shared, [key(swatch(CAUTION))]],
    ["earlier", "before the move", model.earlier.length, [key("earlier")]],
    ["regions", "regions of the first pass", model.cells, present & Role.overlap ? [key("overlap", "overlap")] : []],
  ];
  const groups = layers
    .filter(([, , filled]) => filled)
    .map(([layer, title, , keys]) => {
      const box = html("input", {
        id: `layer-${layer}`,
        type: "checkbox",
        ...(choices.layers[layer] ? { checked: "" } : {}),
      });
      const signs = html("span", { class: "signs" }, ...keys);
      box.addEventListener("change", () => {
        signs.hidden = !(choices.layers[layer] = !choices.layers[layer]);
        changed(layer);
      });
      signs.hidden = !choices.layers[layer];
      return html("span", {}, html("label", {}, box, title), signs);
    });
  /** @type {[unknown, string, string][]} */
  const signs = [
    [present & Role.blocked, "blocked", "obstacle"],
    [model.closed.length, "closed", "closed"],
    [model.changed || model.about.some((path) => path.breaks), "doubtful", "no answer to what was asked"],
    [model.severed.length, "severed", "cannot be laid"],
  ];
  find("#legend").replaceChildren(...groups, ...signs.filter(([any]) => any).map(([, sign, text]) => key(sign, text)));
}

/**
 * Draws a bar of a round length, true across the middle of the view.
 * @param {CanvasRenderingContext2D} pen @param {MapScale} scale @param {View} view @returns {string} its length
 */
function paintScaleBar(pen, { size, metric, north, degrees, narrowing }, view) {
  const latitude = clamp(north - ((view.height / 2 - view.dy) / view.scale) * degrees, -85, 85);
  const perPixel = (size / view.scale) * (narrowing ? Math.cos((latitude * Math.PI) / 180) / narrowing : 1);
  const power = 10 ** Math.floor(Math.log10(120 * perPixel));
  const length = power * ([5, 2].find((factor) => factor * power <= 120 * perPixel) ?? 1);
  const text = !metric ? count(length, "unit") : length >= 1000 ? `${number(length / 1000)} km` : `${number(length)} m`;
  const bottom = view.height - 11.5,
    bar = new Path2D(`M14.5 ${bottom - 5}v5h${Math.round(length / perPixel)}v-5`);
  Object.assign(pen, { font: "11px system-ui, sans-serif", fillStyle: INK, strokeStyle: "#fff", lineWidth: 4 });
  pen.stroke(bar);
  pen.strokeText(text, 20, bottom - 5);
  pen.fillText(text, 20, bottom - 5);
  Object.assign(pen, { strokeStyle: INK, lineWidth: 1 });
  pen.stroke(bar);
  return text;
}
