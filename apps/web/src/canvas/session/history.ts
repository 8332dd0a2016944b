import { type Changes, type Files, isSame, withChanges } from '../document/files.js';

const MAX_STEPS = 200;
/** Typing in one field is one step, until there is a pause this long. */
const PAUSE_MS = 1500;

/** What undo and redo go back to. */
export class History {
  private past: Files[] = [];
  private future: Files[] = [];
  private last: { field: string | undefined; at: number } | undefined;

  get canUndo(): boolean {
    return this.past.length > 0;
  }

  get canRedo(): boolean {
    return this.future.length > 0;
  }

  record(before: Files, field: string | undefined): void {
    const at = Date.now();
    const goesOn =
      field !== undefined && field === this.last?.field && at - this.last.at < PAUSE_MS;
    if (!goesOn) {
      this.past = [...this.past, before].slice(-MAX_STEPS);
    }
    this.future = [];
    this.last = { field, at };
  }

  undo(now: Files): Files {
    return this.step(now, this.past, this.future);
  }

  redo(now: Files): Files {
    return this.step(now, this.future, this.past);
  }

  /** What someone else has changed is put into every step, so that undo never takes it back. */
  absorb(changes: Changes, now: Files): void {
    const rebased = (steps: Files[]): Files[] =>
      steps
        .map((files) => withChanges(files, changes))
        .filter((files, at, all) => !isSame(files, all[at + 1] ?? now));
    this.past = rebased(this.past);
    this.future = rebased(this.future);
    this.last = undefined;
  }

  private step(now: Files, from: Files[], to: Files[]): Files {
    const files = from.pop();
    if (files) {
      to.push(now);
    }
    this.last = undefined;
    return files ?? now;
  }
}
