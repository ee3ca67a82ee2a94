// Talks to the service.

/**
 * @typedef {{name: string, weight: boolean}} NetworkColumn
 * @typedef {object} Network
 * @property {string} name
 * @property {string} format
 * @property {number} nodes
 * @property {number} arcs
 * @property {number} loops
 * @property {number} one_way
 * @property {boolean} directed
 * @property {NetworkColumn[]} columns
 * @property {string[] | null} weights
 * @property {string[] | null} warnings
 *
 * @typedef {object} Run
 * @property {string} id
 * @property {"queued" | "running" | "finished" | "cancelled" | "failed"} state
 * @property {string} created
 * @property {string} [network]
 * @property {string} [error]
 * @property {string} status
 * @property {string} phase
 * @property {number} seconds
 * @property {number} paths
 * @property {number} [penalty]
 * @property {number} objective
 * @property {number} bound
 *
 * @typedef {{place?: string, file?: string, line?: number, value?: string, message: string, suggestion?: string}}
 *   Mistake
 */

/** An answer of the service other than success. */
class Refusal extends Error {
  /** @param {string} detail @param {Mistake[]} mistakes */
  constructor(detail, mistakes) {
    super(detail);
    this.mistakes = mistakes;
  }
}

/** @type {Promise<void> | null} */
let tokenAsked = null;

/** @returns {Promise<void>} ends when the user has given a token; all who ask meanwhile share one dialog */
function askForToken() {
  const dialog = /** @type {HTMLDialogElement} */ (find("#login")),
    field = /** @type {HTMLInputElement} */ (find("#login input"));
  return (tokenAsked ??= new Promise((resolve) => {
    find("#login h2").textContent = sessionStorage.getItem("token")
      ? "That token was refused"
      : "This service needs its token";
    dialog.addEventListener(
      "close",
      () => {
        sessionStorage.setItem("token", field.checkValidity() ? field.value.trim() : "");
        [field.value, tokenAsked] = ["", null];
        resolve();
      },
      { once: true },
    );
    dialog.showModal();
  }));
}

/**
 * @param {string} method
 * @param {string} path  under v1/
 * @param {FormData | object} [body]
 * @returns {Promise<Response>}
 */
async function call(method, path, body) {
  for (;;) {
    const token = sessionStorage.getItem("token"),
      headers = new Headers(token ? { Authorization: `Bearer ${token}` } : {});
    const asJSON = body && !(body instanceof FormData);
    if (asJSON) headers.set("Content-Type", "application/json");
    const response = await fetch(`v1/${path}`, {
      method,
      headers,
      body: asJSON ? JSON.stringify(body) : /** @type {FormData} */ (body),
    }).catch(() => Promise.reject(new Refusal("The service does not answer. Is skein serve still running?", [])));
    if (response.ok) return response;
    if (response.status !== 401) {
      const { detail, errors } = await response.json().catch(() => ({}));
      throw new Refusal(detail || `The service answers ${response.status} ${response.statusText}.`, errors ?? []);
    }
    if (token === sessionStorage.getItem("token")) await askForToken();
  }
}

/** @param {string} path @returns {Promise<any>} */
async function get(path) {
  return (await call("GET", path)).json();
}

/** @param {string} path  of a network or a run @returns {Promise<Payload>} */
async function getDrawing(path) {
  return unzipped(await (await call("GET", `${path}/drawing`)).blob()).json();
}

/** @param {string} name @returns {string} */
function networkPath(name) {
  return `networks/${encodeURIComponent(name)}`;
}

/** @param {Run} run @returns {boolean} */
function isLive(run) {
  return run.state === "queued" || run.state === "running";
}

/** @param {Run} run @returns {boolean} */
function hasAnswer(run) {
  return run.status === "optimal" || run.status === "feasible";
}

/** @param {number} milliseconds @returns {Promise<void>} */
function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/**
 * Does something that the user asked for, and shows why if it fails.
 * @param {string} heading  for that case
 * @param {() => Promise<unknown>} act
 */
async function attempt(heading, act) {
  const box = find("#failure");
  box.hidden = true;
  try {
    await act();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const mistakes = error.mistakes.length ? error.mistakes : [{ message: error.message }];
    const lines = mistakes.map(({ file, line, message }) =>
      html("li", {}, file && line ? `${file}, line ${line}: ${message}` : message),
    );
    box.replaceChildren(html("h2", {}, heading), html("ul", { class: "lines" }, ...lines));
    box.hidden = false;
    box.scrollIntoView({ block: "nearest" });
  }
}
