// The page's one state. Everything on the screen is drawn from it, and only update and edit change it.

/**
 * @typedef {Record<string, any>} Problem  the keys of a problem file but network. It is replaced, never changed.
 * @typedef {(string | number)[]} Place  the way from the top of a problem to one of its values
 * @typedef {{problem: Problem, seconds: string, gap: string}} Form
 * @typedef {{title: string, act: () => unknown}} Offer
 * @typedef {{text: string, offers?: Offer[], place?: string}} Message
 * @typedef {{form: Form, network: Network | null}} Draft
 *
 * @typedef {object} State
 * @property {Form} form
 * @property {Network | null} network  the one that the form is about
 * @property {Draft[]} undo  what those two were, the latest last
 * @property {Brought[]} files
 * @property {Source | null} rejected  files that could not be read as a network
 * @property {Settings} settings  of reading, as they are being typed
 * @property {string} busy  what is under way
 * @property {boolean} offline
 * @property {{heading: string, messages: Message[]} | null} failure
 * @property {Message[]} notices  what the page has changed in the form
 * @property {{name: string, take: Picker} | null} armed  the field that a click on the map fills
 * @property {Set<string>} unfolded
 * @property {{filter: string, page: number}} listing  of the services
 * @property {Shown | null} shown  the run in view
 * @property {{kind: string, what: string, growth: string, each: string, reroute: boolean}} question  of what if
 * @property {Study | null} study
 * @property {Comparison | null} comparison
 * @property {{runs: Run[], networks: Summary[], workers: Pooled[], most: number}} activity
 * @property {{question: string, title: string, act: () => unknown} | null} confirmation
 */

/** @returns {Form} */
function blankForm() {
  return { problem: { disjoint: "node", paths: [{ count: 2 }] }, seconds: "30", gap: "" };
}

/** @type {State} */
const state = {
  form: blankForm(),
  network: null,
  undo: [],
  files: [],
  rejected: null,
  settings: {},
  busy: "",
  offline: false,
  failure: null,
  notices: [],
  armed: null,
  unfolded: new Set(),
  listing: { filter: "", page: 0 },
  shown: null,
  question: { kind: "link", what: "", growth: "20", each: "arc", reroute: false },
  study: null,
  comparison: null,
  activity: { runs: [], networks: [], workers: [], most: 15 },
  confirmation: null,
};

/** Draws the page anew. @param {Partial<State>} [changes] */
function update(changes) {
  Object.assign(state, changes);
  render();
}

/** The field of the latest edit. Typing on in it makes no further step to undo. */
let lastEdited = "";

/**
 * Changes the form or its network, so that it can be undone.
 * @param {Partial<State>} changes
 * @param {string} [field]
 */
function edit(changes, field = "") {
  const most = 50;
  if (!field || field !== lastEdited)
    state.undo = [...state.undo.slice(-most), { form: state.form, network: state.network }];
  lastEdited = field;
  if (state.failure?.messages.some((message) => message.place) && !field) state.failure = null;
  update(changes);
  keepDraft();
}

/** @param {Problem} problem @param {Message[]} [notices]  what was changed, if the user has not typed it */
function editProblem(problem, notices = []) {
  edit({ form: { ...state.form, problem }, notices });
}

function undo() {
  const draft = state.undo.at(-1);
  lastEdited = "";
  update({ ...draft, settings: draft?.network?.facts.settings ?? {}, undo: state.undo.slice(0, -1), notices: [] });
  armNextEnd();
  keepDraft();
}

/** @param {string} name @param {boolean} open */
function unfold(name, open) {
  if (open) state.unfolded.add(name);
  else state.unfolded.delete(name);
  update();
}

/** Lets the form outlive a reload of this tab. */
function keepDraft() {
  try {
    const draft = { form: state.form, network: state.network?.name, run: state.shown?.id };
    sessionStorage.setItem("draft", JSON.stringify(draft));
  } catch {
    sessionStorage.removeItem("draft"); // it is too large, and an older one would mislead
  }
}

/** @returns {{form: Form, network?: string, run?: string} | null} */
function keptDraft() {
  return JSON.parse(sessionStorage.getItem("draft") ?? "null");
}

/**
 * Does something that the user asked for, and shows why if it fails.
 * @param {string} heading  for that case
 * @param {() => unknown} act
 */
async function attempt(heading, act) {
  update({ failure: null });
  try {
    await act();
  } catch (error) {
    showFailure(heading, error);
  }
}

/** @param {string} heading @param {unknown} error */
function showFailure(heading, error) {
  if (!(error instanceof Refusal)) throw error;
  update({ failure: { heading, messages: error.mistakes.map(messageOf) } });
  find("#failure").scrollIntoView({ block: "nearest" });
}
