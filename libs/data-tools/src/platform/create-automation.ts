import { asText, type JsonObject } from '#machine/json';
import { LastingFault } from '#platform/errors';
import { mayManage } from '../rights.js';
import { callable, type CallableTool, textParameter, type ToolUse } from '../tool.js';

export interface AutomationWish {
  description: string;
  name: string | undefined;
}

/** The assistant, which lives in a library above this one. */
export interface AutomationDrafter {
  /** Throws a `LastingFault` unless the person of `use` is an admin. */
  draft(wish: AutomationWish, use: ToolUse): Promise<JsonObject>;
}

export const AUTOMATION_DRAFTER = Symbol('automation drafter');

export function createAutomation(drafter: AutomationDrafter, use: ToolUse): CallableTool {
  const tool = {
    slug: 'create-automation',
    description:
      'Drafts a new automation, with its tests, from a description. It is only staged: an admin reads it at the URL that this gives, and publishes it there.',
    parameters: [
      textParameter('description', 'What starts it, what happens, and who decides', true),
      textParameter('name', 'A short name for it'),
    ],
  };
  return callable(tool, (args) => {
    if (!mayManage(use)) {
      throw new LastingFault(
        'only an admin, with the scope "manage", can have an automation drafted',
      );
    }
    const wish = {
      description: asText(args.description),
      name: asText(args.name).trim() || undefined,
    };
    return drafter.draft(wish, use);
  });
}
