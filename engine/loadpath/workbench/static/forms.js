/** A section of the building: its sketches, its form or grid, and what comes of it. */

import { checkTable } from "./checks.js";
import { button, h, heading, link, problemList, select, spaced, typeset } from "./dom.js";
import { askForm, entry, lacking, line } from "./fields.js";
import { sectionsInUse } from "./frame.js";
import { grid } from "./grid.js";
import { answered, grouped, resultLink, stages, warned } from "./results.js";
import { ask, edit, perBuilding, sections, set, store } from "./store.js";
import { textView } from "./text.js";

/** @typedef {import("./store.js").Field} Field */
/** @typedef {import("./store.js").Form} Form */
/** @typedef {import("./store.js").Check} Check */
/** @typedef {import("./dom.js").Child} Child */

/** A field stays in sight once it has been `shown`, so that clearing it does not take it away. */
const remembered = perBuilding(() => ({
  shown: new Set(),
  member: "",
  opened: "",
  filter: "",
  sketches: new Map(),
}));

/** @param {string} text */
const matches = (text) =>
  remembered()
    .filter.toLowerCase()
    .split(" ")
    .every((word) => text.toLowerCase().includes(word));

/** @param {string} label */
function filterBox(label) {
  const oninput = (/** @type {any} */ event) => set(remembered(), { filter: event.target.value });
  return h("input", {
    type: "search",
    placeholder: "Filter",
    "aria-label": label,
    value: remembered().filter,
    oninput,
  });
}

/**
 * The inputs that nothing is waiting for. They are drawn only while the list is open.
 * @param {string} scope
 * @param {string} words
 * @param {Field[][]} inputs
 * @param {(fields: Field[]) => Child} drawn
 */
function more(scope, words, inputs, drawn) {
  const memory = remembered();
  const ontoggle = (/** @type {any} */ event) =>
    set(memory, { opened: event.target.open ? scope : "", filter: "" });
  const found = inputs.filter(([field]) => matches(`${field.name} ${field.label} ${field.clause}`));
  return (
    inputs.length > 0 &&
    h(
      "details.more",
      { id: `more-${scope}`, ontoggle, open: memory.opened === scope },
      h("summary", {}, words),
      memory.opened === scope && [filterBox("Filter the inputs"), h("div", {}, found.map(drawn))],
    )
  );
}

/**
 * One member of a grid, with each of its inputs on a line.
 * @param {Form} form
 * @param {string} member
 */
const alone = ({ rows, fields }, member) =>
  fields.map((field) => ({ ...field, cells: [field.cells[rows.findIndex(({ name }) => name === member)]] }));

/**
 * @param {Form} form
 * @param {string} sought an input that is to be shown
 * @param {((member: string) => Child) | false} outcome
 */
