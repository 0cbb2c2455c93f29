/** Describing elements, and bringing the page up to date without disturbing what is being typed. */

/** @typedef {{name: string, key: string, properties: Record<string, any>, children: Drawn[]}} Described */
/** @typedef {Described | string} Drawn */
/** @typedef {Drawn | number | false | null | undefined | any[]} Child */

/** What each element on the page was last drawn from. @type {WeakMap<Node, Described>} */
const drawn = new WeakMap();
const SVG = new Set(["svg", "path"]);

/**
 * Children are always text or elements. Only `html` is parsed, and that comes from the engine's escaping writer.
 * @param {string} tag with any classes, as `p.quiet`
 * @param {Record<string, any>} properties
 * @param {Child[]} children
 * @returns {Described}
 */
export function h(tag, properties = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  if (properties.class) classes.push(properties.class);
  return {
    name,
    key: `${name}#${properties.id ?? ""}`,
    properties: { ...properties, class: classes.length > 0 && classes.join(" ") },
    children: flattened(children, []),
  };
}

/**
 * @param {Child[]} children
 * @param {Drawn[]} flat
 */
function flattened(children, flat) {
  for (const child of children)
    if (Array.isArray(child)) flattened(child, flat);
    else if (child || child === 0) flat.push(typeof child === "object" ? child : String(child));
  return flat;
}

/**
 * @param {Element} page
 * @param {Child} content
 */
export const show = (page, content) => patch(page, flattened([content], []));

/**
 * Gives an element these children. One that has an id stays the same element.
 * @param {Element} parent
 * @param {Drawn[]} children
 */
function patch(parent, children) {
  const spare = [...parent.childNodes];
  const wanted = children.map((child) => {
    const key = typeof child === "string" ? undefined : child.key;
    const at = spare.findIndex((node) => drawn.get(node)?.key === key);
    return update(at < 0 ? created(child) : spare.splice(at, 1)[0], child);
  });
  for (const node of spare) node.remove();
  let next = parent.firstChild;
  for (const node of wanted) {
    // Moving the node that has the focus would take it away, so those before it are moved instead.
    if (next !== node && node.contains(document.activeElement))
      while (next && next !== node) {
        const passed = next;
        next = next.nextSibling;
        parent.append(passed);
      }
    if (next === node) next = node.nextSibling;
    else parent.insertBefore(node, next);
  }
}

/** @param {Drawn} child */
function created(child) {
  if (typeof child === "string") return new Text();
  const space = SVG.has(child.name) ? "http://www.w3.org/2000/svg" : "http://www.w3.org/1999/xhtml";
  return document.createElementNS(space, child.name);
}

/**
 * @param {ChildNode} node
 * @param {Drawn} child
 */
function update(node, child) {
  if (typeof child === "string") {
    if (node.nodeValue !== child) node.nodeValue = child;
    return node;
  }
  const element = /** @type {HTMLInputElement} */ (node);
  const [was, now] = [drawn.get(node)?.properties ?? {}, child.properties];
  const isTyping =
    "value" in was &&
    node === document.activeElement &&
    child.name !== "select" &&
    element.value !== String(was.value);
  for (const key in was) if (!(key in now)) assign(element, key, null);
  for (const key in now) if (now[key] !== was[key]) assign(element, key, now[key]);
  drawn.set(node, child);
  if (!now.html) patch(element, child.children);
  if ("value" in now && !isTyping && String(element.value) !== String(now.value)) element.value = now.value;
  return node;
}

/**
 * @param {HTMLElement} element
 * @param {string} key
 * @param {any} value
 */
function assign(element, key, value) {
  if (key.startsWith("on")) Object.assign(element, { [key]: value });
  else if (key === "html") {
    element.innerHTML = value ?? "";
    for (const sized of element.querySelectorAll("[data-width]"))
      if (sized instanceof HTMLElement) sized.style.width = sized.dataset.width ?? "";
  } else if (value !== false && value != null) element.setAttribute(key, value === true ? "" : value);
  else if (key !== "open") element.removeAttribute(key); // what has been opened is the user's to close
}

/**
 * @param {string} label
 * @param {string} value
 * @param {string[][]} options each a value and its words
 * @param {(value: string) => unknown} chosen
 * @param {Record<string, any>} more
 */
export function select(label, value, options, chosen, more = {}) {
  const onchange = (/** @type {any} */ event) => chosen(event.target.value);
  return h(
    "select",
    { "aria-label": label, value, onchange, ...more },
    options.map(([name, words]) => h("option", { value: name }, words)),
  );
}

/**
 * @param {string} words
 * @param {() => unknown} onclick
 * @param {Record<string, any>} more
 */
export const button = (words, onclick, more = {}) => h("button", { type: "button", onclick, ...more }, words);

/**
 * @param {string} words
 * @param {Child} control
 */
export const labeled = (words, control) => h("label.labeled", {}, h("span", {}, words), control);

/**
 * @param {string} title
 * @param {Child[]} beside
 */
export const heading = (title, ...beside) => h("div.row.title", {}, h("h1", {}, title), beside);

/**
 * @param {Child[]} cells
 * @param {string[]} tags of each cell, where it is not a plain `td`
 * @param {Record<string, any>} properties
 */
export const tableRow = (cells, tags = [], properties = {}) =>
  h(
    "tr",
    properties,
    cells.map((cell, at) => h(tags[at] ?? "td", {}, cell)),
  );

/** @param {string} html */
export const typeset = (html) => h("div.loadpath", { html });

/**
 * @param {string} view
 * @param {string} subject
 */
export const link = (view, subject) => `#${view}/${encodeURIComponent(subject)}`;

/** @param {string} name */
export const spaced = (name) => name.replaceAll("_", " ");

/** @param {string} unit */
export const raised = (unit) => unit.replace(/\^(\d)/g, (_, power) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[power]);

/** @param {string} status */
export const tag = (status) => h("span.tag", { class: status }, spaced(status));

/** @param {import("./engine.js").Problem} problem */
export const said = (problem) => `${problem.message}${problem.fix ? `: ${problem.fix}` : ""}`;

/**
 * @param {import("./engine.js").Problem[]} problems
 * @param {(problem: import("./engine.js").Problem) => string} [whereTo] the address at which each is mended
 */
export function problemList(problems, whereTo) {
  const shown = problems.slice(0, 6).map((problem) => {
    const place = problem.place || (problem.line ? `line ${problem.line}` : "");
    const code = place && h("code", {}, place);
    return h("p", {}, code && whereTo ? h("a", { href: whereTo(problem) }, code) : code, " ", said(problem));
  });
  return [shown, problems.length > shown.length && h("p", {}, `and ${problems.length - shown.length} more`)];
}
