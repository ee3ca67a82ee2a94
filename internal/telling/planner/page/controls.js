// The controls of the form. Each is named by its place in the problem, and writes straight to it.

/** @typedef {(node: number, arc: () => number) => boolean} Picker  takes a click on the map, if it is of use */

/** @param {string} title @param {() => unknown} act @param {Record<string, any>} [props] @returns {Sketch} */
function action(title, act, props = {}) {
  // The second click of a double click may fall on another button than the first did.
  const onclick = (/** @type {MouseEvent} */ event) => event.detail <= 1 && act();
  return h("button", { type: "button", onclick, ...props }, title);
}

/** @param {string} title @param {() => unknown} act @param {Record<string, any>} [props] @returns {Sketch} */
function link(title, act, props = {}) {
  return action(title, act, { ...props, class: `link ${props.class ?? ""}` });
}

/** @param {string} name @param {Content} title @param {...Content} content @returns {Sketch} */
function fold(name, title, ...content) {
  const open = state.unfolded.has(name);
  const onclick = (/** @type {Event} */ event) => {
    event.preventDefault();
    unfold(name, !open);
  };
  return h("details", { id: name, open }, h("summary", { onclick }, title), open && content);
}

/**
 * @param {Content} title
 * @param {Content} control
 * @param {string} [width]  whole, for both columns
 * @returns {Sketch}
 */
function labelled(title, control, width = "") {
  return h("label", { class: width }, h("span", {}, title), control);
}

/** @param {Place} place @param {unknown} value @param {string} [field]  the one in which it was typed */
function setValue(place, value, field) {
  edit({ form: { ...state.form, problem: withValue(state.form.problem, place, value) } }, field);
}

/** @param {string} name @returns {boolean} whether the failure in view is about this field */
function isBlamed(name) {
  return state.failure?.messages.some(({ place }) => place === name || place?.startsWith(`${name}[`)) ?? false;
}

/**
 * @param {string} name @param {string} value @param {(text: string, settled: boolean) => void} change
 * @param {Record<string, any>} [props] @returns {Sketch}
 */
function textBox(name, value, change, props = {}) {
  /** @type {(event: {target: HTMLInputElement}) => void} */
  const oninput = ({ target }) => {
    target.dataset.typing = "true";
    change(target.value, false);
  };
  /** @type {(event: {target: HTMLInputElement}) => void} */
  const settle = ({ target }) => {
    if (!target.dataset.typing) return;
    delete target.dataset.typing;
    change(target.value, true);
  };
  const handlers = { oninput, onchange: settle, onblur: settle };
  return h("input", {
    name,
    value,
    autocomplete: "off",
    spellcheck: "false",
    "aria-invalid": isBlamed(name) && "true",
    ...handlers,
    ...props,
  });
}

/**
 * A text box that suggests names as they are typed, and that a click on the map may fill.
 * @param {string} name @param {() => string} text @param {Codec} codec
 * @param {(text: string, settled: boolean) => void} change @param {Record<string, any>} [props] @returns {Sketch}
 */
function nameBox(name, text, codec, change, props = {}) {
  const typed = (/** @type {string} */ value, /** @type {boolean} */ settled) => {
    if (!settled && codec.suggest) suggest(value, codec.suggest);
    change(value, settled);
  };
  const take = pickerFor(codec, text, change);
  return textBox(name, text(), typed, {
    list: codec.suggest && "suggestions",
    class: state.armed?.name === name && "armed",
    onfocus: () => update({ armed: codec.picks ? { name, take } : null }),
    ...props,
  });
}

/**
 * @param {Codec} codec
 * @param {() => string} text
 * @param {(text: string, settled: boolean) => void} change
 * @returns {Picker}
 */
function pickerFor(codec, text, change) {
  return (node, arc) => {
    const { names } = stage,
      picked = codec.picks === "node" ? node : arc();
    if (!names || picked < 0) return false;
    const name = codec.picks === "node" ? names.shown(picked) : names.shownArc(picked);
    change(codec.single ? name : `${text()}; ${name}`, true);
    if (codec.single) armNextEnd();
    return true;
  };
}

let suggesting = 0;

/** Offers endings for the last item of a list. @param {string} text @param {(text: string) => string[]} namesLike */
function suggest(text, namesLike) {
  const [, before, last] = /** @type {string[]} */ (/^(.*[,;|]\s*|)(.*)$/s.exec(text));
  const offer = () => (last ? namesLike(last) : []).map((name) => h("option", { value: before + name }));
  clearTimeout(suggesting);
  suggesting = setTimeout(
    () => patch(find("#suggestions"), offer()),
    (state.network?.summary.nodes ?? 0) > 5e4 ? 250 : 0,
  );
}

