import { CONDITION_GUIDES } from '#bundles/guides/conditions';
import { jsonSchemas } from '#bundles/json-schemas';
import { catalog } from './catalog.js';

const { definitions } = jsonSchemas(catalog).automation;

/** The keys of a schema, with `a.b` for those of its items and of the objects in it. */
function keysOf(schema, prefix = '') {
  const own = Object.entries(schema.properties ?? {}).flatMap(([key, inner]) => [
    prefix + key,
    ...keysOf(inner, `${prefix}${key}.`),
  ]);
  const inside = [...(schema.anyOf ?? []), ...(schema.items ? [schema.items] : [])];
  return [...own, ...inside.flatMap((one) => keysOf(one, prefix))];
}

const GUIDED = Object.entries({ action: catalog.actions, trigger: catalog.triggers }).flatMap(
  ([group, kinds]) =>
    Object.entries(kinds).map(([type, { guide = {} }]) => [`${group}.${type}`, guide]),
);

test.each(GUIDED)('the guide of %s names only what exists', (name, guide) => {
  const named = Object.keys({ ...guide.fields, ...guide.more, ...guide.aliases, ...guide.starter });
  expect(named.filter((key) => !keysOf(definitions[name]).includes(key))).toEqual([]);
  expect(Object.keys(CONDITION_GUIDES)).toContain(guide.exit ?? 'automatic');
});
