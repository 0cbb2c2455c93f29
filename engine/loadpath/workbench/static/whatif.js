/** One result against one input, and the input's value for a target. */

import { button, h, heading, labeled, link, raised, select, tableRow, typeset } from "./dom.js";
import { answered, stages } from "./results.js";
import { ask, edit, set, store } from "./store.js";

const memory = { subject: "", name: "", low: "", high: "", target: "" };

/** @param {any} each */
const option = (each) => [each.name, `${each.group}: ${[each.label, each.case].filter(Boolean).join(", ")}`];

/** @type {(words: string, unit: string) => string} */
const withUnit = (words, unit) => (unit ? `${words} (${raised(unit)})` : words);

/**
 * @param {string} words
 * @param {"low" | "high" | "target"} key
 * @param {string | number} otherwise
 */
function box(words, key, otherwise) {
  const onchange = (/** @type {any} */ event) => set(memory, { [key]: event.target.value });
  const kind = key === "target" ? {} : { type: "number", step: "any" };
  return labeled(words, h("input", { id: key, value: memory[key] || otherwise, onchange, ...kind }));
}

/** @param {any} varied */
function plot(varied) {
  const headings = tableRow([...varied.titles, "Remark"], ["th.n", "th.n", "th"]);
  const rows = varied.rows.map((/** @type {string[]} */ row) => tableRow(row, ["td.n", "td.n", "td.quiet"]));
  const hasRemarks = varied.rows.some((/** @type {string[]} */ row) => row[2]);
  return [
    h("div.paper", {}, typeset(varied.html)),
    h(
      "details.more",
      { open: hasRemarks },
      h("summary", {}, "As a table"),
      h("table.list", {}, headings, rows),
    ),
  ];
}

/**
 * @param {string} result
 * @param {{levers: any[], unit: string}} answer
 */
function varying(result, { levers, unit: resultUnit }) {
  const lever = levers.find((each) => each.name === memory.name) ?? levers[0];
  const { name, unit } = lever;
  const [low, high] = [Number(memory.low || lever.low), Number(memory.high || lever.high)];
  const solved = (/** @type {any} */ found) =>
    h(
      "div.row",
      { id: "solution" },
      h("p", {}, `${lever.label} of `, h("b", {}, found.text), ` gives ${found.gives}. ${found.message}`),
      button("Use this value", () => edit([found.edit])),
    );
  return h(
    "div",
    { id: "varying" },
    h(
      "div.row",
      {},
      labeled(
        "Vary",
        select("Vary", name, levers.map(option), (name) => set(memory, { name, low: "", high: "" })),
      ),
      box(withUnit("From", unit), "low", lever.low),
      box("To", "high", lever.high),
      box(withUnit("Solve for", resultUnit), "target", ""),
    ),
    h("div", {}, memory.target && answered(ask("solve", { name, result, target: memory.target }), solved)),
    h("div", { id: "plot" }, answered(ask("vary", { name, result, low, high }), plot)),
  );
}

/** @param {string} result */
export function whatIfView(result) {
  const { headlines, checks } = stages();
  const subject = `${result} ${store.units}`;
  if (memory.subject !== subject) Object.assign(memory, { subject, low: "", high: "", target: "" });
  const every = [...(headlines.value?.results ?? []), ...(checks.value?.checks ?? [])];
  const options = new Map([
    [result, result],
    ["", "Choose…"],
  ]);
  for (const each of every.filter(({ text }) => /\d/.test(text))) options.set(each.name, option(each)[1]);
  const chosen = (/** @type {string} */ name) => (location.hash = link("whatif", name));
  const levers = result ? ask("levers", { result }) : null;
  return [
    heading("What if"),
    h("div.row", {}, labeled("Result", select("Result", result, [...options], chosen))),
    !levers
      ? h(
          "p.quiet",
          {},
          "Plot a result against any input that it rests on, and solve for a target. The building is not changed.",
        )
      : levers.value?.levers.length
        ? varying(result, levers.value)
        : answered(levers, () => "It rests on no stated number."),
  ];
}
