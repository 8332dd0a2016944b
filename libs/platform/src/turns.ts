/** When to leave the queue without a turn. */
export interface Patience {
  patienceMs?: number;
  signal?: AbortSignal;
}

/** Lets a few go at once, and the rest in the order they came. */
export class Turns {
  private readonly waiting = new Set<() => void>();
  private taken = 0;

  constructor(private readonly size: number) {}

  get isIdle(): boolean {
    return this.taken === 0;
  }

  /** Gives false if patience ran out first. Otherwise call `passOn` when done. */
  async take(patience: Patience = {}): Promise<boolean> {
    if (patience.signal?.aborted) {
      return false;
    }
    if (this.taken < this.size) {
      this.taken += 1;
      return true;
    }
    return this.wait(patience);
  }

  passOn(): void {
    const [next] = this.waiting;
    if (next) {
      next();
    } else {
      this.taken -= 1;
    }
  }

  private wait({ patienceMs, signal }: Patience): Promise<boolean> {
    return new Promise((resolve) => {
      const leave = (hasTurn: boolean): void => {
        this.waiting.delete(begin);
        clearTimeout(timer);
        signal?.removeEventListener('abort', giveUp);
        resolve(hasTurn);
      };
      const begin = (): void => {
        leave(true);
      };
      const giveUp = (): void => {
        leave(false);
      };
      const timer = patienceMs === undefined ? undefined : setTimeout(giveUp, patienceMs);
      signal?.addEventListener('abort', giveUp);
      this.waiting.add(begin);
    });
  }
}
