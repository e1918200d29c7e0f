// The plant under its controllers, one event at a time. Names only ever become text nodes.
"use strict";
{
  /** @typedef {boolean | number | string} Datum */
  /** @typedef {{op: string, of?: number[], value?: Datum, register?: number}} Term Its operands come before it. */
  /** @typedef {{by: string, holds: number, card?: number, text?: string | null}} Test */
  /** @typedef {{when: number, sets: {register: number, state?: number, term?: number}[]}} Branch */
  /** @typedef {{name: string, controllable: boolean, observable: boolean, possible: Test[], allowed: Test[], moves: Branch[][]}} Step */
  /** @typedef {{name: string, first: Datum, states: string[] | null, card: number | null}} Register */

  const RANDOM_PAUSE_MS = 300;
  // Where the plant chooses, this many outcomes are tried for one that keeps its `always` rules.
  const MOST_TRIES = 1000;

  /** @param {string} id */
  const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
  const traceBox = /** @type {HTMLTextAreaElement} */ (byId("trace"));
  /** @type {{registers: Register[], terms: Term[], always: number[], events: Step[]}} */
  const model = JSON.parse(byId("model").textContent ?? "");

  /** @type {Record<string, (operands: any[]) => Datum>} */
  const OPERATORS = {
    all: (all) => all.every(Boolean),
    any: (all) => all.some(Boolean),
    count: (all) => all.filter(Boolean).length,
    not: ([a]) => !a,
    "==": ([a, b]) => a === b,
    "!=": ([a, b]) => a !== b,
    "<": ([a, b]) => a < b,
    "<=": ([a, b]) => a <= b,
    ">": ([a, b]) => a > b,
    ">=": ([a, b]) => a >= b,
    "+": ([a, b]) => a + b,
    "-": ([a, b]) => a - b,
    "*": ([a, b]) => a * b,
    "/": ([a, b]) => Math.floor(a / b),
    "%": ([a, b]) => a - b * Math.floor(a / b),
  };

  /** The first state, and then the state after each event of the trace. */
  let path = [model.registers.map((register) => register.first)];
  /** @type {string[]} */
  let trace = [];
  let timer = 0;

  /** The value of each term. @param {Datum[]} state */
  const evaluate = (state) => {
    /** @type {Datum[]} */
    const values = [];
    for (const { op, of = [], value = 0, register = 0 } of model.terms) {
      if (op === "constant") values.push(value);
      else if (op === "read") values.push(state[register]);
      else if (op === "in") values.push(state[register] === value);
      else values.push(OPERATORS[op](of.map((place) => values[place])));
    }
    return values;
  };

  const current = () => path[path.length - 1];

  /** @template T @param {T[]} all @returns {T | undefined} */
  const anyOf = (all) => all[Math.floor(Math.random() * all.length)];

  /** @param {Test[]} tests @param {Datum[]} values */
  const failing = (tests, values) => tests.filter((test) => !values[test.holds]);

  const enabled = () => {
    const values = evaluate(current());
    return model.events.filter((step) => failing([...step.possible, ...step.allowed], values).length === 0);
  };

  /** @param {Step} step @param {Datum[]} values */
  const outcome = (step, values) => {
    const next = [...current()];
    for (const branches of step.moves) {
      const branch = anyOf(branches.filter((one) => values[one.when]));
      for (const { register, state, term = 0 } of branch?.sets ?? []) next[register] = state ?? values[term];
    }
    return next;
  };

  /** @param {Datum[]} state */
  const exists = (state) => {
    const values = evaluate(state);
    return model.always.every((rule) => values[rule]);
  };

  /** @param {Step} step */
  const fire = (step) => {
    const values = evaluate(current());
    let next = outcome(step, values);
    for (let tries = 0; tries < MOST_TRIES && !exists(next); tries++) next = outcome(step, values);
    path.push(next);
    trace.push(step.name);
  };

  /** @param {string} tag @param {(string | Node)[]} children */
  const element = (tag, ...children) => {
    const made = document.createElement(tag);
    made.append(...children);
    return made;
  };

  /** @param {Step} step */
  const eventButton = (step) => {
    const button = element("button", step.observable ? step.name : `${step.name} (unobservable)`);
    if (!step.controllable || !step.observable) button.className = "uncontrollable";
    button.onclick = () => {
      fire(step);
      show();
      (byId("enabled").querySelector("button") ?? byId("undo")).focus({ preventScroll: true });
    };
    return button;
  };

  /** @param {Register} register @param {Datum} value */
  const shown = (register, value) => register.states?.[Number(value)] ?? String(value);

  /** Who stands against an event, and in which state or by which condition. @param {Test} test */
  const objection = (test) => {
    const who = element(test.card === undefined ? "span" : "a", test.by);
    if (test.card !== undefined) who.setAttribute("href", `#controller-${test.card}`);
    if (test.text) return [" ", who, " needs ", element("code", test.text), "."];
    const place = model.registers.findIndex((register) => register.name === test.by);
    return [" ", who, place < 0 ? "." : ` is in ${shown(model.registers[place], current()[place])}.`];
  };

  const showRefusals = () => {
    const values = evaluate(current());
    byId("blocked").replaceChildren();
    byId("impossible").replaceChildren();
    for (const step of model.events) {
      const plants = failing(step.possible, values);
      // What the plant cannot do, no controller needs to block.
      const tests = plants.length > 0 ? plants : failing(step.allowed, values);
      if (tests.length === 0) continue;
      const item = element("li", element("b", step.name), ":", ...tests.flatMap(objection));
      byId(plants.length > 0 ? "impossible" : "blocked").append(item);
    }
  };

  /** @param {Register} register @param {number} place */
  const stateRow = (register, place) => {
    const value = current()[place];
    const row = element("tr", element("td", register.name), element("td", shown(register, value)));
    if (path.length > 1 && path[path.length - 2][place] !== value) row.className = "moved";
    if (register.card !== null) {
      const card = byId(`controller-${register.card}`);
      card.querySelector(".current")?.classList.remove("current");
      card.querySelector(`.s${value}`)?.classList.add("current");
    }
    return row;
  };

  const show = (message = "") => {
    const buttons = enabled().map(eventButton);
    byId("enabled").replaceChildren(...(buttons.length > 0 ? buttons : ["None."]));
    showRefusals();
    byId("states").replaceChildren(...model.registers.map(stateRow));
    traceBox.value = trace.map((name) => `${name}\n`).join("");
    traceBox.scrollTop = traceBox.scrollHeight;
    byId("message").textContent = message;
    byId("undo").toggleAttribute("disabled", trace.length === 0);
  };

  /** @param {number} length */
  const truncate = (length) => {
    trace = trace.slice(0, length);
    path = path.slice(0, length + 1);
  };

  /** @param {string} text */
  const replay = (text) => {
    truncate(0);
    for (const line of text.split(/[\r\n]+/).filter((one) => one.trim())) {
      const step = enabled().find(({ name }) => name === line || name === line.trim());
      if (!step) return show(`Event ${trace.length + 1}, ${line}, is not enabled there.`);
      fire(step);
    }
    return show();
  };

  const toggleRandom = () => {
    const takeStep = () => {
      const step = anyOf(enabled());
      if (step) fire(step);
      else toggleRandom();
      show(step ? "" : "No event is enabled.");
    };
    window.clearInterval(timer);
    timer = timer ? 0 : window.setInterval(takeStep, RANDOM_PAUSE_MS);
    byId("random").textContent = timer ? "Stop" : "Run at random";
  };

  byId("undo").onclick = () => {
    truncate(trace.length - 1);
    show();
  };
  byId("reset").onclick = () => replay("");
  byId("random").onclick = toggleRandom;
  byId("replay").onclick = () => replay(traceBox.value);
  byId("save").onclick = () => {
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([traceBox.value], { type: "text/plain" }));
    link.download = "trace.txt";
    link.click();
  };
  byId("load").onchange = async () => {
    const file = /** @type {HTMLInputElement} */ (byId("load")).files?.[0];
    if (file) replay(await file.text());
  };
  show();
}
