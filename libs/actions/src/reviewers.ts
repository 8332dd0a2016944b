import { isJsonObject, type Json } from '#machine/json';
import { readPath } from '#machine/paths';
import { templateVariables } from '#machine/templates/parser';
import type { Renderer } from '#machine/templates/renderer';
import { LastingFault } from '#platform/errors';
import { requireAddresses } from './addresses.js';

export function renderRole(key: string, template: string, renderer: Renderer): string {
  const role = renderer.text(template).trim();
  if (role === '') {
    throw new LastingFault(`${key} "${template}" gives no role`);
  }
  return role;
}

/** A decision's `decided_by` stands for everyone who voted on it, and for whom they voted. */
export function renderExcluded(templates: string[], renderer: Renderer): string[] {
  const voters = templates
    .flatMap((template) => templateVariables(template))
    .filter((path) => path.at(-1) === 'decided_by')
    .flatMap((path) => {
      const listAt = (key: string): Json[] =>
        [readPath(renderer.variables, [...path.slice(0, -1), key].join('.')) ?? []].flat();
      const counted = listAt('votes').filter(isJsonObject);
      return [
        ...counted.flatMap(({ by, on_behalf_of }) => [by, on_behalf_of]),
        ...listAt('voided_voters'),
      ];
    })
    .filter((address) => typeof address === 'string');
  return [...new Set([...requireAddresses('exclude', templates, renderer), ...voters])];
}
