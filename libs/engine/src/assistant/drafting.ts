import { formatProblem, type Problem } from '#bundles/problems';
import type { MeteredModel } from '#models/company/models';
import { InputTooLong } from '#models/completion';
import { inputRoom } from '#models/input-limit';
import { isForPeople, LastingFault } from '#platform/errors';
import type { Texts } from '../checks/load.js';
import type { Inspection } from '../checks/views.js';
import type { Changes } from '../drafts/views.js';
import { type Brief, promptFor } from './prompt.js';
import { type Proposal, proposalIn } from './proposal.js';
import type { Round } from './views.js';

export interface Workshop {
  model: MeteredModel;
  inspect: (files: Texts) => Promise<Inspection>;
  /** Told after each try. */
  report: (rounds: Round[]) => Promise<void>;
  signal: AbortSignal;
}

export interface Drafted {
  reply: string;
  /** Against the files that it began with. */
  changes: Changes;
  /** Whether the result is valid, and has tests that pass. */
  isSound: boolean;
}

interface Attempt extends Drafted {
  /** Lower is better. */
  badness: number;
}

const MAX_ROUNDS = 5;
const MAX_PROBLEMS = 20;
/** An error hides what the tests would find, so one error weighs more than any number of failures. */
const WEIGHTS = { error: 1_000_000, failure: 1000, warning: 1 };

/** Has the model change a bundle, and mend what validation and the tests then report. */
export class Drafting {
  private room: number;
  private readonly rounds: Round[] = [];

  constructor(
    private readonly workshop: Workshop,
    private readonly brief: Brief,
    private readonly original: Texts,
  ) {
    this.room = inputRoom(workshop.model.settings.maxInputTokens);
  }

  async finish(): Promise<Drafted> {
    const { warnings } = await this.workshop.inspect(this.original);
    // A warning may be intended, so the model hears of each once, and of none that was there.
    const heard = new Set(warnings.map(identityOf));
    let files = this.original;
    let best: Attempt | undefined;
    let unmended: string[] = [];
    let problems: string[] = [];

    do {
      const proposal = await this.propose(files, problems).catch((error: unknown) => {
        // A try that is in hand is worth more than the news that the next one failed.
        if (best && isForPeople(error) && !this.workshop.signal.aborted) {
          return undefined;
        }
        throw error;
      });
      if (!proposal) {
        break;
      }
      if ('problems' in proposal) {
        if (!best && proposal.prose !== undefined && this.rounds.length > 0) {
          // Told once how to answer, it still only talks, so that is its answer.
          return { reply: proposal.prose, changes: {}, isSound: true };
        }
        problems = [...proposal.problems, ...unmended].slice(0, MAX_PROBLEMS);
      } else {
        files = applied(files, proposal.changes);
        const changes = changesBetween(this.original, files);
        if (!best && Object.keys(changes).length === 0) {
          return { reply: proposal.reply, changes, isSound: true };
        }
        const inspection = await this.workshop.inspect(files);
        const { faults, badness } = judge(inspection, changes);
        const news = inspection.warnings.filter((warning) => !heard.has(identityOf(warning)));
        news.forEach((warning) => heard.add(identityOf(warning)));
        if (badness <= (best?.badness ?? Infinity)) {
          best = { reply: proposal.reply, changes, isSound: faults.length === 0, badness };
        }
        unmended = faults;
        problems = [...faults, ...news.map((one) => `Warning: ${formatProblem(one)}`)].slice(
          0,
          MAX_PROBLEMS,
        );
      }
      this.rounds.push({ problems });
      await this.workshop.report(this.rounds);
    } while (problems.length > 0 && this.rounds.length < MAX_ROUNDS);

    if (!best) {
      throw new LastingFault(
        `The model gave no usable reply in ${MAX_ROUNDS} tries. It was last told: ${problems.join(' ')}`,
      );
    }
    return best;
  }

  /** Only the model's server knows how much it takes, so a refusal halves the prompt. */
  private async propose(files: Texts, problems: string[]): Promise<Proposal> {
    const { model, signal } = this.workshop;
    const { system, question, unseen } = await promptFor(this.brief, files, problems, this.room);
    try {
      const messages = [{ role: 'user' as const, content: question }];
      return proposalIn(await model.complete({ system, messages, signal }), files, unseen);
    } catch (error) {
      if (!(error instanceof InputTooLong)) {
        throw error;
      }
      this.room = Math.floor((system.length + question.length) / 2);
      return this.propose(files, problems);
    }
  }
}

function judge(
  { valid, errors, warnings, tests, outlines }: Inspection,
  changes: Changes,
): { faults: string[]; badness: number } {
  const untested = outlines
    .filter(({ file }) => valid && Object.hasOwn(changes, file))
    .filter(({ slug }) => !tests.some(({ automation }) => automation === slug))
    .map(({ file }) => `${file} has no offline test.`);
  const failures = [...tests.flatMap((test) => test.failures).map(formatProblem), ...untested];
  return {
    faults: [...errors.map(formatProblem), ...failures],
    badness:
      errors.length * WEIGHTS.error +
      failures.length * WEIGHTS.failure +
      warnings.length * WEIGHTS.warning,
  };
}

/** Lines and indexes shift as a file is rewritten. */
function identityOf({ file, message }: Problem): string {
  return `${file}: ${message}`;
}

function applied(files: Texts, changes: Changes): Texts {
  const all = Object.entries({ ...files, ...changes });
  return Object.fromEntries(all.filter((entry): entry is [string, string] => entry[1] !== null));
}

function changesBetween(before: Texts, after: Texts): Changes {
  const paths = Object.keys({ ...before, ...after }).filter((path) => before[path] !== after[path]);
  return Object.fromEntries(paths.map((path) => [path, after[path] ?? null]));
}
