/** A small seeded source of choices (xorshift), so that a seed names the same project on every machine. */
export class Random {
  #state;

  constructor(seed) {
    this.#state = Math.imul(seed + 1, 0x9e3779b1) || 1;
    // Neighbouring seeds start alike, and take a few steps to part.
    for (let step = 0; step < 8; step++) this.#next();
  }

  #next() {
    this.#state ^= this.#state << 13;
    this.#state ^= this.#state >>> 17;
    this.#state ^= this.#state << 5;
    return (this.#state >>> 0) / 2 ** 32;
  }

  chance = (probability) => this.#next() < probability;

  between = (low, high) => low + Math.floor(this.#next() * (high - low + 1));

  pick = (items) => items[this.between(0, items.length - 1)];

  /** Picks from `[weight, item]` pairs. */
  weighted(pairs) {
    let rest = this.#next() * pairs.reduce((sum, [weight]) => sum + weight, 0);
    return pairs.find(([weight]) => (rest -= weight) < 0)[1];
  }

  shuffle(items) {
    const left = [...items];
    return items.map(() => left.splice(this.between(0, left.length - 1), 1)[0]);
  }
}
