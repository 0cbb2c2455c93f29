/** One entry of a form or a grid, with its message in place. */

import { button, h, link, raised, said } from "./dom.js";
import { linked, needs } from "./results.js";
import { ask, edit, idOf, store } from "./store.js";

/** @typedef {import("./store.js").Field} Field */
/** @typedef {import("./store.js").Cell} Cell */
/** @typedef {import("./store.js").Edit} Edit */

/** The edit last made to each entry, shown until the form has caught up. @type {Map<string, string>} */
const typed = new Map();

/** As `ask`, for an answer that fills entries. @type {typeof ask} */
export function askForm(name, given, ready) {
  const answer = ask(name, given, ready);
  if (answer.current) typed.clear();
  return answer;
}

/**
 * A test of whether some result lacks an entry.
 * @returns {(field: Field, cell: Cell) => import("./store.js").Need | undefined}
 */
export function lacking() {
  const every = needs();
  return (field, cell) =>
    every.find(
      (need) =>
        need.name === field.name && cell.key.every((member, at) => [member, ""].includes(need.key[at] ?? "")),
    );
}

/** @param {Field} field */
const choicesOf = (field) => `choices-${field.name}-${field.part}`;

/** @param {Field} field */
export const datalist = (field) =>
  field.choices.length > 0 &&
  h(
    "datalist",
    { id: choicesOf(field) },
    field.choices.map(([value, words]) => h("option", { value }, words !== value && words)),
  );

/**
 * @param {Edit} target
 * @param {string} text what the file has
 * @param {Record<string, any>} properties
 * @param {{place?: string, choices?: string[][], code?: string}} more
 */
export function entry(target, text, properties, { place, choices, code } = {}) {
  const id = idOf(target);
  const refused = store.refused.get(id);
  const isAt = (/** @type {any} */ p) => place && (p.place === place || p.place?.startsWith(`${place}.`));
  const problem = refused?.problems[0] ?? store.state.problems.find(isAt);
  const value = typed.get(id) ?? refused?.text ?? text;
  const onchange = (/** @type {any} */ event) => {
    typed.set(id, event.target.value);
    void edit([{ ...target, text: event.target.value }], code);
  };
  const problemId = `problem-${encodeURIComponent(id)}`;
  const invalid = problem && { "aria-invalid": "true", "aria-describedby": problemId };
  const common = { id, value, onchange, ...invalid, ...properties };
  const unlisted = choices?.every(([name]) => name !== value) && value ? [[value, value]] : [];
  const { placeholder } = properties;
  const options = choices && [["", placeholder && `(${placeholder})`], ...choices, ...unlisted];
  return [
    options
      ? h(
          "select",
          { ...common, class: `${properties.class ?? ""} ${value ? "" : "unset"}` },
          options.map(([name, words]) => h("option", { value: name }, words)),
        )
      : h("input", { autocomplete: "off", spellcheck: "false", ...common }),
    problem && h("p.problem", { id: problemId, role: "alert" }, said(problem)),
  ];
}

/**
 * @param {Field} field
 * @param {Cell} cell
 * @param {{needed?: unknown, code?: string, inGrid?: boolean}} more
 */
export function control(field, cell, { needed, code, inGrid } = {}) {
  const isNeeded = needed && !cell.text;
  const isClosed = field.closed && !inGrid;
  const standing = cell.inherited || cell.worked || field.default;
  const placeholder = isNeeded
    ? "needed"
    : raised(field.choices.find(([name]) => name === standing)?.[1] ?? standing);
  const properties = {
    "aria-label": [field.label, ...cell.key].join(", "),
    "data-address": cell.address,
    placeholder,
    size:
      inGrid &&
      Math.min(Math.max((cell.text || placeholder).length, 3) + Math.sign(field.choices.length), 24),
    title: cell.origin ? `From ${cell.origin}` : field.range && `Range: ${field.range}`,
    class: isNeeded ? "needed" : "",
    list: field.choices.length > 0 && !isClosed && choicesOf(field),
  };
  const target = { name: field.name, key: cell.key, under: cell.under };
  return entry(target, cell.text, properties, {
    place: cell.place,
    choices: isClosed ? field.choices : undefined,
    code,
  });
}

/**
 * The unit that a bare number takes. Beside a value that shows its own, it is seen only while typing.
 * @param {Field} field
 */
export const unitOf = ({ unit, cells: [cell] }) =>
  h("span.unit", { class: (cell.text || cell.inherited || cell.worked) && "implied" }, raised(unit));

/**
 * The fields of one quantity on a line: its label, an entry for each part, its unit and its clause.
 * @param {Field[]} fields
 * @param {ReturnType<lacking>} lacks
 * @param {{code?: string, assumed?: boolean}} more
 */
export function line(fields, lacks, { code, assumed } = {}) {
  const [first] = fields;
  const { key, under, text, place, origin } = first.cells[0];
  const remark = fields.map((field) => lacks(field, field.cells[0])?.remark).find(Boolean);
  const entries = fields.map((field) =>
    h(
      "div.part",
      {},
      field.part && h("i", {}, field.part),
      control(field, field.cells[0], { needed: field.needed ?? lacks(field, field.cells[0]), code }),
      datalist(field),
    ),
  );
  const split = () => edit([{ name: first.name, key: [...key, first.splits[0]], under, text }], code);
  const edition = !code && place.match(/^under\.([^.]+)/);
  return h(
    "div.field",
    { id: `field-${first.name}` },
    h(
      "div",
      {},
      h("a", { href: link("value", first.name), tabindex: -1 }, first.label),
      first.overrides && text && h("span.tag", {}, "overrides its rule"),
      assumed && !text && h("span.tag", {}, "assumed"),
      h(
        "small",
        {},
        h("code", {}, first.name.split(".")[1]),
        [first.clause, edition && `stated under ${edition[1]}`, origin && `from ${origin.split(",")[0]}`].map(
          (words) => words && ` · ${words}`,
        ),
      ),
      remark && h("small.remark", {}, linked(remark)),
    ),
    h("div.entries", {}, entries),
    first.splits.length > 0 && text
      ? button(first.splits.join(" ≠ "), split, {
          class: "plain",
          title: `State it for ${first.splits.join(" and ")} separately`,
        })
      : unitOf(first),
  );
}
