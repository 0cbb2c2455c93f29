/** What surrounds every view: the title bar, the list of sections, and the banners. */

import { button, h, link, problemList, select } from "./dom.js";
import { grouped, needs } from "./results.js";
import { change, sectionOf, sections, set, store } from "./store.js";

const PAGES = {
  Inputs: { add: "Add a section…", files: "Imports and tables", text: "File text" },
  Results: { checks: "Checks", sheet: "Calc sheet" },
  Ask: { whatif: "What if", edition: "Another edition", audit: "Audit" },
};
const memory = { naming: false };

/** Leaving a field applies it, so what is being typed is saved too. */
export function save() {
  const field = document.activeElement;
  if (field instanceof HTMLElement) {
    field.blur();
    field.focus();
  }
  if (store.state.new) set(memory, { naming: true });
  else void change("save");
  if (store.state.new) setTimeout(() => /** @type {any} */ (document.getElementById("file-name"))?.select());
}

/** @param {string} units */
function setUnits(units) {
  localStorage.setItem("loadpath units", units);
  set(store, { units });
}

export function titleBar() {
  const { state } = store;
  const brand = h("a.brand", { href: "#start" }, "loadpath");
  if (!state.open) return h("header.bar", {}, brand);
  const onkeydown = (/** @type {any} */ event) => {
    if (event.key === "Enter" && event.target.value.trim())
      location.hash = link("search", event.target.value);
  };
  const isUnsaved = state.unsaved || store.changing > 0 || store.offline;
  return h(
    "header.bar",
    {},
    brand,
    h("div.name", {}, h("b", {}, state.name || state.file), h("small", {}, state.codes.join(" · "))),
    h("input", {
      id: "search",
      type: "search",
      placeholder: "Find a symbol, label or clause",
      "aria-label": "Search",
      onkeydown,
    }),
    select(
      "Units",
      store.units,
      [
        ["us", "US"],
        ["si", "SI"],
      ],
      setUnits,
    ),
    button("Open", () => (location.hash = "#start")),
    button("Undo", () => change("undo"), { disabled: !state.undo }),
    button("Redo", () => change("redo"), { disabled: !state.redo }),
    h("span", { id: "saved", role: "status" }, h("small", {}, state.file), isUnsaved ? "Not saved" : "Saved"),
    button("Save", save, { class: "primary" }),
  );
}

/** The sections that the file has or that a result is waiting for, each with how many inputs it lacks. */
export function sectionsInUse() {
  const lacking = grouped(needs(), (need) => need.name).map(([need]) => sectionOf(need.name));
  return sections()
    .map((section) => ({ ...section, lacks: lacking.filter((each) => each === section).length }))
    .filter(({ used, lacks }) => used || lacks);
}

/**
 * @param {string} view
 * @param {string} subject
 */
export function contents(view, subject) {
  const inUse = sectionsInUse();
  const own = view === "edit" && (subject.split(".")[0] || inUse[0]?.scope);
  const inputs = inUse.map(({ scope, title, lacks }) =>
    h(
      "a",
      { id: `to-${scope}`, href: link("edit", scope), "aria-current": scope === own && "page" },
      title,
      lacks > 0 && h("span.tag", {}, `needs ${lacks}`),
    ),
  );
  return h(
    "nav",
    { "aria-label": "Sections" },
    Object.entries(PAGES).map(([group, pages], at) => [
      h("h2", {}, group),
      at === 0 && inputs,
      Object.entries(pages).map(([name, title]) =>
        h("a", { id: `page-${name}`, href: `#${name}`, "aria-current": name === view && "page" }, title),
      ),
    ]),
  );
}

function naming() {
  const onsubmit = async (/** @type {any} */ event) => {
    event.preventDefault();
    if (await change("save", { name: event.target.elements[0].value })) set(memory, { naming: false });
  };
  const named = store.state.name.replace(/[^\p{L}\p{N} _-]/gu, "").trim();
  return h(
    "form.banner.row",
    { id: "naming", onsubmit },
    h("label", { for: "file-name" }, "Save as a new file named"),
    h("input", { id: "file-name", value: (store.state.new && named) || store.state.file }),
    h("button.primary", {}, "Save the file"),
    button("Cancel", () => set(memory, { naming: false })),
  );
}

/** @param {import("./engine.js").Problem} problem */
function whereTo({ place = "", line, file, message }) {
  if (/^(imports|tables)\b/.test(place) || file !== store.state.path) return "#files";
  const isInForm = sectionOf(place) && message !== "unknown key";
  return isInForm ? link("edit", place.split(".")[0]) : link("text", String(line ?? ""));
}

export function banners() {
  const { state, problems, offline } = store;
  /** @type {(id: string, tone: string, ...content: any[]) => import("./dom.js").Child} */
  const banner = (id, tone, ...content) => h("div.banner", { id, class: tone, role: "alert" }, content);
  return h(
    "div",
    { id: "banners" },
    offline &&
      banner(
        "offline",
        "caution",
        "loadpath has stopped, so no result is current. Your edits are kept. Run ",
        h("code", {}, "loadpath open"),
        " again, and use the page that it opens.",
      ),
    state.conflict &&
      banner(
        "conflict",
        "caution row",
        h("p", {}, `${state.file} was changed outside, and you have unsaved edits.`),
        button("Use the file", () => change("reread")),
        button("Save mine over it", () => change("save", { over: true })),
        button("Save mine as a copy", () => set(memory, { naming: true })),
      ),
    state.open && memory.naming && naming(),
    problems.length > 0 &&
      banner(
        "refused",
        "refusal row",
        h("div", {}, problemList(problems)),
        button("Dismiss", () => set(store, { problems: [] })),
      ),
    state.problems?.length > 0 &&
      banner(
        "mistakes",
        "refusal",
        h("b", {}, "No result is current until this is corrected."),
        problemList(state.problems, whereTo),
      ),
    state.remark && banner("remark", "", state.remark),
  );
}
