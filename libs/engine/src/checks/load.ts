import { type BundleFiles, readTexts } from '#bundles/files';
import { loadBundle, type Loaded } from '#bundles/load';
import { readPackagedFolder } from '#bundles/packaged';
import { catalog } from '../catalog.js';

/** A bundle's files as texts, by their paths. */
export type Texts = Record<string, string>;

let stockBlueprints: Promise<BundleFiles> | undefined;

export async function loadTexts(files: Texts, strictTests = false): Promise<Loaded> {
  stockBlueprints ??= readPackagedFolder('blueprints');
  return loadBundle(readTexts(files), catalog, {
    stockBlueprints: await stockBlueprints,
    strictTests,
  });
}
