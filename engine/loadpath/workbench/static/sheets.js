/** Whole documents: the calculation, and the comparison of two editions. Each can be downloaded. */

import { button, h, heading, link, select, typeset } from "./dom.js";
import { call } from "./engine.js";
import { askForm, line } from "./fields.js";
import { answered, grouped } from "./results.js";
import { ask, change, fail, sectionOf, set, store } from "./store.js";

const memory = { paper: "letter", writing: "" };
const FORMAT_NAMES = { ".docx": "Word", ".md": "Markdown" };

/**
 * @param {string} suffix
 * @param {object} which
 */
async function download(suffix, which) {
  set(memory, { writing: suffix });
  try {
    const { answer } = await call("download", { ...which, suffix, paper: memory.paper, units: store.units });
    const href = URL.createObjectURL(
      new Blob([Uint8Array.from(atob(answer.content), (c) => c.charCodeAt(0))]),
    );
    Object.assign(document.createElement("a"), { href, download: answer.name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  } catch (failure) {
    fail(failure);
  }
  set(memory, { writing: "" });
}

/**
 * A document, under a button for each format.
 * @param {object} which
 * @param {string} workbook what it is as a workbook, if it can be one
 */
export function sheet(which, workbook) {
  const { formats, papers } = store.choices;
  /** @type {Record<string, string>} */
  const names = { ...FORMAT_NAMES, ".xlsx": workbook };
  const offered = formats.filter((/** @type {string} */ suffix) => names[suffix] !== "");
  const buttons = offered.map((/** @type {string} */ suffix) =>
    button(
      memory.writing === suffix ? "Writing…" : (names[suffix] ?? suffix.slice(1).toUpperCase()),
      () => download(suffix, which),
      { disabled: Boolean(memory.writing || store.changing) },
    ),
  );
  const sizes = papers.map((/** @type {string} */ name) => [name, name[0].toUpperCase() + name.slice(1)]);
  return h(
    "div",
    { id: "sheet" },
    h(
      "div.row.downloads",
      {},
      h("span", {}, "Download"),
      buttons,
      select("Paper", memory.paper, sizes, (paper) => set(memory, { paper })),
    ),
    answered(ask("sheet", which), ({ html }) => h("div.paper", {}, typeset(html))),
  );
}

/** @param {string} topic */
export function sheetView(topic) {
  const topics = (ask("topics").value ?? []).map((/** @type {any} */ each) => [each.name, each.title]);
  const chosen = (/** @type {string} */ name) => (location.hash = link("sheet", name));
  const parts = new Map([["", "The whole building"], ...topics]);
  if (!parts.has(topic))
    parts.set(topic, sectionOf(topic)?.scope === topic ? sectionOf(topic)?.title : topic);
  return [
    heading("Calc sheet", select("Part", topic, /** @type {string[][]} */ ([...parts]), chosen)),
    sheet({ topic }, "Excel"),
  ];
}

/** @param {string} code */
function comparison(code) {
  const asked = askForm("questions", { code });
  const fields = grouped(
    /** @type {import("./store.js").Field[]} */ (asked.value ?? []),
    (each) => each.name,
  );
  return [
    fields.length > 0 &&
      h(
        "div",
        { id: "questions" },
        h("h2", {}, "What this edition asks for"),
        h(
          "p.quiet",
          {},
          "Map values are never carried from one edition to another. These are kept in the file, for this one alone.",
        ),
        fields.map((each) => line(each, () => undefined, { code })),
      ),
    asked.value || asked.problems ? sheet({ code }, "") : h("p.working", {}, "Reading that edition…"),
  ];
}

/** @param {string} code */
export function editionView(code) {
  const codes = store.choices.codes
    .filter((/** @type {any} */ each) => each.name === code || !store.state.codes.includes(each.title))
    .map((/** @type {any} */ each) => [each.name, each.title]);
  const adopt = async () => (await change("adopt", { code })) && (location.hash = "#edit");
  const chosen = (/** @type {string} */ name) => (location.hash = link("edition", name));
  return [
    heading("Another edition"),
    h(
      "div.row",
      {},
      h("span", {}, "Compare the building’s code with"),
      select("Edition", code, [["", "Choose…"], ...codes], chosen),
      code && button("Make this the building’s code", adopt, { class: "end" }),
    ),
    code
      ? comparison(code)
      : h(
          "p.quiet",
          {},
          "See both side by side, with the cause of each change. The building keeps its own code.",
        ),
  ];
}
