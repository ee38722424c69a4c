/** The smallest of 1, 2, 5, 10, 20 and so on that is at least `least`. */
export function roundStep(least: number): number {
  for (let power = 1; ; power *= 10) {
    const step = [1, 2, 5].map((digit) => digit * power).find((candidate) => candidate >= least);
    if (step !== undefined) return step;
  }
}

/** Round values from 0 that are no greater than `end`, with at most `gaps` gaps between them. */
export function ticksUpTo(end: number, gaps: number): number[] {
  const step = roundStep(end / gaps);
  return Array.from({ length: Math.floor(end / step) + 1 }, (_, index) => index * step);
}
