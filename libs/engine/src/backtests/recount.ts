import { asText, isJsonObject } from '#machine/json';
import { readPath } from '#machine/paths';
import { type Ending, NO_QUORUM } from '#machine/snapshot';
import type { Inputs } from '../offline/world.js';

export type Decided = Extract<Ending, { kind: 'decided' }>;

/**
 * The same votes in the same order, under the rules of today. It gives `ending` itself if nothing
 * changes, and nothing if they would not settle it. Of roles, only the number counts.
 */
export function recounted(
  ending: Decided,
  { options, quorum = 1, assignedRoles = [] }: Inputs['request_decision'],
): Decided | undefined {
  const votes = [readPath(ending.output, 'votes') ?? []].flat().filter(isJsonObject);
  const needed = Math.max(quorum, assignedRoles.length);
  for (const [index, vote] of votes.entries()) {
    const option = options.find(({ key }) => key === vote.option);
    if (!option) {
      return undefined;
    }
    const cast = votes.slice(0, index + 1);
    if (option.veto || cast.filter((one) => one.option === option.key).length >= needed) {
      if (option.key === ending.outcome && cast.length === votes.length) {
        return ending;
      }
      const output = {
        ...(isJsonObject(ending.output) && ending.output),
        outcome: option.key,
        note: vote.note ?? null,
        decided_by: asText(vote.by),
        votes: cast,
      };
      return { kind: 'decided', outcome: option.key, output };
    }
  }
  return ending.outcome === NO_QUORUM ? ending : undefined;
}
