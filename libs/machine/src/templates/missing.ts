/** The register of a render's context that collects the names of missing values. */
export const MISSING = 'missing values';
