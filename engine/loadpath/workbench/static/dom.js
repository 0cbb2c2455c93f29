/** Building elements, and bringing the page up to date without disturbing what is being typed. */

/** @typedef {Node | string | number | false | null | undefined | any[]} Child */

/** The handlers and the markup that each element was made with. @type {WeakMap<Node, Record<string, any>>} */
const made = new WeakMap();
/** Markup is parsed only once its element is on the page, since most are never used. @type {HTMLElement[]} */
const unfilled = [];
const SVG = new Set(["svg", "path"]);

/**
 * Children are always text or elements. Only `html` is parsed, and that comes from the engine's escaping writer.
 * @param {string} tag with any classes, as `p.quiet`
 * @param {Record<string, any>} properties
 * @param {Child[]} children
 * @returns {HTMLElement}
 */
export function h(tag, properties = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const space = SVG.has(name) ? "http://www.w3.org/2000/svg" : "http://www.w3.org/1999/xhtml";
  const element = /** @type {HTMLElement} */ (document.createElementNS(space, name));
  for (const [key, value] of Object.entries(properties)) {
    if (key.startsWith("on")) Object.assign(element, { [key]: value });
    else if (key === "class") classes.push(value || "");
    else if (key !== "html" && value !== false && value != null)
      element.setAttribute(key, value === true ? "" : value);
  }
  if (classes.join("")) element.setAttribute("class", classes.join(" ").trim());
  element.append(...children.flat(9).filter((child) => child || child === 0));
  if (name === "select" || name === "textarea") Object.assign(element, { value: properties.value ?? "" });
  if (properties.html) unfilled.push(element);
  made.set(element, properties);
  return element;
}

/**
 * @param {Element} page
 * @param {Child} content
 */
export function show(page, content) {
  patch(page, h("div", {}, content));
  for (const element of unfilled.splice(0).filter((each) => each.isConnected)) {
    element.innerHTML = made.get(element)?.html;
    for (const sized of element.querySelectorAll("[data-width]"))
      if (sized instanceof HTMLElement) sized.style.width = sized.dataset.width ?? "";
  }
}

/**
 * Makes the children of `old` like those of `fresh`. An element with an id stays the same element.
 * @param {Element} old
 * @param {Element} fresh
 */
function patch(old, fresh) {
  const spare = [...old.childNodes];
  /** @param {Node} node */
  const kind = (node) => `${node.nodeName}#${node instanceof Element ? node.id : ""}`;
  const wanted = [...fresh.childNodes].map((node) => {
    const at = spare.findIndex((each) => kind(each) === kind(node));
    return at < 0 ? node : update(spare.splice(at, 1)[0], node);
  });
  for (const node of spare) node.remove();
  wanted.forEach((node, at) => {
    // Moving the node that has the focus would take it away, so the others are moved instead.
    if (node.contains(document.activeElement))
      while (old.childNodes[at] !== node) old.append(old.childNodes[at]);
    else if (old.childNodes[at] !== node) old.insertBefore(node, old.childNodes[at]);
  });
}

/**
 * @param {ChildNode} old
 * @param {ChildNode} fresh
 */
function update(old, fresh) {
  if (!(old instanceof Element && fresh instanceof Element)) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return old;
  }
  const [was, now] = [made.get(old) ?? {}, made.get(fresh) ?? {}];
  if (was.html !== now.html) return fresh;
  const field = /** @type {HTMLInputElement} */ (old);
  const isTyping = "value" in now && old === document.activeElement && field.value !== String(was.value);
  for (const name of old.getAttributeNames())
    if (!fresh.hasAttribute(name) && name !== "open") old.removeAttribute(name);
  for (const { name, value } of fresh.attributes)
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  for (const key of Object.keys({ ...was, ...now }))
    if (key.startsWith("on")) Object.assign(old, { [key]: now[key] });
  made.set(old, now);
  if (!now.html) patch(old, fresh);
  const value = String(now.value);
  if ("value" in now && field.value !== value && (!isTyping || old instanceof HTMLSelectElement))
    field.value = value;
  return old;
}

/**
 * @param {string} label
 * @param {string} value
 * @param {string[][]} options each a value and its words
 * @param {(value: string) => unknown} chosen
 */
export function select(label, value, options, chosen) {
  const onchange = (/** @type {any} */ event) => chosen(event.target.value);
  return h(
    "select",
    { "aria-label": label, value, onchange },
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
 */
export const tableRow = (cells, tags = []) =>
  h(
    "tr",
    {},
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