function inputs(form, sought, outcome) {
  const [{ scope, rows }, memory, lacks] = [form, remembered(), lacking()];
  const member = rows.find(({ name }) => memory.member === `${scope}.${name}`)?.name;
  const [fields, isGrid] = [member ? alone(form, member) : form.fields, form.grid && !member];
  const assumptions = /** @type {string[]} */ (stages().notices.value?.assumptions ?? []);
  const assumed = assumptions.map((text) => text.split(/[[ ]/)[0]);
  const isInUse = (/** @type {Field} */ field) =>
    field.cells.some((cell) => cell.text || cell.inherited || lacks(field, cell));
  for (const field of fields)
    if (field.name === sought || assumed.includes(field.name) || isInUse(field)) memory.shown.add(field.name);
  const every = grouped(fields, (field) => field.name);
  const order = [...memory.shown];
  const wanted = every.filter(([field]) => memory.shown.has(field.name));
  // A member's inputs come in the file's order, which would change as they are filled in.
  if (form.grid) wanted.sort(([a], [b]) => order.indexOf(a.name) - order.indexOf(b.name));
  const first = wanted.length ? wanted : every.filter(([field]) => !field.default).slice(0, isGrid ? 3 : 8);
  const others = every.filter((each) => !first.includes(each));
  const view = (/** @type {string} */ name) => set(memory, { member: `${scope}.${name}` });
  if (isGrid) {
    const offer = (/** @type {Field[]} */ [{ name, label, clause }]) => {
      const onclick = () => {
        for (const [field] of first) memory.shown.add(field.name);
        location.hash = link("edit", name);
        set(memory, { shown: memory.shown.add(name) });
      };
      return h(
        "button.offer",
        { type: "button", onclick },
        label,
        h("small", {}, h("code", {}, name.split(".")[1]), " ", clause),
      );
    };
    return [grid(form, first.flat(), lacks, outcome, view), more(scope, "Add a column", others, offer)];
  }
  const drawn = (/** @type {Field[]} */ each) =>
    line(each, lacks, { assumed: assumed.includes(each[0].name) });
  return [
    member &&
      h(
        "div.row",
        {},
        select(
          "Member",
          member,
          rows.map(({ name }) => [name, name]),
          view,
        ),
        h("div.outcome", {}, h("div", {}, outcome && outcome(member))),
        button("Back to the grid", () => view(""), { class: "end" }),
      ),
    h("div", { id: "stated" }, first.map(drawn)),
    more(scope, `${others.length} more inputs, which no result is waiting for`, others, drawn),
  ];
}

/**
 * A section's main figures, warnings and checks; and in a grid, each member's sizes and worst check.
 * @param {string} scope
 */
function outcomes(scope) {
  const { checks } = stages();
  const figures = ask("figures", { scope }, checks.current && !store.state.problems.length);
  /** @type {(items: Check[] | undefined, member?: string) => Check[]} */
  const own = (items = [], member) =>
    items.filter(({ owner }) => owner[0] === scope && (member === undefined || owner[1] === member));
  const tiles = grouped(own(figures.value, ""), ({ symbol, text }) => `${symbol} ${text}`);
  const checked = own(checks.value?.checks);
  const made = checked.filter(({ status }) => status !== "missing");
  const waiting = checked.length - made.length;
  const ofMember = (/** @type {string} */ member) => {
    const [sizes, [worst]] = [own(figures.value, member), own(checked, member)];
    const named = (/** @type {Check} */ size) => /^\d/.test(size.text) && spaced(size.symbol);
    return [
      h(
        "span",
        { class: !figures.current && "stale" },
        sizes.map((size) => resultLink(size, figures.current, named(size))),
      ),
      worst && h("span", { class: !checks.current && "stale" }, resultLink(worst, checks.current, "")),
    ];
  };
  const tile = (/** @type {Check[]} */ [each, ...same]) =>
    resultLink(each, figures.current, [
      spaced(each.symbol),
      h("i", {}, " ", [each, ...same].map((one) => one.case).join(", ")),
    ]);
  return {
    ofMember: [...checked, ...own(figures.value)].some(({ owner }) => owner[1]) && ofMember,
    below: [
      h(
        "div",
        { id: "figures" },
        tiles.length > 0 && answered(figures, () => h("div.tiles", {}, tiles.map(tile))),
      ),
      warned((text) => text.startsWith(`${scope}.`)),
      h(
        "div",
        { id: "checked" },
        made.length > 0 && answered(checks, () => checkTable(made, checks.current)),
        waiting > 0 &&
          h("p.quiet", {}, `${waiting} ${waiting > 1 ? "checks are" : "check is"} waiting for inputs.`),
      ),
    ],
  };
}

const naming = () =>
  h(
    "div.field",
    { id: "job" },
    h("div", {}, "Name of the building"),
    h("div.part", {}, entry({ path: ["name"] }, store.state.name, { "aria-label": "Name of the building" })),
  );

/** @param {string} subject a section, or one of its inputs */
export function editView(subject) {
  const inUse = sectionsInUse();
  const scope = subject.split(".")[0] || inUse[0]?.scope;
  if (!scope) return textView();
  const isReady = stages().headlines.current || store.state.problems.length > 0;
  const { value, problems, current } = askForm("form", { scope }, isReady);
  if (problems && current) return h("div.refusal", {}, problemList(problems));
  if (!value) return h("p.working", {}, "Working…");
  const [place, { ofMember, below }] = [inUse.findIndex((each) => each.scope === scope), outcomes(scope)];
  const next = inUse[place + 1];
  const remove = () => edit([{ path: [scope] }]).then(() => (location.hash = "#edit"));
  const { sketches } = remembered();
  if (value.sketches) sketches.set(scope, value.sketches);
  return [
    heading(
      value.title,
      h(
        "span.links",
        {},
        place > 0 && button("Remove this section", remove, { class: "plain" }),
        place > 0 && h("a", { href: link("sheet", scope) }, "Its calc sheet"),
        next && h("a", { href: link("edit", next.scope) }, `Next: ${next.title}`),
      ),
    ),
    sketches.get(scope)?.length > 0 &&
      h(
        "div.sketches",
        { id: "sketches", class: !(current && value.sketches) && "stale" },
        sketches.get(scope).map(typeset),
      ),
    place === 0 && naming(),
    h("div", { id: `form-${scope}` }, inputs(value, subject, ofMember)),
    below,
  ];
}

export function addView() {
  const inUse = sectionsInUse().map(({ scope }) => scope);
  const others = sections()
    .filter(({ scope, title }) => !inUse.includes(scope) && matches(`${scope} ${title}`))
    .sort((a, b) => a.title.localeCompare(b.title));
  /** @param {import("./store.js").Section} section */
  const offer = ({ scope, title }) => {
    const onclick = async () => {
      if (!(await edit([{ do: "add", path: [scope] }]))) return;
      remembered().filter = "";
      location.hash = link("edit", scope);
    };
    return h("button.offer", { type: "button", onclick }, title);
  };
  return [heading("Add a section", filterBox("Filter the sections")), h("div.offers", {}, others.map(offer))];
}
