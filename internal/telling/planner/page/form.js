// The form, and the problem that it states.

/** @param {Element} scope @param {string} name @returns {HTMLInputElement} or a select, which is used alike */
function field(scope, name) {
  return /** @type {HTMLInputElement} */ (scope.querySelector(`[name=${name}]`));
}

/**
 * @param {Element} request
 * @param {string} name  via or avoid
 * @returns {string[]} its chips, and what is still being typed
 */
function stopsOf(request, name) {
  const chips = [...request.querySelectorAll(`.${name} button`)].map((chip) => chip.getAttribute("value") ?? "");
  return [...chips, field(request, name).value].filter(Boolean);
}

class ProblemForm {
  /** @param {() => void} moved  is told when an end or a stop changes */
  constructor(moved) {
    this.form = /** @type {HTMLFormElement} */ (find("#problem"));
    this.moved = moved;
    /** @type {Model | null} */
    this.model = null;
    /** @type {Record<string, string[]>} what the lists of each kind offer */
    this.lists = { weights: [], columns: [] };
    /** @type {HTMLInputElement | null} the field that a click on the map fills */
    this.armed = null;
    find("#add-request").addEventListener("click", () => {
      find("#more-rules").setAttribute("open", ""); // with several pairs it matters among whom the rules hold
      field(this.addRequest(), "from").focus();
    });
    this.addRequest();
  }

  /** @returns {Element[]} */
  requests() {
    return [...this.form.querySelectorAll(".request")];
  }

  /** Offers a network's columns. The ends stay if it has them all. @param {Network} network @param {Model} model */
  use(network, model) {
    this.model = model;
    const usual = ["cost", "weight", "length", "km"],
      weights = (network.weights ?? []).filter((name) => name !== "hops");
    const first = usual.find((name) => weights.includes(name)) ?? weights.find((name) => name !== "capacity") ?? "hops";
    this.lists = {
      weights: [...new Set([first, ...weights, "hops"])],
      columns: ["", ...network.columns.map(({ name }) => name)],
    };
    if (this.marks().some(([node]) => node < 0)) {
      find("#requests").replaceChildren();
      this.addRequest();
    }
    this.fillLists(this.form);
    find("#problem fieldset").removeAttribute("disabled");
    this.armNext();
  }

  /** A list keeps its choice only if it offers the same as before. @param {Element} scope */
  fillLists(scope) {
    for (const select of scope.querySelectorAll("select")) {
      const names = this.lists[select.dataset.lists ?? ""];
      if (!names || (names.join("\n") === [...select.options].map(({ value }) => value).join("\n") && select.length))
        continue;
      select.replaceChildren(...names.map((name) => html("option", { value: name }, name || "–")));
    }
  }

  /** @returns {Element} */
  addRequest() {
    const parts = /** @type {HTMLTemplateElement} */ (find("#request-parts")).content;
    const request = find("#requests").appendChild(/** @type {Element} */ (parts.children[0].cloneNode(true)));
    this.fillLists(request);
    request.querySelector(".remove")?.addEventListener("click", () => {
      request.remove();
      this.armNext();
      this.moved();
    });
    for (const name of ["from", "to", "via", "avoid"]) this.takeNodes(field(request, name));
    return request;
  }

