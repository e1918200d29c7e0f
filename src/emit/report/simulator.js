// @ts-check
"use strict";

/** @typedef {{name: string, controllable: boolean}} EventEntry */
/** @typedef {{name: string, events: EventEntry[], states: string[], initial: number, transitions: number[][]}} Automaton */
/** @typedef {{watches: Automaton[], nodes: [number, number[]][], roots: number[]}} Guard */
/** @typedef {{controls: string[], automaton: Automaton | null, guard?: Guard}} Controller */

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {string} tag
 * @param {...(string | Node)} content
 * @returns {HTMLElement}
 */
function element(tag, ...content) {
  const made = document.createElement(tag);
  made.append(...content);
  return made;
}

/** An automaton and the states that it has been in. */
class Runner {
  /** @param {Automaton} automaton */
  constructor(automaton) {
    this.automaton = automaton;
    this.past = [automaton.initial];
    /** @type {Map<string, Map<number, number>>} */
    this.edges = new Map(automaton.events.map((event) => [event.name, new Map()]));
    for (const [source, event, target] of automaton.transitions) {
      this.edges.get(automaton.events[event].name)?.set(source, target);
    }
  }

  /** @returns {number} */
  state() {
    return this.past[this.past.length - 1];
  }

  /** @returns {boolean} */
  hasMoved() {
    return this.past.length > 1 && this.past[this.past.length - 2] !== this.state();
  }

  /**
   * @param {string} event
   * @returns {boolean}
   */
  allows(event) {
    return this.edges.get(event)?.has(this.state()) ?? true;
  }

  /** @param {string} event */
  fire(event) {
    this.past.push(this.edges.get(event)?.get(this.state()) ?? this.state());
  }
}

/** @type {{plant: Automaton[], controllers: Controller[], names: string[]}} */
const model = JSON.parse(byId("model").textContent ?? "");
const plant = model.plant.map((automaton) => new Runner(automaton));
const controllers = model.controllers.map((controller, index) => ({
  ...controller,
  name: model.names[index],
  runners: (controller.automaton ? [controller.automaton] : (controller.guard?.watches ?? [])).map((one) => new Runner(one)),
}));
const runners = plant.concat(controllers.flatMap((controller) => controller.runners));
const events = new Map(model.plant.flatMap((automaton) => automaton.events).map((event) => [event.name, event]));
/** @type {string[]} */
const trace = [];

/**
 * @param {(typeof controllers)[number]} controller
 * @param {string} event
 * @returns {boolean}
 */
function blocks({ guard, controls, runners: own }, event) {
  if (!guard) return !own[0].allows(event);
  let node = guard.roots[controls.indexOf(event)] ?? 1;
  while (node > 1) {
    const [watched, children] = guard.nodes[node - 2];
    node = children[own[watched].state()];
  }
  return node === 0;
}

/**
 * @param {string} name
 * @param {string} state
 * @param {Runner[]} own
 * @returns {HTMLElement}
 */
function row(name, state, own) {
  const made = element("tr", element("td", name), element("td", state));
  made.classList.toggle("moved", own.some((runner) => runner.hasMoved()));
  return made;
}

/**
 * @param {EventEntry} event
 * @returns {HTMLElement}
 */
function eventButton(event) {
  const button = element("button", event.name);
  button.classList.toggle("uncontrollable", !event.controllable);
  button.addEventListener("click", () => {
    runners.forEach((runner) => runner.fire(event.name));
    trace.push(event.name);
    show();
    focusEvents();
  });
  return button;
}

/** The button that had the focus is gone, and the keyboard must not lose its place. */
function focusEvents() {
  (byId("enabled").querySelector("button") ?? byId("undo")).focus({ preventScroll: true });
}

function show() {
  const enabled = [];
  const blocked = [];
  for (const event of events.values()) {
    if (!plant.every((runner) => runner.allows(event.name))) continue;
    const blockers = controllers.filter((controller) => blocks(controller, event.name));
    if (blockers.length === 0) enabled.push(eventButton(event));
    else blocked.push(element("li", element("b", event.name), ` by ${blockers.map((one) => one.name).join(", ")}`));
  }
  byId("enabled").replaceChildren(...(enabled.length > 0 ? enabled : ["None."]));
  byId("blocked").replaceChildren(...(blocked.length > 0 ? blocked : [element("li", "nothing")]));
  byId("trace").textContent = trace.length > 0 ? trace.join(", ") : "Nothing has happened yet.";
  for (const id of ["undo", "reset"]) byId(id).toggleAttribute("disabled", trace.length === 0);
  const rows = plant.map((runner) => row(runner.automaton.name, runner.automaton.states[runner.state()], [runner]));
  controllers.forEach((controller, index) => {
    const disabled = controller.controls.filter((event) => blocks(controller, event));
    const state = controller.automaton ? controller.automaton.states[controller.runners[0].state()] : "guard";
    rows.push(row(controller.name, disabled.length > 0 ? `${state}, disables ${disabled.join(", ")}` : state, controller.runners));
    const card = byId(`controller-${index}`);
    card.querySelector(".current")?.classList.remove("current");
    if (controller.automaton) card.querySelector(`.s${controller.runners[0].state()}`)?.classList.add("current");
  });
  byId("states").replaceChildren(...rows);
}

/** @param {number} length */
function goBackTo(length) {
  trace.length = length;
  runners.forEach((runner) => runner.past.splice(length + 1));
  show();
  if (length === 0) focusEvents();
}

byId("undo").addEventListener("click", () => goBackTo(trace.length - 1));
byId("reset").addEventListener("click", () => goBackTo(0));
show();
