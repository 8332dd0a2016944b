import type { z } from 'zod';
import type { Guide } from './guide.js';

/** What validation needs to know about one configured action or trigger. */
export interface Facts {
  /** The keys of the options that a person can choose. */
  outcomes?: string[];
  /** Whether the action sets a deadline of its own on its wait. */
  hasDeadline?: boolean;
  /** Slugs of the email templates and blueprints that it names. */
  emailTemplates?: string[];
  blueprints?: string[];
  /** Slugs of the sibling automations that it starts. */
  automations?: string[];
  /** The bundle's tools that it uses, and the company's models. */
  tools?: string[];
  models?: string[];
  /** The workflow roles that it turns to, which installing checks. */
  roles?: string[];
  /** Roles for which an entry in `role_addresses` will do as well as a user. */
  addressedRoles?: string[];
  warnings?: string[];
}

/** One type of action or trigger, as far as validation is concerned. */
export interface Kind<Config = unknown> {
  /** Strict, so that an unknown key can be reported; the loader then leaves that key out. */
  schema: z.ZodType<Config>;
  /** The keys of the config under which `secrets.NAME` works. */
  secretKeys?: readonly string[];
  /** The keys that narrow who may call or decide, so that a null there is pointed out. */
  guardKeys?: readonly string[];
  guide?: Guide;
  describe?(config: Config): Facts;
}

/**
 * The types that exist. It is handed in, because they live in libraries above this one.
 * An action's schema takes the whole action, `type` included; a trigger's takes `trigger_config`.
 * `composite` is not listed: it belongs to the machine.
 */
export interface Catalog {
  actions: Readonly<Record<string, Kind>>;
  triggers: Readonly<Record<string, Kind>>;
}
