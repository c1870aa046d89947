// Runs in the page: the same work by mathjs, d3-contour and fmin, by hand-written JavaScript, and by the engine.

/** @typedef {import("./problems.js").Problem} Problem */
/** @typedef {{ coordinates: number[][][][] }} Contour */
/** @typedef {(scope: { x: number, y: number }) => number} Formula */
/**
 * The libraries, which load as globals.
 * @typedef {object} Libraries
 * @property {{ compile: (text: string) => { evaluate: Formula } }} math
 * @property {{ contours: () => { size: (size: number[]) => { thresholds: (levels: number[]) => (values: Float64Array) => Contour[] } } }} d3
 * @property {{ nelderMead: (f: (x: number[]) => number, start: number[]) => { x: number[] } }} fmin
 */

const NODES = 256;
const LEVELS = 20;
const { math, d3, fmin } = /** @type {Libraries} */ (/** @type {unknown} */ (globalThis));

/**
 * @param {Formula} formula
 * @returns {Float64Array}
 */
function sample(formula) {
  const values = new Float64Array(NODES * NODES);
  const scope = { x: 0, y: 0 };
  for (let i = 0; i < values.length; i++) {
    scope.x = -2 + (4 * (i % NODES)) / (NODES - 1);
    scope.y = -2 + (4 * Math.floor(i / NODES)) / (NODES - 1);
    values[i] = formula(scope);
  }
  return values;
}

/**
 * From text to contours and a run. fmin knows no constraints, so they become a penalty.
 * @param {Problem} problem
 * @returns {{ contours: Contour[], end: number[] }}
 */
export function stack(problem) {
  const [f, ...gs] = [problem.objective, ...problem.constraints].map((text) => math.compile(text).evaluate);
  /** @type {(values: Float64Array, levels: number[]) => Contour[]} */
  const trace = (values, levels) => d3.contours().size([NODES, NODES]).thresholds(levels)(values);
  const values = sample(f);
  const [low, high] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
  const levels = Array.from({ length: LEVELS }, (_, i) => low + (high - low) * ((i + 1) / (LEVELS + 1)) ** 2);
  const contours = [...trace(values, levels), ...gs.flatMap((g) => trace(sample(g), [0]))];
  /** @type {(point: number[]) => number} */
  const penalised = ([x, y]) => gs.reduce((sum, g) => sum + 1e6 * Math.max(0, g({ x, y })) ** 2, f({ x, y }));
  return { contours, end: fmin.nelderMead(penalised, problem.start).x };
}

/**
 * Fills and strokes the contours on a canvas.
 * @param {CanvasRenderingContext2D} context
 * @param {Contour[]} contours
 * @returns {void}
 */
export function paint(context, contours) {
  const scale = context.canvas.width / NODES;
  context.clearRect(0, 0, context.canvas.width, context.canvas.height);
  contours.forEach((contour, i) => {
    context.beginPath();
    for (const ring of contour.coordinates.flat()) {
      ring.forEach(([x, y], j) => context[j ? "lineTo" : "moveTo"](x * scale, y * scale));
    }
    context.fillStyle = i < LEVELS ? `hsl(${60 + 8 * i} 50% 80%)` : "#eeeeee99";
    context.fill("evenodd");
    context.stroke();
  });
}

/**
 * A loop with the formula written into it, as a programmer would.
 * @param {Problem} problem
 * @returns {() => number}
 */
export function byHand(problem) {
  const body = `
    const values = new Float64Array(${NODES * NODES});
    for (let row = 0; row < ${NODES}; row++) {
      const y = -2 + row * ${4 / (NODES - 1)};
      for (let column = 0; column < ${NODES}; column++) {
        const x = -2 + column * ${4 / (NODES - 1)};
        values[row * ${NODES} + column] = ${problem.byHand};
      }
    }
    return values[${NODES * NODES - 1}];`;
  return /** @type {() => number} */ (new Function(body));
}

/**
 * The median milliseconds of each call, after warming up. The calls take turns, since a machine's speed drifts.
 * Quick ones are timed in batches, since the clock is coarse.
 * @param {(() => unknown)[]} works
 * @returns {number[]}
 */
export function time(works) {
  const SAMPLES = 21;
  const batches = works.map((work) => {
    let calls = 0;
    for (const until = performance.now() + 1000; performance.now() < until; calls++) work();
    return Math.ceil(calls / 25);
  });
  const rounds = Array.from({ length: SAMPLES }, () =>
    works.map((work, w) => {
      const began = performance.now();
      for (let i = 0; i < batches[w]; i++) work();
      return (performance.now() - began) / batches[w];
    }),
  );
  return works.map((_, w) => rounds.map((round) => round[w]).sort((a, b) => a - b)[(SAMPLES - 1) / 2]);
}
