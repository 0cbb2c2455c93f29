/** What the page knows, and the calls that change it. No answer is current unless it is of this revision. */

import { call, problemsOf, Refusal, Unreachable } from "./engine.js";

/** @typedef {import("./engine.js").Problem} Problem */
/** @typedef {{scope: string, title: string, grid: boolean, used: boolean}} Section */
/** @typedef {{name: string, label: string, symbol: string, case: string, group: string, text: string, status: string, check: boolean}} Result */
/** @typedef {Result & {owner: string[], message: string, ratio: number | null}} Check */
/** @typedef {{name: string, key: string[], label: string, remark: string}} Need */
/** @typedef {{key: string[], address: string, under: string, place: string, text: string, inherited: string, origin: string, worked: string}} Cell */
/** @typedef {{name: string, part: string, splits: string[], label: string, unit: string, clause: string, choices: string[][], closed: boolean, default: string, range: string, overrides: boolean, needed?: boolean, cells: Cell[]}} Field */
/** @typedef {{scope: string, title: string, grid: boolean, rows: {name: string, like: string, own: boolean}[], fields: Field[]}} Form */
/** @typedef {{name?: string, key?: string[], under?: string, path?: string[], do?: string, text?: string}} Edit */
/** @typedef {{edits: Edit[], path: string, units: string, code: string}} Batch */
/** @typedef {{value?: any, problems?: Problem[], stamp?: string, busy?: boolean}} Held */
/** @typedef {{value: any, problems?: Problem[], current: boolean}} Answer */

const UNSENT = "loadpath unsent edits";

export const store = {
  /** The open file, as the engine last described it. @type {any} */
  state: null,
  /** @type {any} */
  choices: null,
  units: localStorage.getItem("loadpath units") ?? "us",
  /** Of the last thing that was refused. @type {Problem[]} */
  problems: [],
  offline: false,
  /** Edits that the engine has not yet taken. @type {Batch[]} */
  unsent: JSON.parse(localStorage.getItem(UNSENT) ?? "[]"),
  /** How many changes are on their way. */
  changing: 0,
  /** Entries that could not be written, by their field. @type {Map<string, {text: string, problems: Problem[]}>} */
  refused: new Map(),
  render() {},
};

/** @type {Map<string, Held>} */
const answers = new Map();
let queue = Promise.resolve(true);

export const stamp = () => `${store.state.revision} ${store.units}`;
export const sections = () => /** @type {Section[]} */ (store.state.sections);
/** @param {string} name of a section, or of one of its quantities */
export const sectionOf = (name) => sections().find(({ scope }) => scope === name.split(".")[0]);
const isSettled = () => !store.changing && !store.offline;

/**
 * The last answer to a question, which is asked again when the building has changed. One is out at a time.
 * @param {string} name
 * @param {object} given
 * @param {boolean} ready false to wait, as a slow question does for the quick ones
 * @returns {Answer}
 */
export function ask(name, given = {}, ready = true) {
  const key = JSON.stringify([name, given]);
  const held = answers.get(key) ?? {};
  answers.delete(key);
  answers.set(key, held);
  if (answers.size > 60) answers.delete([...answers.keys()][0]);
  if (ready && isSettled() && held.stamp !== stamp() && !held.busy) void refresh(held, name, given);
  return { value: held.value, problems: held.problems, current: isSettled() && held.stamp === stamp() };
}

/**
 * @param {Held} held
 * @param {string} name
 * @param {object} given
 */
async function refresh(held, name, given) {
  const [asked, units] = [stamp(), store.units];
  held.busy = true;
  try {
    const { revision, answer } = await call(name, { ...given, units });
    if (answer !== null)
      Object.assign(held, { value: answer, problems: undefined, stamp: `${revision} ${units}` });
    if (answer === null || revision !== store.state.revision) await look();
  } catch (failure) {
    if (failure instanceof Unreachable) store.offline = true;
    else Object.assign(held, { problems: problemsOf(failure), stamp: asked });
  }
  held.busy = false;
  store.render();
}

/** @param {any} state */
function take(state) {
  if (state.opening !== store.state?.opening) {
    answers.clear();
    store.refused.clear();
  }
  Object.assign(store, { state, offline: false });
}

/**
 * Changes go in the order in which they were made. It tells whether this one was done.
 * @param {() => Promise<unknown>} work
 */
function inTurn(work) {
  store.changing += 1;
  store.problems = [];
  store.render();
  queue = queue.then(async () => {
    const isDone = await work().then(() => true, fail);
    store.changing -= 1;
    store.render();
    return isDone;
  });
  return queue;
}

/** @param {unknown} failure */
export function fail(failure) {
  if (failure instanceof Unreachable) store.offline = true;
  else store.problems = problemsOf(failure);
  store.render();
  return false;
}

/**
 * @param {string} name
 * @param {object} given
 */
export const change = (name, given = {}) => inTurn(() => send().then(() => call(name, given).then(take)));

/** @param {Edit} edit */
export const idOf = (edit) => JSON.stringify([edit.name ?? edit.path, edit.key, edit.under ?? "", edit.do]);

/**
 * The browser keeps each edit until the engine has it.
 * @param {Edit[]} edits
 * @param {string} code the edition that they are for, if it is not the file's
 */
export function edit(edits, code = "") {
  store.unsent.push({ edits, code, path: store.state.path, units: store.units });
  localStorage.setItem(UNSENT, JSON.stringify(store.unsent));
  return inTurn(send);
}

const waiting = () => store.unsent.find((batch) => batch.path === store.state?.path);

async function send() {
  for (let batch; (batch = waiting());) {
    const [first] = batch.edits;
    try {
      take(await call("edit", batch));
      store.refused.delete(idOf(first));
    } catch (failure) {
      if (!(failure instanceof Refusal)) throw failure;
      store.problems = failure.problems;
      if (batch.edits.length === 1)
        store.refused.set(idOf(first), { text: first.text ?? "", problems: failure.problems });
    }
    store.unsent.splice(store.unsent.indexOf(batch), 1);
    localStorage.setItem(UNSENT, JSON.stringify(store.unsent));
  }
}

/** Takes up any change from outside, and sends what could not be sent. */
export async function look() {
  const [before, turn] = [JSON.stringify([store.state, store.offline]), queue];
  await turn;
  const state = await call("state").catch(fail);
  if (!state || turn !== queue) return;
  take(state);
  if (waiting()) await inTurn(send);
  else if (before !== JSON.stringify([state, false])) store.render();
}

/**
 * What a view remembers of the open building. It starts afresh when another is opened.
 * @template T
 * @param {() => T} fresh
 */
export function perBuilding(fresh) {
  let [opening, memory] = [0, fresh()];
  return () => {
    if (opening !== store.state.opening) [opening, memory] = [store.state.opening, fresh()];
    return memory;
  };
}

/**
 * Changes what a view remembers, and shows it.
 * @template {object} T
 * @param {T} memory
 * @param {Partial<T>} changes
 */
export function set(memory, changes) {
  Object.assign(memory, changes);
  store.render();
}
