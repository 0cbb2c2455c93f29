/** The results beside every view: headlines first, then the checks, then what is said of them. */

import { h, link, problemList, spaced, tag } from "./dom.js";
import { ask, perBuilding, sectionOf, stamp, store } from "./store.js";

/** @typedef {import("./store.js").Result} Result */
/** @typedef {import("./store.js").Need} Need */
/** @typedef {import("./store.js").Answer} Answer */

/** What each result read before this edit, and reads since. */
const sightings = perBuilding(() => ({ stamp: "", units: "", before: new Map(), now: new Map() }));
const MOST_NEEDS = 6;

/** Each stage waits for the one before, so that the quick ones have the engine to themselves. */
export function stages() {
  const isWhole = !store.state.problems.length;
  const quick = ask("headlines", { quickly: true }, isWhole);
  const isPartial = quick.value?.results.some((/** @type {Result} */ r) => r.status === "pending");
  const rest = ask("headlines", { quickly: false }, isWhole && quick.current && isPartial);
  const headlines = rest.current ? rest : quick;
  const checks = ask("checks", {}, isWhole && quick.current && (rest.current || !isPartial));
  const notices = ask("notices", {}, isWhole && checks.current);
  return { headlines, checks, notices };
}

/** @returns {Need[]} */
export function needs() {
  const { headlines, checks } = stages();
  return [...(headlines.value?.needs ?? []), ...(checks.value?.needs ?? [])];
}

/**
 * What a result read before the last edit, if that moved it.
 * @param {Result} result
 * @param {boolean} current
 */
export function was(result, current) {
  if (!current || result.status === "pending") return "";
  const seen = sightings();
  if (seen.units !== store.units)
    Object.assign(seen, { units: store.units, before: new Map(), now: new Map() });
  if (seen.stamp !== stamp()) Object.assign(seen, { stamp: stamp(), before: new Map(seen.now) });
  const [before, now] = [seen.before.get(result.name), result.text || spaced(result.status)];
  seen.now.set(result.name, now);
  return before !== undefined && before !== now ? before : "";
}

/** @param {Result} result */
export function figure(result) {
  if (result.status === "pending") return h("span.quiet", {}, "working…");
  if (result.status === "known") return h("b", {}, result.text);
  return [result.check && result.text && h("b", {}, result.text, " "), tag(result.status)];
}

/** @param {{label: string, case: string}} result */
export const titled = (result) => [result.label, result.case && h("i", {}, ` ${spaced(result.case)}`)];

/**
 * @template T
 * @param {T[]} items
 * @param {(item: T) => string} keyOf
 */
export function grouped(items, keyOf) {
  /** @type {Map<string, T[]>} */
  const groups = new Map();
  for (const item of items) groups.get(keyOf(item))?.push(item) ?? groups.set(keyOf(item), [item]);
  return [...groups.values()];
}

/**
 * A message, in which each quantity's name leads to its page.
 * @param {string} text
 * @param {string} scope of a name that stands without one, as in `state name = 1`
 */
export const linked = (text, scope = "") =>
  text.split(/\b([a-z_]+\.[A-Za-z]\w*(?:\[[^\]]*\])?|(?<=state )\w+(?= =))/).map((piece, at) => {
    const href = piece.includes(".") ? link("value", piece) : link("edit", `${scope}.${piece}`);
    return at % 2 && sectionOf(piece.includes(".") ? piece : scope) ? h("a", { href }, piece) : piece;
  });

/** @param {string[]} warnings */
export const cautions = (warnings) => warnings.map((text) => h("p.caution", {}, "Warning: ", linked(text)));

/**
 * Those of the building's warnings that pass a test.
 * @param {(text: string) => boolean} test
 */
export function warned(test) {
  const { value, current } = stages().notices;
  return h("div", { class: !current && "stale" }, cautions(value?.warnings.filter(test) ?? []));
}

/**
 * A result that leads to its step, and is marked if the last edit moved it.
 * @param {Result} result
 * @param {boolean} current
 * @param {import("./dom.js").Child} words
 */
