import type { Trigger } from '#bundles/bundle';
import { isJsonObject, type JsonObject } from '#machine/json';
import { invalid } from '#platform/errors';
import { schemaErrors } from '#triggers/admission';

/** What is wrong with an input, if the `input_schema` of each of these triggers refuses it. */
export function inputProblem(triggers: Trigger[], data: JsonObject): string | undefined {
  const errors = triggers.map(({ trigger_config: { input_schema: schema } }) =>
    isJsonObject(schema) ? schemaErrors(schema, data) : [],
  );
  const [first] = errors;
  return first && errors.every(({ length }) => length > 0) ? invalid(first).message : undefined;
}
