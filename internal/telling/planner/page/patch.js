// Brings the document in line with a description of it. Elements that stay keep their focus, caret and scrolling.

/**
 * @typedef {{tag: string, props: Record<string, any>, children: Content[]}} Sketch
 * @typedef {Sketch | string | number | boolean | null | undefined | any[]} Content  true, false and null are nothing
 */

/**
 * Describes an element. Users' text enters only as text nodes and attributes.
 * @param {string} tag  with any classes, as in p.note
 * @param {Record<string, any>} [props]  attributes, handlers such as onclick, and a key that tells it from its siblings
 * @param {...Content} children
 * @returns {Sketch}
 */
function h(tag, props = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  return {
    tag: name,
    props: { ...props, class: [...classes, props.class].filter(Boolean).join(" ") || false },
    children,
  };
}

/** @type {WeakMap<Node, {key: string, props: Record<string, any>}>} */
const sketched = new WeakMap();

/**
 * Without a key or an id, a child is known by its place, in which those that are left out count too.
 * @param {Content[]} children @param {string} [place] @returns {[string, Sketch | string][]}
 */
function keyed(children, place = "") {
  return children.flatMap((child, i) => {
    if (Array.isArray(child)) return keyed(child, `${place}${i}.`);
    if (child === null || child === undefined || typeof child === "boolean" || child === "") return [];
    if (typeof child !== "object") return [[`text ${place}${i}`, String(child)]];
    return [[`${child.tag} ${child.props.key ?? child.props.id ?? place + i}`, child]];
  });
}

/** @param {Element} parent @param {Content[]} children */
function patch(parent, children) {
  const wanted = new Map(keyed(children)),
    kept = new Map([...parent.childNodes].map((node) => [sketched.get(node)?.key ?? "", node]));
  for (const [key, node] of kept) {
    if (!wanted.has(key)) node.remove();
  }
  let next = parent.firstChild;
  for (const [key, child] of wanted) {
    const node = kept.get(key) ?? (typeof child === "string" ? new Text() : document.createElement(child.tag));
    if (node === next) next = node.nextSibling;
    else parent.insertBefore(node, next);
    if (typeof child !== "string") {
      patch(/** @type {Element} */ (node), child.children);
      setProps(/** @type {HTMLElement} */ (node), child.props);
    } else if (node.textContent !== child) {
      node.textContent = child;
    }
    sketched.set(node, { key, props: typeof child === "string" ? {} : child.props });
  }
}

/** @param {HTMLElement & Record<string, any>} element @param {Record<string, any>} props */
function setProps(element, props) {
  const old = sketched.get(element)?.props ?? {};
  for (const name of Object.keys({ ...old, ...props })) {
    const value = props[name];
    if (name.startsWith("on")) element[name] = value ?? null;
    else if (name === "checked" || name === "open") element[name] = Boolean(value);
    else if (name === "value" && element.tagName !== "OPTION") {
      if (element.value !== value && !element.dataset.typing) element.value = value ?? "";
    } else if (name === "key" || value === old[name]) continue;
    else if (value === false || value === undefined) element.removeAttribute(name);
    else element.setAttribute(name, value === true ? "" : value);
  }
}
