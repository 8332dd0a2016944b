import { z } from 'zod';
import type { Kind } from '#bundles/catalog';
import { type ConnectorSlug, connectorWarnings } from '#bundles/connectors';
import { commonConfig } from '../admission.js';
import { eventGuide } from '../guides.js';

/** The format's name for any event of a connected service. */
const ANY_TYPE = 'ConnectorEvent';

export const eventConfigSchema = z.strictObject({
  ...commonConfig,
  event_type: z.string().optional(),
  channel: z.string().optional(),
  connector: z.string().optional(),
});

export type EventConfig = z.infer<typeof eventConfigSchema>;

export const eventTrigger: Kind<EventConfig> = {
  schema: eventConfigSchema,
  guide: eventGuide,
  describe: ({ event_type, connector }) => ({
    warnings: [
      ...(event_type === undefined ? ['with no "event_type", the trigger never fires'] : []),
      ...connectorWarnings(connector),
    ],
  }),
};

export interface EventName {
  connector: ConnectorSlug;
  event_type: string;
  channel: string | null;
}

/** Whoever posts a generic event names its type, so there only that very name matches. */
export function listensFor(config: EventConfig, event: EventName): boolean {
  const takesAny = config.event_type === ANY_TYPE && event.connector !== 'generic';
  return (
    (takesAny || config.event_type === event.event_type) &&
    (config.channel ?? event.channel) === event.channel &&
    (config.connector ?? event.connector) === event.connector
  );
}
