import { EventEmitter, once } from 'node:events';
import type { ChatEvent } from '../views.js';

export type NumberedEvent = ChatEvent & { id: number };

// An empty batch lets the stream send its heartbeat while the model is silent.
const SILENCE_MS = 5000;

/** The events of one answer, for the one caller who watches it. */
export class Feed {
  private readonly news = new EventEmitter();
  private waiting: NumberedEvent[] = [];
  private count = 0;
  private isOver = false;

  readonly add = (event: ChatEvent): void => {
    if (!this.isOver) {
      this.count += 1;
      this.waiting.push({ id: this.count, ...event });
      this.news.emit('news');
    }
  };

  end(): void {
    this.isOver = true;
    this.news.emit('news');
  }

  async *follow(gone: AbortSignal): AsyncIterable<NumberedEvent[]> {
    try {
      while (!gone.aborted && (this.waiting.length > 0 || !this.isOver)) {
        if (this.waiting.length === 0) {
          await this.nextNews();
        }
        yield this.waiting.splice(0);
      }
    } finally {
      // The answer goes on unwatched.
      this.isOver = true;
      this.waiting = [];
    }
  }

  private async nextNews(): Promise<void> {
    const silence = setTimeout(() => this.news.emit('news'), SILENCE_MS);
    await once(this.news, 'news');
    clearTimeout(silence);
  }
}
