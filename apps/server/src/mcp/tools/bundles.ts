import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { readTexts } from '#bundles/files';
import { BundleChecker } from '#engine/checks/bundle-checker';
import { Plugins } from '#plugins/plugins';
import { publishPlugin } from '../../controllers/plugins.js';
import { defineTool, READS, type Tool } from '../tool.js';

const bundleSchema = z.strictObject({
  files: z
    .record(z.string().max(500), z.string())
    .describe('The text of each file, by its path in the bundle, such as "plugin.json"'),
});

/** For authors. Checking takes the server's time, so it needs the same right as an upload. */
@Injectable()
export class BundleTools {
  constructor(
    private readonly checker: BundleChecker,
    private readonly plugins: Plugins,
  ) {}

  tools(): Tool[] {
    return [
      defineTool({
        name: 'validate_bundle',
        title: 'Validate a bundle',
        description:
          'Checks a bundle, and gives each problem with its file and line. It stores nothing. The format is in countersign://docs/bundles.md.',
        annotations: READS,
        endpoints: [publishPlugin],
        input: bundleSchema,
        run: ({ files }, { caller }) => this.checker.run(caller.companyId, 'validate', { files }),
      }),
      defineTool({
        name: 'test_bundle',
        title: 'Test a bundle',
        description:
          'Runs the tests in tests/ offline, and lists the transitions that none took. It sends and stores nothing. See countersign://docs/offline-tests.md.',
        annotations: READS,
        endpoints: [publishPlugin],
        input: bundleSchema,
        run: ({ files }, { caller }) => this.checker.run(caller.companyId, 'test', { files }),
      }),
      defineTool({
        name: 'push_bundle',
        title: 'Push a bundle',
        description:
          'Uploads a bundle as a plugin, or as its next revision. It installs and upgrades nothing.',
        annotations: {
          readOnlyHint: false,
          destructiveHint: false,
          idempotentHint: true,
          openWorldHint: false,
        },
        endpoints: [publishPlugin],
        input: bundleSchema,
        run: ({ files }, { caller }) => this.plugins.publish(caller, readTexts(files)),
      }),
    ];
  }
}
