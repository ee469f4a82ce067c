/** The usual settings: how quickly repeats stop counting, and how much length is discounted. */
const SATURATION = 1.2;
const LENGTH_DISCOUNT = 0.75;

/** BM25's factor for a term that occurs `count` times in a text, relative to the average length. */
export function termSaturation(count: number, relativeLength: number): number {
  const norm = 1 - LENGTH_DISCOUNT + LENGTH_DISCOUNT * relativeLength;
  return (count * (SATURATION + 1)) / (count + SATURATION * norm);
}
