/** Someone else's calculation: what each of its figures was taken for, and its wrong steps. */

import { h, heading, link, tableRow, tag } from "./dom.js";
import { dropZone } from "./files.js";
import { sheet } from "./sheets.js";
import { ask, set } from "./store.js";

/** @typedef {{cell: string, source: string, label: string, text: string, status: string, names: string[], candidates: string[], note: string}} Match */

/** The last matches stay in sight, so that a correction that is refused can be put right. */
const memory = { book: "", corrections: {}, matches: /** @type {Match[]} */ ([]), words: "" };
const stored = () => `loadpath corrections of ${memory.book}`;

/**
 * @param {string} cell
 * @param {string} name a quantity, `skip`, or nothing to take the correction back
 */
function correct(cell, name) {
  /** @type {Record<string, string | null>} */
  const corrections = { ...memory.corrections, [cell]: name === "skip" ? null : name };
  if (!name) delete corrections[cell];
  sessionStorage.setItem(stored(), JSON.stringify(corrections));
  set(memory, { corrections });
}

/** @param {Match} match */
function row({ source, label, text, status, names, candidates, note }) {
  const corrected = /** @type {Record<string, string | null>} */ (memory.corrections)[source];
  const input = h("input", {
    id: `match-${source}`,
    "aria-label": `Quantity of ${source}`,
    list: `candidates-${source}`,
    value: corrected === null ? "skip" : (corrected ?? ""),
    placeholder: names.join(", ") || "search, or skip",
    oninput: (/** @type {any} */ event) => set(memory, { words: event.target.value.trim() }),
    onchange: (/** @type {any} */ event) => correct(source, event.target.value.trim()),
  });
  const found =
    memory.words &&
    document.activeElement?.id === input.properties.id &&
    ask("search", { words: memory.words }).value;
  const options = [
    [...candidates, "skip"].map((value) => h("option", { value })),
    (found || []).map((/** @type {any} */ each) => h("option", { value: each.name }, each.label)),
  ];
  const named = [label, h("small", {}, source, note && `: ${note}`)];
  const correction = [input, h("datalist", { id: `candidates-${source}` }, options)];
  return tableRow([named, text, tag(status), correction], ["td", "td.n"], {
    id: `at-${source}`,
  });
}

/** @param {string} book */
export function auditView(book) {
  if (!book)
    return [
      heading("Audit"),
      h(
        "p.quiet",
        {},
        "Check someone else’s figures against this building. Each step that is wrong is shown, with its likely slip.",
      ),
      dropZone("Drop a workbook as it is, or a table of quantity and value."),
      memory.book && h("a", { href: link("audit", memory.book) }, `Back to the audit of ${memory.book}`),
    ];
  if (memory.book !== book) {
    Object.assign(memory, { book, matches: [] });
    memory.corrections = JSON.parse(sessionStorage.getItem(stored()) ?? "{}");
  }
  const which = { book, corrections: memory.corrections };
  memory.matches = ask("sheet", which).value?.matches ?? memory.matches;
  const sources = [...new Map(memory.matches.map((match) => [match.source, match])).values()];
  const doubtful = sources.filter((match) => !["matched", "skipped"].includes(match.status)).length;
  const isSettled = (/** @type {Match} */ m) =>
    Number(m.status === "matched" && !(m.source in memory.corrections));
  sources.sort((a, b) => isSettled(a) - isSettled(b));
  return [
    heading(`Audit of ${book}`, h("a", { href: "#audit" }, "Audit another")),
    sources.length > 0 &&
      h(
        "details.more",
        { id: "matches", open: doubtful > 0 },
        h(
          "summary",
          {},
          `Correct the matches: ${sources.length} figures and columns, ${doubtful} in doubt or not matched`,
        ),
        h("div.scroller", {}, h("table.list", {}, sources.map(row))),
      ),
    sheet(which, sources.length > 0 && /\.xls.$/i.test(book) ? "Marked workbook" : ""),
  ];
}
