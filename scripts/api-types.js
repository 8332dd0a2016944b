// Writes the web app's types from the server's OpenAPI document. It needs a build, but no server.
import 'reflect-metadata';
import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BUILD_STAMP, ROOT } from './build.js';

const TYPES_FILE = join(ROOT, 'apps/web/src/api/schema.d.ts');

/** Each check asks for the types, and loading the server takes seconds. */
function isUpToDate() {
  const writtenAt = statSync(TYPES_FILE, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const inputs = [BUILD_STAMP, new URL(import.meta.url)];
  return inputs.every((file) => statSync(file).mtimeMs < writtenAt);
}

async function writeTypes() {
  const { default: openapiTS, astToString } = await import('openapi-typescript');
  const { describeApi } = await import('#server/http/openapi');
  const { API_CONTROLLERS } = await import('#server/server.module');

  const document = JSON.parse(JSON.stringify(describeApi(API_CONTROLLERS, '/')));
  // TypeScript cannot follow a member of an interface that refers to itself.
  document.components.schemas.Json = {};
  // A field with a default may be left out of a request.
  const types = await openapiTS(document, { defaultNonNullable: false });
  writeFileSync(TYPES_FILE, astToString(types));
}

if (!isUpToDate()) {
  await writeTypes();
}
