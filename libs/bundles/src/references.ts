import type { Setting } from './bundle.js';
import type { Place } from './json/place.js';
import { suggestion } from './suggest.js';
import { variablesIn } from './variables.js';

const BLUEPRINT_ATTRIBUTE = /\bblueprint\s*=\s*["']([\w-]{1,100})["']/g;

const NOUNS = {
  blueprints: 'blueprint',
  emailTemplates: 'email template',
  automations: 'automation',
  tools: 'tool',
};

export type PartKind = keyof typeof NOUNS;

export const PART_KINDS = Object.keys(NOUNS) as PartKind[];

/** Follows the names that one part of a bundle uses for another, and warns of those that lack. */
export class References {
  private readonly uses: { kind: PartKind; slug: string; place: Place }[] = [];

  /** `settings` is unknown where plugin.json has errors of its own. */
  constructor(readonly settings: Setting[] | undefined) {}

  /** Looks at every text within `root`. Secrets work only under its `secretKeys`. */
  checkVariables(root: Place, secretKeys: readonly string[] = []): void {
    for (const place of root.descendants()) {
      const allowsSecrets = secretKeys.includes(String(place.path[root.path.length]));
      for (const [group, name] of variablesIn(place)) {
        if (group === 'settings' && name !== undefined) {
          this.checkSetting(name, place);
        } else if (group === 'secrets' && !allowsSecrets) {
          place.warn(
            `secrets.${name ?? 'NAME'} is empty here. Secrets work only in a webhook action's ` +
              "URL, headers and body, and in a trigger's credentials.",
          );
        }
      }
    }
  }

  /** Finds the blueprints that prompts within `root` ask for in an artifact tag. */
  checkBlueprintTags(root: Place): void {
    for (const place of root.descendants()) {
      for (const [, slug = ''] of place.text?.matchAll(BLUEPRINT_ATTRIBUTE) ?? []) {
        this.use('blueprints', slug, place);
      }
    }
  }

  use(kind: PartKind, slug: string, place: Place): void {
    this.uses.push({ kind, slug, place });
  }

  usedBlueprints(): Set<string> {
    return new Set(this.uses.filter(({ kind }) => kind === 'blueprints').map(({ slug }) => slug));
  }

  warnOfAbsentParts(available: Record<PartKind, string[]>): void {
    for (const { kind, slug, place } of this.uses) {
      // A slug that is itself a template is known only when a run renders it.
      if (!slug.includes('{') && !isAmong(kind, slug, available[kind])) {
        place.warn(
          `The bundle has no ${NOUNS[kind]} "${slug}".${suggestion(slug, available[kind])}`,
        );
      }
    }
  }

  private checkSetting(key: string, place: Place): void {
    const keys = this.settings?.map((setting) => setting.key);
    if (this.settings?.some((setting) => setting.key === key && setting.type === 'secret')) {
      place.warn(`settings.${key} is always empty, since it is a secret. Write secrets.${key}.`);
    } else if (keys && !keys.includes(key)) {
      const hint = suggestion(key, keys);
      place.warn(`settings.${key} is not in the settings_schema of plugin.json.${hint}`);
    }
  }
}

/** A tool may be spelled with underscores, and one with a dot is an MCP server's. */
function isAmong(kind: PartKind, slug: string, available: string[]): boolean {
  const isTool =
    kind === 'tools' && (slug.includes('.') || available.includes(slug.replaceAll('_', '-')));
  return isTool || available.includes(slug);
}
