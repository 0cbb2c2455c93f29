/** The file as it would be saved. Typing is applied on leaving the box. */

import { button, h, heading } from "./dom.js";
import { change, perBuilding, set, store } from "./store.js";

/** `was` is the file's text when the typing began, or nothing while there is none. */
const typing = perBuilding(() => ({ text: "", was: "" }));

export function textView() {
  const [memory, { text, path, problems }] = [typing(), store.state];
  const oninput = (/** @type {any} */ event) =>
    set(memory, { was: memory.was || text, text: event.target.value });
  const onchange = async () => (await change("write", { ...memory })) && set(memory, { was: "" });
  const value = memory.was ? memory.text : text;
  const wrong = new Set(problems.map((/** @type {any} */ each) => each.file === path && each.line));
  const numbers = value
    .split("\n")
    .map((/** @type {string} */ _, /** @type {number} */ at) =>
      h(
        "div",
        { "data-line": at + 1, class: wrong.has(at + 1) && "wrong" },
        wrong.has(at + 1) && "▶ ",
        at + 1,
      ),
    );
  const discard = button("Discard my typing", () => set(memory, { was: "" }));
  return [
    heading("File text", memory.was && store.problems.length > 0 && discard),
    h("p.quiet", {}, `${path}. What you type is applied when you leave the box.`),
    h(
      "div.source",
      {},
      h("div", { "aria-hidden": "true" }, numbers),
      h("textarea", {
        id: "text",
        "aria-label": "Text of the building file",
        spellcheck: "false",
        wrap: "off",
        rows: numbers.length + 1,
        value,
        oninput,
        onchange,
      }),
    ),
  ];
}
