import type { Progress } from '../turns.js';
import type { ChatEvent, Part } from '../views.js';

/** An answer while it is being written. Every change to its parts is also an event. */
export class Draft implements Progress {
  truncated = false;
  shortened = false;
  /** Grows with each change, so that what is unchanged need not be stored again. */
  version = 0;
  private announced: string | undefined;

  constructor(
    readonly parts: Part[],
    private readonly emit: (event: ChatEvent) => void,
  ) {}

  /** Gives the part's index. */
  add(part: Part): number {
    const index = this.parts.length;
    this.replace(index, part);
    return index;
  }

  replace(index: number, part: Part): void {
    this.parts[index] = part;
    this.changed({ ...part, index });
  }

  /** Makes `text` the last part, at `index`. Mostly that only adds to what stands there. */
  writeText(index: number, text: string): void {
    const part = this.parts[index];
    let shown = part?.type === 'text' ? part.text : '';
    if (!text.startsWith(shown)) {
      this.parts.length = index;
      this.changed({ type: 'rewind', index });
      shown = '';
    }
    if (text !== shown) {
      this.parts[index] = { type: 'text', text };
      this.changed({ type: 'text', index, text: text.slice(shown.length) });
    }
  }

  /** An artifact is shown only once it is whole and checked, which can be a long silence. */
  announceArtifact(name: string): void {
    if (name !== this.announced) {
      this.announced = name;
      this.emit({ type: 'writing', name });
    }
  }

  private changed(event: ChatEvent): void {
    this.version += 1;
    this.emit(event);
  }
}
