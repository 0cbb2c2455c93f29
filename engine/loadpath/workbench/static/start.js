/** Choosing a building: a starter, a file or an example. */

import { h, select } from "./dom.js";
import { dropZone, open } from "./files.js";
import { set, store } from "./store.js";

const memory = { code: "" };

/** @param {[title: string, about: string, which: object][]} choices */
const cards = (choices) =>
  h(
    "div.cards",
    {},
    choices.map(([title, about, which]) =>
      h(
        "button.card",
        { type: "button", onclick: () => open(which) },
        h("b", {}, title),
        about && h("small", {}, about),
      ),
    ),
  );

export function startView() {
  if (store.changing)
    return h(
      "p.loading",
      { role: "status" },
      "Reading the rules… The first use of a code takes a few seconds.",
    );
  const { files, examples, starters, codes, folder } = store.choices;
  const whole = codes
    .filter((/** @type {any} */ each) => each.whole)
    .map((/** @type {any} */ each) => [each.name, each.title]);
  const code = memory.code || whole[0][0];
  return [
    h(
      "div.row",
      {},
      h("h1", {}, "Start a building"),
      store.state.open && h("a", { href: "#edit" }, `Back to ${store.state.name || store.state.file}`),
    ),
    h("p.quiet", {}, `Nothing leaves this machine. Files are kept in ${folder}`),
    h(
      "div.row",
      {},
      h("h2", {}, "A new one, under"),
      select("Building code", code, whole, (code) => set(memory, { code })),
    ),
    cards(
      Object.entries(starters).map(([starter, words]) => {
        const [title, about = ""] = words.split(": ");
        return [title, about.charAt(0).toUpperCase() + about.slice(1), { starter, code }];
      }),
    ),
    h("h2", {}, "Your files"),
    cards(files.map((/** @type {string} */ file) => [file, "", { file }])),
    dropZone("Drop a building file here."),
    h("h2", {}, "Examples, which are saved as copies"),
    cards(examples.map((/** @type {any} */ each) => [each.title, each.about, { example: each.name }])),
  ];
}
