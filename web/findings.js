// A receipt's warnings as the terminal gives them: causes first, with repeats and consequences folded.

/**
 * @typedef {import("./api.js").Warning} Warning
 * @typedef {{first: Warning, all: Warning[], times: number, consequences: number}} Finding
 */

/** @param {string} code @param {string} [level] */
export const kindOf = (code, level) => `${code} ${level === "note"}`;

/** Logs of releases 1.0 and 1.1 have only the whole message. @param {Warning} warning */
export const causeOf = ({ cause, message }) => cause ?? message;

/**
 * @param {Warning[]} warnings
 * @returns {{problems: Finding[], notes: Finding[]}}
 */
export function foldFindings(warnings) {
  /** @type {Map<string, Finding>} */
  const findings = new Map();
  /** @param {Warning} warning */
  const isCause = (warning) => Number(warning.level === "cause");
  for (const warning of warnings.toSorted((one, other) => isCause(other) - isCause(one))) {
    const cause = warning.follows ? findings.get(kindOf(warning.follows)) : undefined;
    // Each edit is a cure of its own.
    const key = warning.edit ? warning.message : kindOf(warning.code, warning.level);
    if (cause) {
      cause.consequences++;
      continue;
    }
    const finding = findings.get(key) ?? { first: warning, all: [], times: 0, consequences: 0 };
    findings.set(key, finding);
    finding.all.push(warning);
    finding.times += warning.count ?? 1;
    finding.consequences += warning.consequences ?? 0;
  }
  const all = [...findings.values()];
  return { problems: all.filter(({ first }) => first.level !== "note"), notes: all.filter(({ first }) => first.level === "note") };
}
