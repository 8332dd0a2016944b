import { byId } from '../../api/by-id.js';
import { api, dataOf, type Schemas } from '../../api/client.js';
import { type ApiProblem, problemOf } from '../../api/problem.js';
import { checkSession } from '../../api/query-client.js';
import {
  type Changes,
  changesBetween,
  type Files,
  isSame,
  withChanges,
} from '../document/files.js';
import { own } from '../document/json.js';
import { History } from './history.js';
import { merged } from './merge.js';

type Draft = Schemas['Draft'];

/** Someone else has saved changes that meet unsaved ones here. */
export interface Conflict {
  theirs: Draft;
  paths: string[];
}

export interface SessionState {
  summary: Schemas['DraftSummary'];
  files: Files;
  otherFiles: string[];
  isSaved: boolean;
  /** Why the last try to save failed. */
  problem: ApiProblem | undefined;
  conflict: Conflict | undefined;
  /** Counts the changes that no form or command made, after which a state may be at another index. */
  jumps: number;
  canUndo: boolean;
  canRedo: boolean;
}

const SAVE_DELAY_MS = 300;
const RETRY_DELAY_MS = 3000;
/** Saving the same again would only be refused again. */
const LASTING = [400, 404, 413, 422];

/** A draft as it is being edited in this tab. It saves by itself, and never over another's work. */
export class DraftSession {
  private current: SessionState;
  /** The files as the server has them at the version in `summary`. */
  private saved: Files;
  private readonly history = new History();
  private readonly listeners = new Set<() => void>();
  private turn: Promise<unknown> = Promise.resolve();
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(draft: Draft) {
    this.saved = draft.files;
    this.current = {
      summary: draft,
      files: draft.files,
      otherFiles: draft.other_files,
      isSaved: true,
      problem: undefined,
      conflict: undefined,
      jumps: 0,
      canUndo: false,
      canRedo: false,
    };
  }

  readonly state = (): SessionState => this.current;

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };

  /** Changes in a row with the same `field` are undone together. */
  change(edit: (files: Files) => Files, field?: string): void {
    const { files } = this.current;
    const edited = edit(files);
    if (!isSame(files, edited)) {
      this.history.record(files, field);
      this.show(edited);
    }
  }

  undo(): void {
    this.show(this.history.undo(this.current.files), this.current.jumps + 1);
  }

  redo(): void {
    this.show(this.history.redo(this.current.files), this.current.jumps + 1);
  }

  /** Says whether all is saved. If not, the state says why. */
  async save(): Promise<boolean> {
    clearTimeout(this.timer);
    await this.inTurn(() => this.push());
    return this.current.isSaved;
  }

  /** Takes in what others have saved. */
  refresh(): Promise<void> {
    return this.inTurn(async () => {
      const summary = await dataOf(api.GET('/api/v1/drafts/{id}/summary', this.request));
      if (summary.version === this.current.summary.version) {
        this.update({ summary });
      } else if (!this.current.conflict) {
        await this.pull();
      }
    });
  }

  /** In the files without a conflict, both sides' changes are kept either way. */
  settle(winner: 'mine' | 'theirs'): void {
    const { conflict } = this.current;
    if (conflict) {
      this.adopt(conflict.theirs, winner === 'mine' ? conflict.paths : []);
      void this.save();
    }
  }

  private get request(): ReturnType<typeof byId> {
    return byId(this.current.summary.id);
  }

  private async push(): Promise<void> {
    while (!this.current.isSaved && !this.current.conflict) {
      const { files, summary } = this.current;
      const body = { version: summary.version, files: changesBetween(this.saved, files) };
      try {
        const stored = await dataOf(api.PATCH('/api/v1/drafts/{id}', { ...this.request, body }));
        this.saved = files;
        this.update({ summary: stored });
      } catch (error) {
        if (problemOf(error).status !== 409) {
          throw error;
        }
        await this.pull();
      }
    }
  }

  private async pull(): Promise<void> {
    const theirs = await dataOf(api.GET('/api/v1/drafts/{id}', this.request));
    const paths = Object.keys(changesBetween(this.saved, theirs.files)).filter(
      (path) => this.withBothChanges(theirs, path) === undefined,
    );
    if (paths.length > 0) {
      this.update({ conflict: { theirs, paths } });
    } else {
      this.adopt(theirs, []);
    }
  }

  /** Null for a file that is removed, and nothing if the changes meet. */
  private withBothChanges(theirs: Draft, path: string): string | null | undefined {
    const sides = [this.saved, this.current.files, theirs.files];
    const [base, my, their] = sides.map((files) => own(files, path));
    return my === base || my === their ? (their ?? null) : merged(base, my, their);
  }

  private adopt(theirs: Draft, keptPaths: string[]): void {
    const incoming = Object.entries(changesBetween(this.saved, theirs.files));
    const changes: Changes = Object.fromEntries(
      incoming
        .filter(([path]) => !keptPaths.includes(path))
        .map(([path, text]) => [path, this.withBothChanges(theirs, path) ?? text]),
    );
    const files = withChanges(this.current.files, changes);
    this.saved = theirs.files;
    this.history.absorb(changes, files);
    this.update({
      summary: theirs,
      files,
      otherFiles: theirs.other_files,
      conflict: undefined,
      jumps: this.current.jumps + 1,
    });
  }

  /** One exchange with the server at a time, since each builds on the version of the last. */
  private inTurn(exchange: () => Promise<void>): Promise<void> {
    const done = this.turn.then(exchange).then(
      () => this.update({ problem: this.current.isSaved ? undefined : this.current.problem }),
      (error: unknown) => {
        const problem = problemOf(error);
        checkSession(error);
        this.update({ problem });
        if (!this.current.isSaved && !LASTING.includes(problem.status)) {
          this.saveIn(RETRY_DELAY_MS);
        }
      },
    );
    this.turn = done;
    return done;
  }

  private show(files: Files, jumps = this.current.jumps): void {
    this.update({ files, jumps });
    this.saveIn(SAVE_DELAY_MS);
  }

  private saveIn(delayMs: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.save(), delayMs);
  }

  private update(change: Partial<SessionState>): void {
    const { canUndo, canRedo } = this.history;
    const isSaved = isSame(this.saved, change.files ?? this.current.files);
    this.current = { ...this.current, ...change, canUndo, canRedo, isSaved };
    this.listeners.forEach((listener) => listener());
  }
}
