import { type Detail, findingsOf, labelOf, textOf } from './context.js';

type Sending = NonNullable<Detail['options'][number]['send']>;

export function correctionsOf({ corrections, fields }: Detail): string[] {
  return corrections.map(({ by, field, from, to }) => {
    const label = fields.find(({ key }) => key === field)?.label ?? labelOf(field);
    return `${by} changed ${label} from ${textOf(from) || 'nothing'} to ${textOf(to) || 'nothing'}.`;
  });
}

/** What someone must know who decides by the title alone. */
export function cautionsOf(decision: Detail): string[] {
  const { fields, answers, corrections, artifacts, context, warnings } = decision;
  const entered = fields
    .filter(({ key }) => textOf(answers?.[key]) !== '')
    .filter(({ key, writes_to }) => !writes_to && !corrections.some(({ field }) => field === key))
    .map(({ key, label }) => `${label} is ${textOf(answers?.[key])}.`);
  const edited = artifacts.flatMap(({ name, edited_by }) =>
    edited_by ? [`${edited_by} edited "${name}".`] : [],
  );
  const unverified = [...findingsOf(context)]
    .filter(([, { verified }]) => !verified)
    .map(([path]) => labelOf(path.slice(path.lastIndexOf('.') + 1)));
  return [
    ...correctionsOf(decision),
    ...entered,
    ...edited,
    ...(unverified.length > 0 ? [`Not verified: ${unverified.join(', ')}.`] : []),
    ...warnings,
  ];
}

/** Follows the option's label. */
export function sendingOf({ artifacts }: Detail, { artifact, to }: Sending): string {
  const sentTo = artifacts.find(({ name }) => name === artifact)?.sent_to;
  return sentTo
    ? `sends nothing more: "${artifact}" has gone to ${sentTo.join(', ')}.`
    : `sends "${artifact}" to ${to.join(', ') || 'nobody'}.`;
}