  /** Lets a field suggest nodes, and take one from the map. @param {HTMLInputElement} input */
  takeNodes(input) {
    let timer = 0;
    Object.assign(input, { autocomplete: "off", spellcheck: false });
    input.setAttribute("list", "suggestions");
    input.addEventListener("focus", () => this.arm(input));
    input.addEventListener("input", () => {
      clearTimeout(timer);
      timer = setTimeout(
        () => {
          const nodes = input.value ? (this.model?.search(input.value).nodes.slice(0, 12) ?? []) : [];
          find("#suggestions").replaceChildren(
            ...nodes.map((v) => html("option", { value: this.nameOf(v) }, this.model?.labels[v] ?? "")),
          );
        },
        (this.model?.ids.length ?? 0) > 50000 ? 250 : 0,
      );
    });
    input.addEventListener("change", () => this.settle(input));
    input.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || ["from", "to"].includes(input.name)) return;
      event.preventDefault();
      this.settle(input);
    });
  }

  /** Completes a name that only one node fits, and makes a chip of a stop. @param {HTMLInputElement} input */
  settle(input) {
    if (!input.value) return this.moved();
    if (this.nodeOf(input.value) < 0) {
      const fitting = this.model?.search(input.value.trim()).nodes ?? [];
      if (fitting.length === 1) input.value = this.nameOf(fitting[0]);
    }
    const chips = input.closest(".request")?.querySelector(`.chips.${input.name}`);
    if (chips) {
      const chip = button({ value: input.value, title: "Remove" }, `${shortened(input.value, 16)} ×`, () => {
        chip.remove();
        this.moved();
      });
      chips.append(chip);
      input.value = "";
    }
    this.moved();
  }

  /** @param {HTMLInputElement | null} input */
  arm(input) {
    this.armed?.classList.remove("armed");
    (this.armed = input)?.classList.add("armed");
    document.body.classList.toggle("picking", input !== null);
  }

  armNext() {
    this.arm(
      this.requests()
        .flatMap((request) => [field(request, "from"), field(request, "to")])
        .find((end) => !end.value) ?? null,
    );
  }

  /** Fills the armed field. @param {string} id  of a node @returns {boolean} whether there was one */
  pick(id) {
    const input = this.armed,
      node = this.model?.ids.indexOf(id) ?? -1;
    if (!input || !id || node < 0) return false;
    input.value = this.nameOf(node);
    this.settle(input);
    if (input.value) this.armNext();
    return true;
  }

  /** @param {number} v @returns {string} its label if that names no other node, and else its id */
  nameOf(v) {
    const { ids, labels } = /** @type {Model} */ (this.model),
      label = labels[v];
    return labels.indexOf(label) === labels.lastIndexOf(label) && !ids.includes(label) ? label : ids[v];
  }

  /** @param {string} name @returns {number} the node, or -1 */
  nodeOf(name) {
    const byID = this.model?.ids.indexOf(name) ?? -1;
    return byID >= 0 ? byID : (this.model?.labels.indexOf(name) ?? -1);
  }

  /** @returns {[number, number][]} each node that the form names, or -1, with its role */
  marks() {
    /** @type {(names: string[], role: number) => [number, number][]} */
    const cast = (names, role) => names.filter(Boolean).map((name) => [this.nodeOf(name), role]);
    return this.requests().flatMap((request) => [
      ...cast([field(request, "from").value], Role.start),
      ...cast([field(request, "to").value], Role.goal),
      ...cast(stopsOf(request, "via"), Role.via),
      ...cast(stopsOf(request, "avoid"), Role.avoided),
    ]);
  }

  /** @param {string} name @returns {string} */
  value(name) {
    return field(this.form, name).value;
  }

  /** @returns {Record<string, unknown>} the keys of the problem file, but for its network */
  problem() {
    const disjoint = this.value("disjoint"),
      own = this.value("scope") ? { per_request: true } : {};
    const by = [disjoint === "none" ? "" : disjoint, this.value("risk")].filter(Boolean),
      soft = field(this.form, "soft").checked;
    const plain = by.length === 0 || (!this.value("risk") && !own.per_request && !soft);
    const test = this.value("test"),
      cell = this.value("cell").trim();
    const bound = ["is", "not"].includes(test) ? [cell] : isNaN(Number(cell)) ? cell : Number(cell);
    const share = Number((Number(this.value("within")) / 100).toPrecision(12));
    return {
      minimize: this.value("minimize"),
      ...(plain ? { disjoint } : { apart: [{ by, ...own, ...(soft && { penalty: 1 }) }] }),
      ...(this.value("column") && cell && { where: { [this.value("column")]: { [test]: bound } } }),
      ...(this.value("within") && { balance: [{ weight: this.value("balanced"), within: share, ...own }] }),
      paths: this.requests().map(requestOf),
    };
  }
}

/** @param {Element} request @returns {Record<string, unknown>} */
function requestOf(request) {
  /** @type {(name: string) => string} */
  const value = (name) => field(request, name).value;
  const via = stopsOf(request, "via"),
    avoid = stopsOf(request, "avoid");
  return {
    from: value("from"),
    to: value("to"),
    count: value("count") ? Number(value("count")) : "max",
    ...(value("quantity") && { quantity: Number(value("quantity")) }),
    ...(via.length > 0 && { via: { nodes: via, ...(field(request, "ordered").checked && { ordered: true }) } }),
    ...(avoid.length > 0 && { avoid: { nodes: avoid } }),
    ...(value("longest") && { limits: { [value("weight")]: { max: Number(value("longest")) } } }),
  };
}

/**
 * @param {Record<string, unknown>} problem
 * @returns {string} YAML with a line for each key, and for each item of a list
 */
function problemFile(problem) {
  /** @type {(value: unknown) => string} */
  const flow = (value) => {
    if (Array.isArray(value)) return `[${value.map(flow).join(", ")}]`;
    if (typeof value !== "object" || value === null) return JSON.stringify(value);
    return `{${Object.entries(value)
      .map(([key, inner]) => `${/^[a-z_]+$/.test(key) ? key : flow(key)}: ${flow(inner)}`)
      .join(", ")}}`;
  };
  return Object.entries(problem)
    .map(
      ([key, value]) =>
        `${key}:${Array.isArray(value) ? value.map((item) => `\n  - ${flow(item)}`).join("") : ` ${flow(value)}`}\n`,
    )
    .join("");
}
