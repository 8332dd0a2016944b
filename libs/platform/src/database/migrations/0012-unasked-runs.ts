export const unaskedRuns = `
-- Runs that would end as they did, but without a decision that a person took. They are not items.
ALTER TABLE backtests ADD unasked integer NOT NULL DEFAULT 0;
`;
