import type { Automation, Bundle } from '#bundles/bundle';
import type { JsonObject } from '#machine/json';
import type { Ending } from '#machine/snapshot';
import { simulate, type Simulation } from '../offline/simulate.js';
import type { Inputs, World } from '../offline/world.js';
import type { RecordedRun } from './recording.js';

/** What a past run is run again on. */
export interface Trial {
  bundle: Bundle;
  /** These go over the bundle's defaults. */
  settings: JsonObject;
  roleAddresses: Record<string, string[]>;
  companyName: string;
  environment: string;
  /** Set if changed steps are to ask the model afresh. Gives nothing where it cannot. */
  askAfresh?: (
    input: Inputs['ai_assess'],
    attachments: JsonObject[],
  ) => Promise<Ending | undefined>;
}

/** Starts `automation` as the run was started. */
export function simulateAgain(
  run: RecordedRun,
  automation: Automation,
  trial: Trial,
  world: World,
): Promise<Simulation> {
  return simulate({
    ...trial,
    automation,
    triggerData: run.trigger_data,
    now: new Date(run.created_at),
    startedBy: run.started_by,
    run: {
      id: run.id,
      reference: run.reference,
      environment: trial.environment,
      attachments: run.attachments,
    },
    world,
  });
}
