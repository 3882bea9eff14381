// Builds the page. Text goes in through textContent alone, so a job's text is never markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {string} id
 * @param {Tag} _tag the kind of element that the page has there
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function find(id, _tag) {
  return /** @type {HTMLElementTagNameMap[Tag]} */ (document.getElementById(id));
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/**
 * @param {HTMLElement} element
 * @param {Record<string, number | string>} values CSS variables, named without their dashes
 */
export function setVariables(element, values) {
  for (const [name, value] of Object.entries(values)) {
    element.style.setProperty(`--${name}`, String(value));
  }
}

/**
 * Moves through a list with the arrow, page, home and end keys.
 * @param {HTMLElement} list
 * @param {() => {place: number, count: number}} position
 * @param {(place: number) => void} choose
 */
export function handleListKeys(list, position, choose) {
  /** @type {Record<string, number>} */
  const moves = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10, Home: -Infinity, End: Infinity };
  list.addEventListener("keydown", (event) => {
    const { place, count } = position();
    if (!(event.key in moves) || !count) return;
    event.preventDefault();
    choose(Math.min(Math.max(place + moves[event.key], 0), count - 1));
  });
}

/** @param {unknown} [problem] what went wrong; nothing clears the notice */
export function showNotice(problem) {
  const notice = find("notice", "p");
  notice.textContent = problem instanceof Error ? problem.message : "";
  notice.hidden = !notice.textContent;
}
