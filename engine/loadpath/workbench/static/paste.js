/** A block of cells from a spreadsheet, as edits of a grid. */

import { button, h, labeled, select } from "./dom.js";
import { edit, fail, perBuilding, set } from "./store.js";

/** @typedef {import("./store.js").Field} Field */
/** @typedef {import("./store.js").Form} Form */
/** A column with no `field` is left out. @typedef {{heading: string, unit: string, field?: Field}} Column */
/** `names` are those of the `lines`, which hold only values. @typedef {{scope: string, names: string[], lines: string[][], columns: Column[]}} Block */

/** A block that waits until its headings are explained. */
const waiting = perBuilding(() => ({ block: /** @type {Block | null} */ (null) }));

/** @param {string} words */
const plain = (words) => words.toLowerCase().replace(/[\W_]/g, "");

/** @param {Field} field */
const idOf = (field) => field.name.split(".")[1] + field.part;

/**
 * The field that a heading names, and any unit that it gives, as in `Elevation (m)`. Case counts where it tells two apart.
 * @param {string} heading
 * @param {Field[]} fields
 * @returns {Column}
 */
function headed(heading, fields) {
  /** @param {string} words */
  const named = (words) => {
    const alike = fields.filter((f) => [idOf(f), f.label + f.part].map(plain).includes(plain(words)));
    return alike.length === 1 ? alike[0] : alike.find((f) => idOf(f) === words);
  };
  const [, words, unit = ""] = heading.match(/^(.*?)\s*[([]([^()[\]]*)[)\]]$/) ?? [];
  const whole = named(heading);
  return whole || !words ? { heading, field: whole, unit: "" } : { heading, field: named(words), unit };
}

/** @param {string} why */
const refusal = (why) => new Error(`Nothing was pasted: ${why}`);

/**
 * In column 0, each line names its member. Elsewhere the lines fill the rows downward.
 * @param {string} text
 * @param {Form} form
 * @param {Field[]} shown
 * @param {number} row
 * @param {number} column
 * @returns {Block}
 */
function blockOf(text, { scope, rows, fields }, shown, row, column) {
  const lines = text
    .replace(/[\r\n]+$/, "")
    .split(/\r\n?|\n/)
    .map((line) => line.split("\t").map((cell) => cell.trim()));
  let columns = lines[0].map((heading) => headed(heading, fields));
  const first = column ? undefined : columns.shift();
  if (columns.some(({ field }) => field)) {
    if (first?.field && plain(first.heading) !== plain(scope))
      throw refusal(`its first column is “${first.heading}”, where the names should be.`);
    lines.shift();
  } else {
    columns = shown.slice(Math.max(column - 1, 0)).map((field) => ({ heading: "", field, unit: "" }));
  }
  const names = lines.map((cells, at) => (column ? rows[row + at]?.name : cells.shift()) ?? "");
  const twice = names.find((name, at) => names.indexOf(name) < at);
  if (names.includes("")) throw refusal("each row needs a name. Paste the names first, or with the rows.");
  if (twice) throw refusal(`two rows are named “${twice}”.`);
  if (lines.some((cells) => cells.length > columns.length))
    throw refusal("it has more columns than the grid. Add them, or paste their headings too.");
  return { scope, names, lines, columns };
}

/** @param {Block} block */
function apply({ scope, names, lines, columns }) {
  const taken = columns.flatMap(({ field }) => (field ? [idOf(field)] : []));
  const twice = taken.find((name, at) => taken.indexOf(name) < at);
  if (twice) return void fail(refusal(`two columns are both ${twice}.`));
  const edits = names.flatMap((name, at) => [
    { do: "add", path: [scope, name] },
    ...lines[at].flatMap((cell, across) => {
      const { field, unit } = columns[across];
      const text = unit && /^[-+\d.,\s/]+(e[-+]?\d+)?$/i.test(cell) ? `${cell} ${unit}` : cell;
      return field ? [{ name: field.name, key: field.part ? [name, field.part] : [name], text }] : [];
    }),
  ]);
  set(waiting(), { block: null });
  if (edits.length) void edit(edits);
}

/**
 * @param {any} event
 * @param {Form} form
 * @param {Field[]} shown
 */
export function paste(event, form, shown) {
  const [text, cell] = [event.clipboardData.getData("text/plain"), event.target.closest("td, th")];
  if (!/[\t\n]/.test(text.trimEnd())) return;
  event.preventDefault();
  try {
    const block = blockOf(text, form, shown, cell.parentElement.sectionRowIndex, cell.cellIndex);
    if (block.columns.every(({ field }) => field)) apply(block);
    else set(waiting(), { block });
  } catch (failure) {
    fail(failure);
  }
}

/**
 * Asks what the headings that name no input stand for.
 * @param {Form} form
 */
export function headingQuestions({ scope, fields }) {
  const { block } = waiting();
  if (block?.scope !== scope) return null;
  const inputs = fields
    .map((field) => [idOf(field), `${field.label} ${field.part}`.trim()])
    .sort((a, b) => a[1].localeCompare(b[1]));
  const choices = block.columns.map((column) => {
    const chosen = (/** @type {string} */ id) => set(column, { field: fields.find((f) => idOf(f) === id) });
    const own = column.field ? idOf(column.field) : "";
    const options = [["", "Leave it out"], ...inputs];
    return labeled(
      column.heading || "No heading",
      select(`Input for ${column.heading}`, own, options, chosen, { class: !own && "needed" }),
    );
  });
  return h(
    "div.paper",
    { id: "headings", role: "alert" },
    h("p", {}, "Not every heading names an input. Say what each column is."),
    h("div.loads", {}, choices),
    h(
      "div.row",
      {},
      button("Paste", () => apply(block), { class: "primary" }),
      button("Cancel", () => set(waiting(), { block: null })),
    ),
  );
}
