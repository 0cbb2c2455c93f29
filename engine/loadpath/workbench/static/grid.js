/** An entity's members as a grid, each with how it has come out. */

import { button, h, link, raised } from "./dom.js";
import { control, datalist, entry } from "./fields.js";
import { headingQuestions, paste } from "./paste.js";
import { edit } from "./store.js";

/** @typedef {import("./store.js").Field} Field */
/** @typedef {import("./dom.js").Child} Child */

/** Enter and the arrows move up and down a column. @param {any} event */
function onkeydown(event) {
  const { key, shiftKey, target } = event;
  const isEnter = key === "Enter";
  if (target.tagName !== "INPUT" || !(isEnter || (/^Arrow(Up|Down)/.test(key) && !target.list))) return;
  const cell = target.closest("td, th");
  const isUp = isEnter ? shiftKey : key === "ArrowUp";
  const row = cell.parentElement[isUp ? "previousElementSibling" : "nextElementSibling"];
  const next = row?.cells[cell.cellIndex]?.querySelector("input");
  if (!next) return;
  event.preventDefault();
  next.focus();
  next.select();
}

/** @param {Field} field */
const heading = (field) =>
  h(
    "th",
    { scope: "col", title: [field.label, field.clause].filter(Boolean).join(" · ") },
    h(
      "a",
      {
        href: link("value", field.name),
        tabindex: -1,
        class: field.label.length > 44 ? "long" : field.label.length > 22 && "wordy",
      },
      field.label,
      field.part && h("i", {}, ` ${field.part}`),
    ),
    h("small", {}, h("code", {}, field.name.split(".")[1]), ` ${raised(field.unit)}`),
    field.overrides && h("small", {}, "overrides its rule"),
    datalist(field),
  );

/**
 * @param {import("./store.js").Form} form
 * @param {Field[]} shown
 * @param {ReturnType<import("./fields.js").lacking>} lacks
 * @param {((member: string) => Child) | false} outcome
 * @param {(member: string) => void} view shows one member as a form
 */
export function grid(form, shown, lacks, outcome, view) {
  const { scope, rows } = form;

  /** @param {any} event */
  function add(event) {
    const name = event.target.value.trim();
    event.target.value = "";
    if (name) void edit([{ do: "add", path: [scope, name] }]);
  }

  const body = rows.map(({ name, like, own }, at) => {
    const path = [scope, name];
    const naming = { "aria-label": `Name of ${name}`, size: name.length, readonly: !own };
    const likeness = { "aria-label": `${name} is like`, list: "rows", size: like.length || 2 };
    const asForm = button("☰", () => view(name), {
      "aria-label": `Show ${name} as a form`,
      title: "Show as a form",
    });
    const remove = button("×", () => edit([{ path }]), {
      "aria-label": `Remove ${name}`,
      title: "Remove this row",
      disabled: !own,
    });
    return h(
      "tr",
      { id: `row-${name}` },
      h("th", { scope: "row" }, entry({ do: "rename", path }, name, naming)),
      shown.map((field) => {
        const cell = field.cells[at];
        return h(
          "td",
          { id: `cell-${cell.address}` },
          control(field, cell, { needed: lacks(field, cell), inGrid: true }),
        );
      }),
      h("td", {}, entry({ path: [...path, "like"] }, like, likeness, { place: `${scope}.${name}.like` })),
      h("td.outcome", {}, h("div", {}, outcome && outcome(name), asForm, remove)),
    );
  });
  const adder = h("input", {
    id: "new-row",
    placeholder: "Add a row",
    "aria-label": "Name of a new row",
    size: 7,
    onchange: add,
  });
  const headings = [
    h("th", { scope: "col" }, "Name"),
    shown.map(heading),
    h("th", { scope: "col", title: "Another row, whose values fill this one’s blanks" }, "Like"),
    h("th.outcome", { scope: "col" }, outcome && "Result"),
  ];
  const hint = h("td.quiet", { colspan: shown.length + 2 }, "Type a name, or paste rows from Excel here.");
  return [
    headingQuestions(form),
    h(
      "div.scroller",
      { id: "grid" },
      h(
        "table.grid",
        { onpaste: (/** @type {Event} */ event) => paste(event, form, shown), onkeydown },
        h("thead", {}, h("tr", {}, headings)),
        h("tbody", {}, body, h("tr", { id: "last-row" }, h("th", {}, adder), hint)),
      ),
      h(
        "datalist",
        { id: "rows" },
        rows.map(({ name }) => h("option", { value: name })),
      ),
    ),
  ];
}