/**
 * @param {Place} place
 * @param {Codec} codec
 * @param {string} name
 * @returns {[() => string, (text: string, settled: boolean) => void]}
 */
function binding(place, codec, name) {
  const value = () => valueAt(state.form.problem, place);
  return [() => codec.format(value()), (text, settled) => setValue(place, codec.parse(text, value(), settled), name)];
}

/** Lets the next click on the map fill the first end that is missing. */
function armNextEnd() {
  const ends = listOf(state.form.problem.paths).flatMap((service, i) =>
    ["from", "to"].filter((end) => !service[end] && !service.route).map((end) => ["paths", i, end]),
  );
  const name = ends.length ? placeName(ends[0]) : "";
  update({ armed: name ? { name, take: pickerFor(endCodec, ...binding(ends[0], endCodec, name)) } : null });
}

/** @param {Place} place @param {Codec} codec @param {Record<string, any>} [props] @returns {Sketch} */
function field(place, codec, props = {}) {
  const name = placeName(codec === linksCodec ? [...place, "ids"] : place),
    value = valueAt(state.form.problem, place),
    [text, change] = binding(place, codec, name);
  const isOdd = isBlamed(name) || (value !== undefined && codec.isKnown?.(value) === false);
  return nameBox(name, text, codec, change, { "aria-invalid": isOdd && "true", title: text(), ...props });
}

/**
 * A choice that is not among the options stays, and is marked.
 * @param {string} name @param {string} value @param {[string, string][]} options  values and titles
 * @param {(value: string) => void} change @param {Record<string, any>} [props] @returns {Sketch}
 */
function menu(name, value, options, change, props = {}) {
  const isMissing = !options.some(([option]) => option === value),
    all = isMissing ? [[value, `${value} (missing)`], ...options] : options;
  const onchange = (/** @type {{target: HTMLSelectElement}} */ { target }) => change(target.value);
  return h(
    "select",
    { name, value, onchange, "aria-invalid": (isMissing || isBlamed(name)) && "true", ...props },
    all.map(([option, title]) => h("option", { value: option }, title)),
  );
}

/** @param {Place} place @param {[string, string][]} options @returns {Sketch} */
function choice(place, options) {
  const value = String(valueAt(state.form.problem, place) ?? "");
  return menu(placeName(place), value, optionsFor(value, options), (chosen) => setValue(place, chosen));
}

/**
 * @param {string} value
 * @param {[string, string][]} options
 * @returns {[string, string][]} with a problem file's own spelling
 */
function optionsFor(value, options) {
  const exact = options.some(([option]) => option === value);
  return options.map(([option, title]) => [!exact && isAmong(value, [option]) ? value : option, title]);
}

/**
 * @param {string} name @param {Content} title @param {boolean} checked @param {(checked: boolean) => void} change
 * @returns {Sketch}
 */
function checkbox(name, title, checked, change) {
  const onchange = (/** @type {{target: HTMLInputElement}} */ { target }) => change(target.checked);
  return h("label.check", { key: name }, h("input", { type: "checkbox", name, checked, onchange }), title);
}

/** @param {Message} message @returns {Content[]} */
function messageView({ text, offers = [] }) {
  return [text, offers.map(({ title, act }) => [" ", action(title, act, { class: "offer" })])];
}

/** @param {Content[]} titles @param {Sketch[]} rows @returns {Sketch} */
function listTable(titles, rows) {
  const head = h(
    "tr",
    {},
    titles.map((title) => h("th", {}, title)),
  );
  return h("div.scroller", {}, h("table.list", {}, h("thead", {}, head), h("tbody", {}, rows)));
}

/** @param {Record<string, any>} props @param {...Content} cells @returns {Sketch} */
function listRow(props, ...cells) {
  return h(
    "tr",
    props,
    cells.map((cell) => h("td", {}, cell)),
  );
}

/** Brings a field into view, wherever it is folded away. @param {string} name */
function goToField(name) {
  const [key, index] = placeNamed(name);
  if (/^(seconds|gap|shared_ends|avoid\.turns)/.test(name)) state.unfolded.add("limits-of-search");
  if (key === "paths" && typeof index === "number") {
    if (!/^paths\[\d+\]\.(name|from|to|count|quantity)\b/.test(name)) state.unfolded.add(`service-${index}`);
    state.listing = { filter: "", page: Math.floor(index / SERVICES_A_PAGE) };
  }
  update();
  const controls = [...document.querySelectorAll("#problem [name]")].map(
    (control) => /** @type {HTMLInputElement} */ (control),
  );
  const target =
    controls.find((c) => name === c.name || name.startsWith(`${c.name}[`)) ??
    controls.find((c) => c.name.startsWith(name));
  target?.focus();
  target?.scrollIntoView({ block: "center" });
}
