import { Turns } from './turns.js';

/** Keeps a queue of `Turns` for each key that is in use. */
export class TurnsByKey {
  private readonly queues = new Map<string, Turns>();

  constructor(private readonly size: number) {}

  /** Gives false if no turn came within `patienceMs`. Otherwise call `passOn` when done. */
  take(key: string, patienceMs?: number): Promise<boolean> {
    const turns = this.queues.get(key) ?? new Turns(this.size);
    this.queues.set(key, turns);
    return turns.take({ patienceMs });
  }

  passOn(key: string): void {
    const turns = this.queues.get(key);
    turns?.passOn();
    if (turns?.isIdle) {
      this.queues.delete(key);
    }
  }
}