export function resultLink(result, current, words) {
  const before = was(result, current);
  return h(
    "a.result",
    {
      href: link("value", result.name),
      title: result.label,
      "data-name": result.name,
      class: before && "moved",
    },
    h("span", {}, words),
    h("span.figure", {}, figure(result)),
    before && h("small", {}, `was ${before}`),
  );
}

/**
 * @param {Result[]} results
 * @param {boolean} current
 */
function headlineRows(results, current) {
  /** @param {Result[]} cases */
  const rows = (cases) =>
    cases[0].case
      ? [
          h("p", {}, cases[0].label),
          h(
            "div.cases",
            { class: cases.length === 2 && cases.every((each) => each.case.length < 3) && "pair" },
            cases.map((each) => resultLink(each, current, h("i", {}, spaced(each.case)))),
          ),
        ]
      : resultLink(cases[0], current, cases[0].label);
  return grouped(results, (each) => each.group).map((group) => [
    h("h3", {}, group[0].group),
    grouped(group, (each) => each.symbol).map(rows),
  ]);
}

/**
 * @param {string} title
 * @param {Answer} answer
 * @param {import("./dom.js").Child[]} content
 */
function part(title, answer, ...content) {
  const isStuck = store.offline || store.state.problems.length || answer.problems;
  const isCurrent = answer.current && !isStuck;
  return h(
    "section",
    {
      id: title.toLowerCase().replace(" ", "-"),
      class: !isCurrent && "stale",
      "aria-busy": String(!isCurrent),
    },
    h("h2", {}, title, !isCurrent && h("small", {}, isStuck ? "not current" : "working…")),
    answer.problems ? problemList(answer.problems) : content,
  );
}

/** @param {Answer} answer */
function needed(answer) {
  const links = grouped(needs(), (need) => need.name).map(([{ name, label }]) =>
    h("a", { href: link("edit", name) }, label, " ", h("small", {}, sectionOf(name)?.title)),
  );
  const more = links.length > MOST_NEEDS && h("p.quiet", {}, `and ${links.length - MOST_NEEDS} more`);
  return links.length > 0 && part("Still needed", answer, links.slice(0, MOST_NEEDS), more);
}

/**
 * @param {string} title
 * @param {string[]} lines
 */
function notes(title, lines = []) {
  const items = lines.map((line) => h("li", {}, linked(line)));
  return (
    lines.length > 0 &&
    h("details", { id: title }, h("summary", {}, `${title} (${lines.length})`), h("ul", {}, items))
  );
}

export function results() {
  const { headlines, checks, notices } = stages();
  const counts = Object.entries(checks.value?.counts ?? {});
  const moved = checks.value?.checks.filter((/** @type {Result} */ each) => was(each, checks.current)).length;
  const { warnings, assumptions, unused } = notices.value ?? {};
  return h(
    "aside",
    { "aria-label": "Results" },
    needed(headlines),
    part(
      "Checks",
      checks,
      h(
        "a.counts",
        { href: "#checks" },
        counts.map(([status, count]) => h("span.tag", { class: status }, `${count} ${spaced(status)}`)),
        !counts.length && (checks.value ? "No check applies" : "…"),
        moved > 0 && h("small", {}, `${moved} moved`),
      ),
    ),
    part(
      "Notices",
      notices,
      notes("Warnings", warnings),
      notes("Assumed", assumptions),
      notes("Unused", unused),
      notices.value && !(warnings.length + assumptions.length + unused.length) && h("p.quiet", {}, "None"),
    ),
    part("Results", headlines, headlineRows(headlines.value?.results ?? [], headlines.current)),
  );
}

/**
 * An answer in a view: grayed and labeled while it is not current.
 * @param {Answer} answer
 * @param {(value: any) => import("./dom.js").Child} shown
 */
export function answered(answer, shown) {
  const isStuck = store.offline || store.state.problems.length > 0;
  const isCurrent = answer.current && !answer.problems;
  return h(
    "div.answer",
    { class: !isCurrent && "stale", "aria-busy": String(!answer.current) },
    answer.current && answer.problems
      ? h("div.refusal", { role: "alert" }, problemList(answer.problems))
      : [
          !isCurrent && h("p.working", {}, isStuck ? "Not current" : "Working…"),
          answer.value != null && shown(answer.value),
        ],
  );
}
