export const backtestCalls = `
-- Of the changed runs: those that would make a new call, and those whose automation is gone.
ALTER TABLE backtests ADD calling integer NOT NULL DEFAULT 0, ADD removed integer NOT NULL DEFAULT 0;
`;
