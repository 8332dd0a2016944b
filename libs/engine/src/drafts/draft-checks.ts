import { Injectable } from '@nestjs/common';
import type { Bundle } from '#bundles/bundle';
import type { UserCaller } from '#companies/caller';
import type { JsonObject } from '#machine/json';
import { Backtests } from '../backtests/backtests.js';
import type { Backtest } from '../backtests/views.js';
import { BundleChecker } from '../checks/bundle-checker.js';
import type { Texts } from '../checks/load.js';
import type { Walk } from '../checks/views.js';
import { checkedTexts } from './draft-files.js';
import { Drafts } from './drafts.js';
import type { DraftBacktest, DraftCheck } from './views.js';

/** The ways to try a draft. None of them sends or starts anything. */
@Injectable()
export class DraftChecks {
  constructor(
    private readonly drafts: Drafts,
    private readonly checker: BundleChecker,
    private readonly backtests: Backtests,
  ) {}

  async check(caller: UserCaller, id: string): Promise<DraftCheck> {
    const { version, files } = await this.textsOf(caller, id);
    return { version, ...(await this.checker.run(caller.companyId, 'inspect', { files })) };
  }

  async walk(caller: UserCaller, id: string, test: JsonObject): Promise<Walk> {
    const { files } = await this.textsOf(caller, id);
    return this.checker.run(caller.companyId, 'walk', { files, test });
  }

  async backtest(
    caller: UserCaller,
    id: string,
    { installation_id, ...wanted }: DraftBacktest,
  ): Promise<Backtest> {
    const draft = await this.bundleOf(caller, id);
    return this.backtests.create(caller, installation_id, { ...wanted, draft });
  }

  /** Throws a `BundleError` if the draft is not valid. */
  async bundleOf(caller: UserCaller, id: string): Promise<Bundle> {
    const { files } = await this.textsOf(caller, id);
    return this.checker.run(caller.companyId, 'load', { files });
  }

  private async textsOf(
    caller: UserCaller,
    id: string,
  ): Promise<{ version: number; files: Texts }> {
    const { summary, files } = await this.drafts.load(caller, id, 'texts');
    return { version: summary.version, files: checkedTexts(files) };
  }
}
