/** The files that are dropped on the page: buildings, imports, tables and calculations to audit. */

import { button, h, heading, labeled, link, select } from "./dom.js";
import { call } from "./engine.js";
import { askForm, entry } from "./fields.js";
import { warned } from "./results.js";
import { change, edit, fail, perBuilding, sectionOf, sections, set, store } from "./store.js";

/** @typedef {{loads: string[], cases: {name: string, load: string, step: boolean}[], units: string, only: string}} Asked */
/** @typedef {{path: string[], file: string, title: string, asked: Asked | null, counts: Record<string, number>, strays: string[][]}} Source */

const MOST_BYTES = 5_000_000;
/** The file whose purpose is being asked. */
const dropped = perBuilding(() => ({ file: "", entity: "" }));

/** @param {object} which */
export async function open(which) {
  if (await change("open", which)) location.hash = "#edit";
}

/** @param {string} file */
const formatsFor = (file) =>
  store.choices.imports.filter((/** @type {any} */ format) => format.json === /\.json$/i.test(file));

/** @type {(file: string, kind: string) => Promise<unknown>} */
const read = async (file, kind) => (await change("read", { file, kind })) && set(dropped(), { file: "" });

/**
 * Copies a file into the building's folder, and goes on to what it is for.
 * @param {File} file
 */
export async function receive(file) {
  try {
    if (file.size > MOST_BYTES) throw new Error(`${file.name} is over the limit of 5 MB a file.`);
    const isBuilding = /\.toml$/i.test(file.name);
    if (!isBuilding && !store.state.open)
      throw new Error(`Start a building first, and then drop ${file.name} on it.`);
    const content = btoa(
      Array.from(new Uint8Array(await file.arrayBuffer()), (b) => String.fromCharCode(b)).join(""),
    );
    const kept = (await call("keep", { name: file.name, content })).file;
    if (isBuilding) await open({ file: kept });
    else if (location.hash.startsWith("#audit")) location.hash = link("audit", kept);
    else {
      location.hash = "#files";
      const [format, other] = formatsFor(kept);
      if (format?.json && !other) await read(kept, format.name);
      else set(dropped(), { file: kept });
    }
  } catch (failure) {
    fail(failure);
  }
}

/** @param {string} words */
export function dropZone(words) {
  const onchange = (/** @type {any} */ event) => {
    if (event.target.files[0]) void receive(event.target.files[0]).then(() => (event.target.value = ""));
  };
  return h(
    "label.drop",
    {},
    h("span", {}, words),
    h("span.choose", {}, "Choose a file"),
    h("input", { type: "file", onchange }),
  );
}

/** @param {string} file */
function purposes(file) {
  const grids = sections()
    .filter((section) => section.grid)
    .map(({ scope, title }) => [scope, title])
    .sort((a, b) => a[1].localeCompare(b[1]));
  const entity =
    dropped().entity || (sections().find(({ grid, used }) => grid && used)?.scope ?? grids[0]?.[0]);
  const kinds = select("What its rows are", entity, grids, (entity) => set(dropped(), { entity }));
  return h(
    "div.paper",
    { id: "purposes" },
    h("h2", {}, `What is ${file}?`),
    h(
      "div.row",
      {},
      formatsFor(file).map((/** @type {any} */ format) =>
        button(format.title, () => read(file, format.name)),
      ),
      button("A calculation to audit", () => (location.hash = link("audit", file))),
    ),
    h(
      "div.row",
      {},
      h("span", {}, "Or a table with a row for each"),
      kinds,
      button("Use the table", () => read(file, entity)),
    ),
  );
}

/**
 * @param {string[]} path
 * @param {Asked} asked
 */
function options(path, { loads, cases, units, only }) {
  const choices = loads.map((load) => [load, load]);
  const entries = cases.map(({ name, load, step }) => {
    const at = [...path, "cases", name];
    const properties = {
      placeholder: step ? "as its case" : "needed",
      class: load || step ? "" : "needed",
      "aria-label": `Load of ${name}`,
    };
    return labeled(name, entry({ path: at }, load, properties, { place: at.join("."), choices }));
  });
  /** @type {(key: string, shape: string, text: string, placeholder: string) => import("./dom.js").Child} */
  const option = (key, shape, text, placeholder) =>
    entry({ path: [...path, key], do: shape }, text, { placeholder }, { place: [...path, key].join(".") });
  return [
    cases.length > 0 && [
      h("p", {}, "Which load is each case? It is never guessed from the name. Cases with one load add up."),
      h("div.loads", {}, entries),
    ],
    h(
      "details.more",
      { open: Boolean(units || only) },
      h("summary", {}, "Units, and which members to keep"),
      labeled("Units of columns that have none", option("units", "table", units, "Height: ft; Mass X: kg")),
      labeled("Keep only these members’ forces", option("only", "list", only, "Story1-*; *-C4")),
    ),
  ];
}

/** @param {Source} source */
function source({ path, file, title, asked, counts, strays }) {
  const remove = button("Stop using", () => edit([{ path }]), {
    class: "end",
    "aria-label": `Stop using ${file}`,
  });
  const brought = Object.entries(counts).map(([scope, count], at) => [
    at ? ", " : "Values that it states: ",
    h("a", { href: link("edit", scope) }, sectionOf(scope)?.title ?? scope),
    ` (${count})`,
  ]);
  return h(
    "div.paper.import",
    { id: `source-${path.join("-")}` },
    h("div.row", {}, h("b", {}, file), h("span.quiet", {}, title), remove),
    brought.length > 0 && h("p", {}, brought),
    strays.length > 0 &&
      h(
        "div.caution.row",
        {},
        h(
          "p",
          {},
          `The building also has ${strays.map((each) => each.join(" ")).join(", ")}, which ${file} does not.`,
        ),
        button(strays.length > 1 ? "Remove them" : "Remove it", () => edit(strays.map((path) => ({ path })))),
      ),
    warned((text) => text.includes(file)),
    asked && options(path, asked),
  );
}

export function filesView() {
  return [
    heading("Imports and tables"),
    dropZone(
      "Drop a USGS reply, an ETABS export or a table anywhere on the page. It is copied beside the building.",
    ),
    dropped().file && purposes(dropped().file),
    askForm("sources").value?.map(source),
  ];
}
