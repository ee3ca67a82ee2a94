// The second step of the form: the table of services.

const SERVICES_A_PAGE = 20;

const SERVICE_KEYS = ["name", "from", "to", "count", "quantity"],
  FOLDED_KEYS = ["group", "via", "avoid", "route", "limits", "where"];

/** @returns {Sketch} */
function servicesView() {
  const services = listOf(state.form.problem.paths),
    { filter } = state.listing,
    wanted = folded(filter);
  const found = [...services.keys()].filter(
    (i) =>
      !filter ||
      folded(
        [services[i].name, services[i].group, ...[services[i].from, services[i].to].map(nodesCodec.format)].join("\n"),
      ).includes(wanted),
  );
  const pages = Math.ceil(found.length / SERVICES_A_PAGE),
    page = clamp(state.listing.page, 0, Math.max(pages - 1, 0)),
    first = page * SERVICES_A_PAGE,
    last = Math.min(first + SERVICES_A_PAGE, found.length);
  /** @type {(title: string, step: number) => Sketch} */
  const turn = (title, step) =>
    h(
      "button",
      {
        type: "button",
        disabled: page + step < 0 || page + step >= pages,
        onclick: () => update({ listing: { filter, page: page + step } }),
      },
      title,
    );
  const search = textBox("filter", filter, (text) => update({ listing: { filter: text, page: 0 } }), {
    placeholder: "Find a service",
    "aria-label": "Find a service",
  });
  return h(
    "section",
    { id: "services" },
    h(
      "div.row",
      {},
      h("h2", {}, h("b", {}, "2"), " Services"),
      h("span.note", {}, "Type a node or a street, or click on the map."),
    ),
    (services.length > SERVICES_A_PAGE || filter) &&
      h(
        "div.row.pager",
        {},
        search,
        h("span.note", {}, `${Math.min(first + 1, last)}–${last} of ${number(found.length)}`),
        turn("‹", -1),
        turn("›", 1),
      ),
    h(
      "div.service.headings",
      {},
      SERVICE_KEYS.map((key) => h("span", {}, KEY_TITLES[key])),
    ),
    found.slice(first, last).map((i) => serviceView(services[i], i)),
    link("+ Add a service", addService, { id: "add-service" }),
  );
}

function addService() {
  const { paths } = state.form.problem;
  setValue(["paths", paths.length], { count: 2 });
  goToField(`paths[${paths.length}].from`);
}

/** @param {Problem} service @param {number} i @returns {Sketch} */
function serviceView(service, i) {
  const isOpen = state.unfolded.has(`service-${i}`),
    rules = Object.keys(tidied(service)).filter((key) => !SERVICE_KEYS.includes(key));
  /** @type {(key: string, codec: Codec, placeholder?: string) => Sketch} */
  const cell = (key, codec, placeholder) =>
    field(["paths", i, key], codec, { placeholder, "aria-label": `${KEY_TITLES[key]}, service ${i + 1}` });
  const toggle = h(
    "button.more",
    {
      type: "button",
      "aria-expanded": String(isOpen),
      "aria-label": `Stops and limits, service ${i + 1}`,
      title: "Stops and limits",
      onclick: () => unfold(`service-${i}`, !isOpen),
    },
    isOpen ? "▴" : "▾",
  );
  return h(
    "div.service",
    { id: `service-${i}` },
    cell("name", textCodec, serviceName(service)),
    cell("from", endCodec),
    cell("to", endCodec),
    cell("count", countCodec, "1"),
    cell("quantity", numberCodec, "1"),
    toggle,
    isOpen
      ? serviceRules(service, i)
      : rules.length > 0 &&
          h("p.note.whole", {}, `Also: ${rules.map((key) => (KEY_TITLES[key] ?? key).toLowerCase()).join(", ")}`),
  );
}

/** @param {Problem} service @param {number} i @returns {Sketch} */
function serviceRules(service, i) {
  /** @type {(...steps: Place) => Place} */
  const at = (...steps) => ["paths", i, ...steps];
  const remove = () => {
    state.unfolded.delete(`service-${i}`);
    removeRule(at(), `Service ${serviceName(service) || i + 1}`);
    armNextEnd();
  };
  return h(
    "div.fields.whole.inset",
    {},
    h("p.note.whole", {}, "Routes may be 2, 1-3, 2+ or all. Put ; between several nodes or links."),
    labelled("Pass through nodes", field(at("via", "nodes"), nodesCodec)),
    labelled("Pass through links", field(at("via"), linksCodec)),
    h(
      "div.whole",
      {},
      checkbox(placeName(at("via", "ordered")), "Pass the nodes in this order", isYes(service.via?.ordered), (on) =>
        setValue(at("via", "ordered"), on || undefined),
      ),
    ),
    labelled("Avoid nodes", field(at("avoid", "nodes"), nodesCodec)),
    labelled("Avoid links", field(at("avoid"), linksCodec)),
    labelled("Avoid turns", field(at("avoid", "turns"), turnsCodec, { placeholder: "A > B > C" })),
    labelled(KEY_TITLES.group, field(at("group"), textCodec)),
    labelled(KEY_TITLES.route, field(at("route"), routeCodec, { placeholder: "all its nodes, in order" }), "whole"),
    limitsView(at("limits")),
    filtersView(at("where")),
    otherKeysView(at(), [...SERVICE_KEYS, ...FOLDED_KEYS]),
    link("Remove this service", remove, { class: "remove whole" }),
  );
}
