// A guess that only saves time. SemaphoreOrdering is right whatever it says.

/** Tells which of Vulkan's submissions will be the last before GL takes over. */
export interface Guess {
  /** Whether the next submission will be. */
  isLast(): boolean;
  submitted(): void;
  /** GL takes over. */
  roundEnded(): void;
}

/** Programs loop, so the last submission is the one that was the last a round ago. */
export class AsLastRound implements Guess {
  #count: number = 0;
  #lastRound: number = 0;

  isLast(): boolean {
    return this.#count + 1 === this.#lastRound;
  }

  submitted(): void {
    this.#count++;
  }

  roundEnded(): void {
    this.#lastRound = this.#count;
    this.#count = 0;
  }
}
