/** The checks as a table: the whole building's, or one section's. */

import { h, heading, link, tableRow, tag } from "./dom.js";
import { answered, grouped, linked, stages, titled, was } from "./results.js";

/** @typedef {import("./store.js").Check} Check */

/**
 * The worst of some cases of one check.
 * @param {Check[]} cases
 * @param {boolean} current
 */
function row([check, ...others], current) {
  const [before, quantity] = [was(check, current), check.name.split("[")[0]];
  const message = check.message.replace(`${check.name}: `, "").replace(`${quantity}: `, "");
  const more = others.length > 0 && [
    " · ",
    h("a", { href: link("value", quantity) }, `worst of ${others.length + 1}`),
  ];
  const cells = [
    [
      h("a", { href: link("value", check.name) }, titled(check)),
      h("small", {}, message ? linked(message, check.name.split(".")[0]) : check.group, more),
    ],
    check.ratio !== null && h("meter", { value: check.ratio, class: check.status, "aria-label": "Ratio" }),
    [check.text, before && h("small", {}, `was ${before}`)],
    tag(check.status),
  ];
  return tableRow(cells, ["td", "td", "td.n"], { class: before && "moved" });
}

/**
 * Each failure has a row of its own.
 * @param {Check[]} checks the worst first
 * @param {boolean} current
 */
export function checkTable(checks, current) {
  const alike = (/** @type {Check} */ { name, status, message }) =>
    status === "fail" ? name : `${name.split("[")[0]} ${status} ${message.replace(name, "")}`;
  return h(
    "table.list.checks",
    {},
    tableRow(["Check", "Demand over capacity", "Ratio", "Status"], ["th", "th", "th.n", "th"]),
    grouped(checks, alike).map((cases) => row(cases, current)),
  );
}

export function checksView() {
  const answer = stages().checks;
  return [
    heading("Checks"),
    answered(answer, ({ checks }) =>
      checks.length ? checkTable(checks, answer.current) : "No check applies.",
    ),
  ];
}
