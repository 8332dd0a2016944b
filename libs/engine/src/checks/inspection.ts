import { textsAt } from '#bundles/guides/paths';
import type { Folder } from '#bundles/layout';
import { readPackagedFolder } from '#bundles/packaged';
import { slugOfFile } from '#bundles/parts/fields';
import { BundleError, type Problem } from '#bundles/problems';
import type { Json } from '#machine/json';
import { type Failure, runTests } from '../offline/tests/run-tests.js';
import { cautionsAbout } from './cautions.js';
import { loadTexts, type Texts } from './load.js';
import { outlinesOf } from './outline.js';
import { unknownPathsIn } from './unknown-paths.js';
import type { Inspection } from './views.js';
import { objectOf, objectsOf, writtenManifest, writtenParts } from './written.js';

type Findings = Omit<Inspection, 'outlines' | 'names'>;

const MAX_QUOTED_CHARACTERS = 400;
const MAX_FAILURES = 10;

let stockSlugs: Promise<string[]> | undefined;

/** All that an editor shows beside a bundle, whether it is valid or not. */
export async function inspect({ files }: { files: Texts }): Promise<Inspection> {
  const findings = await findingsOf(files);
  const warnings = [...findings.warnings, ...cautionsAbout(files), ...unknownPathsIn(files)];
  return { ...findings, warnings, outlines: outlinesOf(files), names: await namesIn(files) };
}

async function findingsOf(files: Texts): Promise<Findings> {
  try {
    const { bundle, tests: cases, warnings } = await loadTexts(files);
    const { tests, transitions } = await runTests(bundle, cases);
    // The fault of a test that cannot run is a warning too, and is said once.
    const unrunnable = cases.filter((one) => 'problems' in one).map(({ file }) => file);
    return {
      valid: true,
      errors: [],
      warnings: warnings.filter(({ file }) => !unrunnable.includes(file)),
      tests: tests.map(({ file, name, automation, passed, failures }) => ({
        file,
        name,
        automation,
        passed,
        failures: failures.slice(0, MAX_FAILURES).map(inWords),
      })),
      untaken: transitions.untaken,
    };
  } catch (error) {
    if (!(error instanceof BundleError)) {
      throw error;
    }
    return { valid: false, errors: error.errors, warnings: error.warnings, tests: [], untaken: [] };
  }
}

function inWords({ expected, actual, ...problem }: Failure): Problem {
  if (expected === undefined && actual === undefined) {
    return problem;
  }
  return { ...problem, message: `Expected ${quoted(expected)}, but it is ${quoted(actual)}.` };
}

function quoted(value: Json | undefined): string {
  const text = value === undefined ? 'nothing' : JSON.stringify(value);
  return text.length > MAX_QUOTED_CHARACTERS
    ? `${text.slice(0, MAX_QUOTED_CHARACTERS).toWellFormed()}…`
    : text;
}

async function namesIn(files: Texts): Promise<Inspection['names']> {
  stockSlugs ??= readPackagedFolder('blueprints').then((stock) =>
    [...stock.keys()].map(slugOfFile),
  );
  const slugsIn = (folder: Folder): string[] => writtenParts(files, folder).map(({ slug }) => slug);
  const { platform_tools = [], role_addresses, settings_schema } = writtenManifest(files);
  const secrets = objectsOf(settings_schema).filter(({ type }) => type === 'secret');
  const listed = [platform_tools].flat().filter((tool) => typeof tool === 'string');
  return {
    automation: slugsIn('automations'),
    email_template: slugsIn('templates'),
    blueprint: [...slugsIn('blueprints'), ...(await stockSlugs)],
    tool: [...slugsIn('tools'), ...listed, ...textsAt(platform_tools, 'slug')],
    secret: textsAt(secrets, 'key').map((key) => `secrets.${key}`),
    role: Object.keys(objectOf(role_addresses)),
  };
}
