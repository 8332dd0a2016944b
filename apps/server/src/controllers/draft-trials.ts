import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { backtestSchema } from '#engine/backtests/views';
import { walkSchema } from '#engine/checks/views';
import { DraftChecks } from '#engine/drafts/draft-checks';
import { PromptTrials } from '#engine/drafts/prompt-trials';
import { DraftPublisher } from '#engine/drafts/publisher';
import {
  draftBacktestSchema,
  draftCheckSchema,
  draftDifferenceSchema,
  promptTrialRequestSchema,
  promptTrialSchema,
  publicationSchema,
  walkRequestSchema,
} from '#engine/drafts/views';
import { pluginSchema } from '#plugins/plugin-views';
import { MEGABYTE } from '../http/body.js';
import { type Answer, API, type Call, Checked, type Endpoint, Route } from '../http/endpoint.js';
import { whenGone } from '../http/streams.js';

const checkDraft = {
  method: 'get',
  path: `${API}/drafts/:id/check`,
  summary: 'Validate a draft and run its tests',
  who: 'admin',
  scopes: ['manage'],
  gives: draftCheckSchema,
} satisfies Endpoint;

const walkDraft = {
  method: 'post',
  path: `${API}/drafts/:id/walks`,
  summary: 'Step through a draft as far as the answers go, with no side effects',
  who: 'admin',
  scopes: ['manage'],
  body: walkRequestSchema,
  maxBodyBytes: 10 * MEGABYTE,
  gives: walkSchema,
} satisfies Endpoint;

const tryPrompt = {
  method: 'post',
  path: `${API}/drafts/:id/prompt-trials`,
  summary: "Put one of a draft's prompts to the model, with the input of past runs",
  who: 'admin',
  scopes: ['manage'],
  body: promptTrialRequestSchema,
  gives: z.object({ items: z.array(promptTrialSchema) }),
} satisfies Endpoint;

const backtestDraft = {
  method: 'post',
  path: `${API}/drafts/:id/backtests`,
  summary: "Replay an installation's finished runs on a draft",
  who: 'admin',
  scopes: ['manage'],
  body: draftBacktestSchema,
  status: 201,
  gives: backtestSchema,
} satisfies Endpoint;

const getDraftDifference = {
  method: 'get',
  path: `${API}/drafts/:id/difference`,
  summary: 'Read what publishing a draft would change',
  who: 'admin',
  scopes: ['manage'],
  gives: draftDifferenceSchema,
} satisfies Endpoint;

const publishDraft = {
  method: 'post',
  path: `${API}/drafts/:id/publish`,
  summary: "Publish a valid draft whose tests pass, as its plugin's next revision",
  who: 'admin',
  scopes: ['manage'],
  body: publicationSchema,
  status: 201,
  gives: pluginSchema,
} satisfies Endpoint;

/** From trying a draft to publishing it. */
@Controller()
export class DraftTrialsController {
  constructor(
    private readonly checks: DraftChecks,
    private readonly trials: PromptTrials,
    private readonly publisher: DraftPublisher,
  ) {}

  @Route(checkDraft)
  checkDraft(@Checked() { caller, id }: Call<typeof checkDraft>): Answer<typeof checkDraft> {
    return this.checks.check(caller, id);
  }

  @Route(walkDraft)
  walkDraft(@Checked() { caller, id, body }: Call<typeof walkDraft>): Answer<typeof walkDraft> {
    return this.checks.walk(caller, id, body);
  }

  @Route(tryPrompt)
  async tryPrompt(
    @Checked() { caller, id, body, response }: Call<typeof tryPrompt>,
  ): Answer<typeof tryPrompt> {
    return { items: await this.trials.run(caller, id, body, whenGone(response)) };
  }

  @Route(backtestDraft)
  backtestDraft(
    @Checked() { caller, id, body }: Call<typeof backtestDraft>,
  ): Answer<typeof backtestDraft> {
    return this.checks.backtest(caller, id, body);
  }

  @Route(getDraftDifference)
  getDraftDifference(
    @Checked() { caller, id }: Call<typeof getDraftDifference>,
  ): Answer<typeof getDraftDifference> {
    return this.publisher.difference(caller, id);
  }

  @Route(publishDraft)
  publishDraft(
    @Checked() { caller, id, body }: Call<typeof publishDraft>,
  ): Answer<typeof publishDraft> {
    return this.publisher.publish(caller, id, body);
  }
}
