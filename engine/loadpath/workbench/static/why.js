/** Why a value is what it is: its step, its neighbors, its rule, and a way to override it. */

import { button, h, heading, link, tableRow, tag, typeset } from "./dom.js";
import { askForm, control, datalist, unitOf } from "./fields.js";
import { answered, cautions, figure, titled } from "./results.js";
import { ask, edit, set } from "./store.js";

/** @typedef {import("./store.js").Result} Result */

const MOST_NODES = 7;
const NODE_HEIGHT = 48;
/** @type {Record<string, string>} */
const KINDS = { given: "overridden", input: "input", default: "default", assumed: "assumed" };
const memory = { opened: "", ruleShown: false };

/**
 * Curves from each of `count` nodes to the one in the middle, or the other way.
 * @param {number} count
 * @param {number} rows
 * @param {boolean} inward
 */
function edges(count, rows, inward) {
  const [height, middle] = [rows * NODE_HEIGHT, (rows * NODE_HEIGHT) / 2];
  const curves = Array.from({ length: count }, (_, at) => {
    const own = middle + (at - (count - 1) / 2) * NODE_HEIGHT;
    const [from, to] = inward ? [own, middle] : [middle, own];
    return h("path", { d: `M0 ${from}C20 ${from} 16 ${to} 36 ${to}m-5 -3l5 3l-5 3` });
  });
  return h("svg", { width: 36, height, "aria-hidden": "true" }, curves);
}

/** @param {any} step */
function graph(step) {
  const isOpen = memory.opened === step.name;
  /** @param {Result} node */
  const box = (node) =>
    h(
      "a.node",
      { href: link("value", node.name), title: `${node.label}: ${node.name}` },
      h("span", {}, titled(node)),
      h("small", {}, h("code", {}, node.symbol), " ", node.status ? figure(node) : node.group),
    );
  /**
   * @param {Result[]} nodes
   * @param {Result[]} others those that the rules allow, and that this building has not called for
   */
  const column = (nodes, others) => {
    const shown = isOpen ? [...nodes, ...others] : nodes.slice(0, MOST_NODES);
    const left = nodes.length + others.length - shown.length;
    const words = nodes.length > shown.length ? `${left} more` : `${left} more may read it`;
    const more = button(words, () => set(memory, { opened: step.name }), { class: "node" });
    return [...shown.map(box), ...(left ? [more] : [])];
  };
  const [uses, feeds] = [column(step.uses, []), column(step.feeds, step.others)];
  const rows = Math.max(uses.length, feeds.length, 1);
  return h(
    "div.graph",
    {},
    h("h2", {}, uses.length > 0 && "Rests on"),
    h("h2.right", {}, feeds.length > 0 && "Feeds"),
    h("div", { id: "uses" }, uses),
    edges(uses.length, rows, true),
    h(
      "div",
      {},
      h(
        "div.node.own",
        {},
        h("span", {}, step.label),
        h("small", {}, h("code", {}, step.symbol), " ", figure(step)),
      ),
    ),
    edges(feeds.length, rows, false),
    h("div", { id: "feeds" }, feeds),
  );
}

/** @param {any} step */
function stating({ field: own, check }) {
  const [cell] = own.cells;
  const takeBack = () => edit([{ name: own.name, key: cell.key, text: "" }]);
  const field = check ? { ...own, choices: [["checked elsewhere", "checked elsewhere"]] } : own;
  const words = check
    ? "If it is “checked elsewhere”, say so"
    : field.overrides
      ? "Override with"
      : "State it as";
  return h(
    "div.row.stating",
    {},
    h("span", {}, words),
    h("div.part", {}, control(field, cell), datalist(field)),
    unitOf(field),
    cell.text && field.overrides && button("Take back", takeBack),
  );
}

/** @param {string} name */
function rule(name) {
  const ontoggle = (/** @type {any} */ event) => set(memory, { ruleShown: event.target.open });
  return h(
    "details.more",
    { id: "rule", ontoggle, open: memory.ruleShown },
    h("summary", {}, "The rule’s text, in the edition in force"),
    memory.ruleShown && answered(ask("rule", { name }), (text) => h("pre", {}, text)),
  );
}

/** @param {any} step */
function values(step) {
  const rows = step.values.map((/** @type {Result} */ each) =>
    tableRow([h("a", { href: link("value", each.name) }, each.case), figure(each)], ["td", "td.n"]),
  );
  return [
    h("table.list", {}, rows),
    step.count > rows.length && h("p.quiet", {}, `and ${step.count - rows.length} more`),
  ];
}

/** @param {string} name */
export function valueView(name) {
  const answer = askForm("step", { name });
  return [
    answered(answer, (step) => [
      h("p.kicker", {}, step.group, h("code", {}, step.name)),
      h(
        "div.row.title",
        {},
        h("h1", {}, titled(step)),
        !step.values && h("span", { id: "figure" }, figure(step)),
      ),
      h(
        "p.row",
        {},
        KINDS[step.kind] && tag(KINDS[step.kind]),
        h("span.quiet", {}, step.clause),
        h(
          "span.end.links",
          {},
          step.input && h("a", { href: link("edit", step.name.split("[")[0]) }, "Its form"),
          step.uses?.length > 0 && h("a", { href: link("whatif", step.name) }, "What if…"),
          !step.input &&
            !step.name.includes("(") &&
            h("a", { href: link("sheet", step.name) }, "Its calc sheet"),
        ),
      ),
      step.values && values(step),
      cautions(step.warnings ?? []),
      step.html &&
        h(
          "div.paper",
          {},
          step.kind === "given" && h("p.kicker", {}, "Its rule would give"),
          typeset(step.html),
        ),
    ]),
    // Outside the answer, so that a bad entry can be mended where it was typed.
    answer.value?.field && h("div", { id: "stating" }, stating(answer.value)),
    answer.value?.uses &&
      h("div", { id: "graph", class: (!answer.current || answer.problems) && "stale" }, graph(answer.value)),
    answer.value && rule(name),
  ];
}

/** @param {string} words */
export function searchView(words) {
  /** @param {Result & {clause: string}} found */
  const row = (found) =>
    tableRow(
      [
        [h("a", { href: link("value", found.name) }, found.label), h("small", {}, h("code", {}, found.name))],
        found.clause,
        found.status === "known" && figure(found),
      ],
      ["td", "td.quiet", "td.n"],
    );
  return [
    heading(`Search for “${words}”`),
    answered(ask("search", { words }), (found) =>
      found.length
        ? h("table.list", {}, found.map(row))
        : "Nothing matches. Try a symbol, a word of a label, or a clause’s number.",
    ),
  ];
}
