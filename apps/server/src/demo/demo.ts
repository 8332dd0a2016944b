import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Inject, Injectable } from '@nestjs/common';
import { z } from 'zod';
import { keepArtifacts } from '#actions/keep-artifacts';
import { SYSTEM } from '#audit/record';
import { readPackagedFolder } from '#bundles/packaged';
import { ApiKeys } from '#companies/api-keys';
import type { KeyScope } from '#companies/caller';
import { Companies } from '#companies/companies';
import { type NewUser, Users } from '#companies/users';
import { decisionQuerySchema, DecisionQueue } from '#decisions/queue';
import { StepCommit } from '#engine/steps/commit';
import { PartPerformer } from '#engine/steps/performer';
import { DemoLinks } from '#people/demo-links';
import { Database } from '#platform/database/database';
import { Instance } from '#platform/database/open';
import { sql } from '#platform/database/sql';
import type { Tx } from '#platform/database/transaction';
import { randomToken } from '#platform/vault';
import { Installations } from '#plugins/installations';
import { type Installed, InstalledAutomations } from '#plugins/installed';
import { Plugins } from '#plugins/plugins';
import { Runs } from '#runs/runs';
import { readIfThere } from '../keys.js';
import { OPTIONS, type ServerOptions } from '../options.js';
import {
  SAMPLE_INVOICES,
  sampleEvidence,
  sampleExtraction,
  sampleInput,
  type SampleInvoice,
  sampleReport,
} from './samples.js';

const keysSchema = z.object({ admin: z.string(), finance: z.string(), controller: z.string() });
type DemoKeys = z.infer<typeof keysSchema>;

export interface DemoAccess {
  keys: DemoKeys;
  keysFile: string;
  /** Signs in as the admin, who holds both of the bundle's roles. */
  signInUrl: string | undefined;
  nextDecisionId: string | undefined;
}

const PEOPLE: Record<keyof DemoKeys, NewUser> = {
  admin: {
    email: 'imogen@demo.example',
    name: 'Imogen Hale',
    access: 'admin',
    roles: ['finance', 'controller'],
  },
  finance: {
    email: 'tomas@demo.example',
    name: 'Tomas Brandt',
    access: 'member',
    roles: ['finance'],
  },
  controller: {
    email: 'priya@demo.example',
    name: 'Priya Nair',
    access: 'member',
    roles: ['controller'],
  },
};

/** The demo company: the invoice bundle, three people and a queue of sample invoices. */
@Injectable()
export class Demo {
  private readonly keysFile: string;

  constructor(
    private readonly database: Database,
    private readonly instance: Instance,
    private readonly companies: Companies,
    private readonly users: Users,
    private readonly apiKeys: ApiKeys,
    private readonly plugins: Plugins,
    private readonly installations: Installations,
    private readonly installed: InstalledAutomations,
    private readonly runs: Runs,
    private readonly performer: PartPerformer,
    private readonly commit: StepCommit,
    private readonly queue: DecisionQueue,
    private readonly links: DemoLinks,
    @Inject(OPTIONS) private readonly options: ServerOptions,
  ) {
    this.keysFile = join(options.settings.dataDir, 'demo-keys.json');
  }

  /** Creates the demo where it is wanted, and tells how to get into it. */
  async prepare(): Promise<DemoAccess | undefined> {
    const { settings, embeddedDatabase, roles } = this.options;
    if (!roles.includes('api')) {
      return undefined;
    }
    await this.links.withdraw();
    if (settings.demo === false) {
      return undefined;
    }
    const isEmpty = !(await this.database.system.first(sql`SELECT 1 FROM companies LIMIT 1`));
    if (settings.demo ?? (embeddedDatabase && isEmpty)) {
      // It takes the instance's id, so that there is only ever one.
      await this.database.asCompany(this.instance.id, (tx) => this.create(tx));
    }
    return this.access();
  }

