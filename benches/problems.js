// The problems that are timed, written once for Switchback and once for each rival.

/**
 * @typedef {object} Problem
 * @property {string} name
 * @property {string} objective In a notation that both Switchback and mathjs read.
 * @property {string[]} constraints Each stands for `… <= 0`.
 * @property {[number, number]} start
 * @property {string} method
 * @property {string} byHand The objective as JavaScript.
 */

/** @type {Problem[]} */
export const problems = [
  {
    name: "Rosenbrock",
    objective: "100*(y-x^2)^2+(1-x)^2",
    constraints: [],
    start: [-1.2, 1],
    method: "nelder-mead",
    byHand: "100*(y-x*x)*(y-x*x)+(1-x)*(1-x)",
  },
  {
    name: "exp and sin",
    objective: "exp(sin(3*x)*cos(2*y))+sin(x*y)*exp(-(x^2+y^2)/4)+(x^2+y^2)/5",
    constraints: [],
    start: [-1.2, 1],
    method: "nelder-mead",
    byHand: "Math.exp(Math.sin(3*x)*Math.cos(2*y))+Math.sin(x*y)*Math.exp(-(x*x+y*y)/4)+(x*x+y*y)/5",
  },
  {
    name: "five constraints",
    objective: "(x-1.5)^2+2*(y-1.5)^2-x*y",
    constraints: ["x^2+y^2-2.5", "x^2-y-1", "x+2*y-2", "-x-1", "-y-0.5"],
    start: [0, 0],
    method: "sqp",
    byHand: "(x-1.5)*(x-1.5)+2*(y-1.5)*(y-1.5)-x*y",
  },
];

/**
 * @param {Problem} problem
 * @returns {string}
 */
export function sheetOf({ objective, constraints, start, method }) {
  const lines = constraints.map((constraint) => `subject to ${constraint} <= 0`);
  return [
    `minimize ${objective}`,
    ...lines,
    `start (${start.join(", ")})`,
    `method ${method}`,
    "view x in [-2, 2], y in [-2, 2]",
  ].join("\n");
}
