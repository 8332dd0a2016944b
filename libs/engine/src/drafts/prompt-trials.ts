import { Injectable } from '@nestjs/common';
import { outputOf } from '#actions/action';
import type { Automation, Bundle } from '#bundles/bundle';
import type { UserCaller } from '#companies/caller';
import { partsOf } from '#machine/definition';
import { Models } from '#models/company/models';
import { splitAtWrappers } from '#models/untrusted';
import { Database } from '#platform/database/database';
import { invalid, LastingFault, messageOf, PassingFault } from '#platform/errors';
import { RateLimits } from '#platform/rate-limits';
import { automationIn } from '#plugins/revisions';
import { Runs } from '#runs/runs';
import { assessAfresh } from '../backtests/afresh.js';
import { PastRun } from '../backtests/past-run.js';
import { RecordedWorld } from '../backtests/recorded-world.js';
import type { RecordedAnswer } from '../backtests/recording.js';
import { simulateAgain } from '../backtests/trial.js';
import { type Asking, UNKNOWN } from '../offline/world.js';
import { DraftChecks } from './draft-checks.js';
import type { PromptTrial, PromptTrialRequest } from './views.js';

interface Step {
  bundle: Bundle;
  automation: Automation;
  state: string;
  part: number;
}

type ModelAsking = Extract<Asking, { type: 'ai_assess' }>;

const TRIALS_PER_MINUTE = 10;

/** Puts one of a draft's prompts to the model, with the input of each of several past runs. */
@Injectable()
export class PromptTrials {
  constructor(
    private readonly database: Database,
    private readonly checks: DraftChecks,
    private readonly runs: Runs,
    private readonly models: Models,
    private readonly rateLimits: RateLimits,
  ) {}

  async run(
    caller: UserCaller,
    id: string,
    wanted: PromptTrialRequest,
    signal: AbortSignal,
  ): Promise<PromptTrial[]> {
    const { companyId } = caller;
    const bundle = await this.checks.bundleOf(caller, id);
    const step = stepIn(bundle, wanted);
    const past = await this.database.asCompany(companyId, (tx) =>
      Promise.all(wanted.run_ids.map((runId) => PastRun.load(tx, this.runs, runId))),
    );
    await this.rateLimits.spend(`prompt trial:${companyId}`, TRIALS_PER_MINUTE);
    return Promise.all(past.map((one) => this.tryOn(companyId, one, step, signal)));
  }

  private async tryOn(
    companyId: string,
    past: PastRun,
    step: Step,
    signal: AbortSignal,
  ): Promise<PromptTrial> {
    const { id, reference, trigger_data: input } = past.run;
    const { asking, recorded } = await replayUpTo(step, past);
    const trial = {
      run_id: id,
      reference,
      input,
      instructions: asking ? withoutWrappers(asking.input.instructions) : null,
      before: (recorded && outputOf(recorded.ending)) ?? null,
      after: null,
    };
    if (!asking) {
      return {
        ...trial,
        problem: 'With this input and its answers, the draft does not get to this step.',
      };
    }
    try {
      const model = await this.models.open(companyId, asking.input.model);
      if (!model) {
        return { ...trial, problem: 'No model is set up.' };
      }
      const { output } = await assessAfresh(model, asking.input, asking.attachments, signal);
      return { ...trial, after: output, problem: null };
    } catch (error) {
      if (signal.aborted || error instanceof LastingFault || error instanceof PassingFault) {
        return { ...trial, problem: messageOf(error) };
      }
      throw error;
    }
  }
}

function stepIn(bundle: Bundle, { automation: slug, state, part }: PromptTrialRequest): Step {
  const automation = automationIn(bundle, slug);
  const found = automation?.workflow_definition.states.find(({ name }) => name === state);
  const types = found ? partsOf(found).map(({ type }) => type) : [];
  const index = part ?? types.indexOf('ai_assess');
  if (!automation || types[index] !== 'ai_assess') {
    throw invalid([{ path: 'state', message: 'the draft has no such state that asks a model' }]);
  }
  return { bundle, automation, state, part: index };
}

/** The steps before it get the answers that the run got. */
async function replayUpTo(
  { bundle, automation, state, part }: Step,
  past: PastRun,
): Promise<{ asking?: ModelAsking; recorded?: RecordedAnswer }> {
  const world = new RecordedWorld(past, bundle, automation);
  const reached: { asking?: ModelAsking; recorded?: RecordedAnswer } = {};
  await simulateAgain(past.run, automation, { ...past.own, bundle }, (asking) => {
    const taken = world.take(asking);
    if (asking.type !== 'ai_assess' || asking.state !== state || asking.part !== part) {
      return world.answer(asking, taken);
    }
    reached.asking = asking;
    reached.recorded = taken?.recorded;
    return UNKNOWN;
  });
  return reached;
}

function withoutWrappers(prompt: string): string {
  return splitAtWrappers(prompt)
    .filter((_piece, index) => index % 2 === 0)
    .join('');
}