  /** One transaction, so that a crash leaves a whole demo or none. */
  private async create(tx: Tx): Promise<void> {
    await tx.run(sql`SELECT pg_advisory_xact_lock(hashtext('countersign demo'))`);
    if (await tx.first(sql`SELECT 1 FROM companies`)) {
      return;
    }
    await this.companies.insert(tx, SYSTEM, { name: 'Demo company', is_demo: true });
    const keys = {
      admin: await this.addPerson(tx, PEOPLE.admin, ['read', 'run', 'manage', 'decide']),
      finance: await this.addPerson(tx, PEOPLE.finance, ['read', 'run', 'decide']),
      controller: await this.addPerson(tx, PEOPLE.controller, ['read', 'decide']),
    };

    const files = await readPackagedFolder('workflows-bundles/invoice-approval');
    const plugin = await this.plugins.store(tx, tx.companyId, files);
    const webhookSecret = randomToken(18);
    const { automations } = await this.installations.install(tx, SYSTEM, {
      plugin_id: plugin.id,
      secrets: { webhook_secret: webhookSecret },
    });
    const installed = await this.installed.startable(tx, automations[0]?.id ?? '');
    for (const invoice of SAMPLE_INVOICES) {
      await this.addInvoice(tx, installed, invoice);
    }

    await mkdir(this.options.settings.dataDir, { recursive: true });
    const saved = JSON.stringify({ ...keys, webhook_secret: webhookSecret }, null, 2);
    await writeFile(this.keysFile, `${saved}\n`, { mode: 0o600, flush: true });
  }

  private async addPerson(tx: Tx, person: NewUser, scopes: KeyScope[]): Promise<string> {
    const { id } = await this.users.insert(tx, SYSTEM, person);
    const { key } = await this.apiKeys.insert(tx, SYSTEM, id, {
      name: 'Demo',
      scopes,
      issued_by: 'demo',
    });
    return key;
  }

  /** The first step is committed with the sample in place of an answer, so no model is called. */
  private async addInvoice(tx: Tx, installed: Installed, invoice: SampleInvoice): Promise<void> {
    const now = new Date();
    const { id } = await this.runs.create(tx, {
      installed,
      triggerType: 'sample',
      triggerData: sampleInput(invoice, now),
      origin: 'as a sample of the demo company',
      warnings: ['This is sample data: the invoice is invented, and no model has read it.'],
    });
    const started = await this.runs.load(tx, id);
    if (!started) {
      throw new Error('A sample run was not stored');
    }
    const assessed = await this.commit.apply(tx, started, {
      result: {
        kind: 'done',
        output: sampleExtraction(invoice, now),
        evidence: sampleEvidence(invoice, now),
      },
      history: await keepArtifacts(tx, id, [sampleReport(invoice)]),
    });
    // The decision too, so that the queue is full by the time that the server says it is ready.
    const review = await this.performer.attempt(assessed, 1, new AbortController().signal);
    if ('commit' in review) {
      await this.commit.apply(tx, assessed, await review.commit(tx));
    }
  }

  private async access(): Promise<DemoAccess | undefined> {
    const keys = parseKeys(await readIfThere(this.keysFile));
    const reviewer = keys && (await this.apiKeys.callerFor(keys.finance));
    if (!keys || !reviewer) {
      return undefined;
    }
    const { items } = await this.queue.list(
      reviewer,
      decisionQuerySchema.parse({ status: 'pending', limit: 1 }),
    );
    const token = await this.links.issue(PEOPLE.admin.email);
    const signInUrl = token && `${this.options.settings.publicUrl}/sign-in/${token}`;
    return { keys, keysFile: this.keysFile, signInUrl, nextDecisionId: items[0]?.id };
  }
}

/** A damaged file of demo keys must not keep a company's server from starting. */
function parseKeys(text: string | undefined): DemoKeys | undefined {
  try {
    return keysSchema.parse(JSON.parse(text ?? ''));
  } catch {
    return undefined;
  }
}
