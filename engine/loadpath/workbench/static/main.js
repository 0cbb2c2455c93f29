/** The page: which view the address asks for, the keys, and watching the file. */

import { auditView } from "./audit.js";
import { checksView } from "./checks.js";
import { h, problemList, show } from "./dom.js";
import { call } from "./engine.js";
import { filesView, receive } from "./files.js";
import { addView, editView } from "./forms.js";
import { banners, contents, save, titleBar } from "./frame.js";
import { results } from "./results.js";
import { editionView, sheetView } from "./sheets.js";
import { startView } from "./start.js";
import { change, fail, look, set, store } from "./store.js";
import { textView } from "./text.js";
import { whatIfView } from "./whatif.js";
import { searchView, valueView } from "./why.js";

/** @type {Map<string, (subject: string) => import("./dom.js").Child>} */
const VIEWS = new Map(
  Object.entries({
    edit: editView,
    add: addView,
    value: valueView,
    search: searchView,
    checks: checksView,
    edition: editionView,
    whatif: whatIfView,
    audit: auditView,
    sheet: sheetView,
    files: filesView,
    text: textView,
  }),
);
const page = /** @type {HTMLElement} */ (document.getElementById("page"));
/** `sought` selects what an address points at, until that has been drawn. */
let [isDue, sought] = [false, ""];

function route() {
  const [view, subject = ""] = location.hash.slice(1).split("/");
  try {
    return [VIEWS.has(view) || view === "start" ? view : "edit", decodeURIComponent(subject)];
  } catch {
    return ["edit", ""];
  }
}

function content() {
  if (!store.state || !store.choices)
    return h(
      "div.loading",
      {},
      store.problems.length
        ? problemList(store.problems)
        : store.offline
          ? "loadpath has stopped. Your edits are kept."
          : "Reading the rules…",
    );
  const [view, subject] = route();
  const shown = store.state.open && VIEWS.get(view);
  if (!shown) return [titleBar(), h("main.start", { id: "start" }, banners(), startView())];
  const rail = results();
  return [
    titleBar(),
    contents(view, subject),
    h("main", { id: `view-${view}`, tabindex: -1 }, shown(subject)),
    banners(),
    rail,
  ];
}

function draw() {
  isDue = false;
  show(page, content());
  document.title = [store.state?.name, "loadpath"].filter(Boolean).join(" · ");
  const found = sought && (page.querySelector(`${sought}.needed`) ?? page.querySelector(sought));
  if (found instanceof HTMLElement) {
    sought = "";
    found.scrollIntoView({ block: "center" });
    found.focus();
  }
}

store.render = () => {
  if (!isDue) setTimeout(draw);
  isDue = true;
};

async function arrive() {
  const [view, subject] = route();
  const name = CSS.escape(subject);
  const field = subject.includes(".")
    ? `:is([data-address="${name}"], [data-address^="${name}["])`
    : "[aria-invalid]";
  sought = { edit: `#view-edit ${field}`, text: `[data-line="${name}"]` }[view] ?? "";
  page.querySelector("main")?.scrollTo(0, 0);
  draw();
  if (!page.querySelector("main")?.contains(document.activeElement)) page.querySelector("main")?.focus();
  if (view === "start") await listChoices();
}

async function listChoices() {
  set(store, { choices: (await call("choices").catch(fail)) || store.choices });
}

addEventListener("hashchange", arrive);
addEventListener("focus", look);
addEventListener("input", () => (sought = ""));
addEventListener("keydown", (event) => {
  const key = event.key.toLowerCase();
  const field = event.target instanceof HTMLInputElement ? event.target : null;
  const isInBox = Boolean(field) || event.target instanceof HTMLTextAreaElement;
  const isTyping = field ? field.value !== field.defaultValue : isInBox;
  const isCommand = event.ctrlKey || event.metaKey;
  if (!store.state?.open) return;
  if (isCommand && key === "s") save();
  else if (isCommand && !isTyping && "zy".includes(key))
    void change(key === "y" || event.shiftKey ? "redo" : "undo");
  else if (key === "escape" && field && isTyping) field.value = field.defaultValue;
  else if (key === "/" && !isInBox) document.getElementById("search")?.focus();
  else return;
  event.preventDefault();
});
// Leaving the field applies it, so a reload keeps what was being typed.
addEventListener(
  "beforeunload",
  () => document.activeElement instanceof HTMLElement && document.activeElement.blur(),
);
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  const file = event.dataTransfer?.files[0];
  if (!file) return;
  event.preventDefault();
  void receive(file);
});

void arrive();
for (;;) {
  await Promise.all([look(), store.choices || listChoices()]);
  await new Promise((resume) => setTimeout(resume, 1000));
}
