export const drafts = `
-- A bundle that is being edited. It need not be valid, and nothing runs on it.
CREATE TABLE drafts (
  id uuid PRIMARY KEY,
  company_id uuid NOT NULL REFERENCES companies,
  name text NOT NULL,
  -- The revision that it was opened from, or last published as.
  base_revision_id uuid REFERENCES revisions,
  version integer NOT NULL DEFAULT 1,
  -- The version at which it was the same as that revision.
  published_version integer,
  updated_by text NOT NULL,
  updated_at timestamptz NOT NULL DEFAULT now(),
  created_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX ON drafts (company_id, id);

CREATE TABLE draft_files (
  draft_id uuid NOT NULL REFERENCES drafts ON DELETE CASCADE,
  company_id uuid NOT NULL,
  path text NOT NULL,
  content bytea NOT NULL,
  PRIMARY KEY (draft_id, path)
);

CREATE TABLE assistant_requests (
  id uuid PRIMARY KEY,
  company_id uuid NOT NULL,
  draft_id uuid NOT NULL REFERENCES drafts ON DELETE CASCADE,
  asked_by text NOT NULL,
  message text NOT NULL,
  open_file text,
  -- Set where a run's step asked, so that a repeat of the step finds its draft.
  run_id uuid,
  status text NOT NULL DEFAULT 'working',
  rounds json NOT NULL DEFAULT '[]',
  reply text,
  changed_files text[] NOT NULL DEFAULT '{}',
  -- The texts of those files as they were, so that the change can be taken back.
  previous_files json NOT NULL DEFAULT '{}',
  -- Where the result went if someone changed the same files meanwhile.
  copy_id uuid REFERENCES drafts ON DELETE SET NULL,
  created_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX ON assistant_requests (draft_id, id);
CREATE INDEX ON assistant_requests (run_id) WHERE run_id IS NOT NULL;
CREATE UNIQUE INDEX ON assistant_requests (draft_id) WHERE status = 'working';

-- A backtest of a draft keeps its own copy of the bundle.
ALTER TABLE backtests ALTER revision_id DROP NOT NULL, ADD draft_bundle json;

DO $$
DECLARE
  name text;
BEGIN
  FOREACH name IN ARRAY ARRAY['drafts', 'draft_files', 'assistant_requests'] LOOP
    EXECUTE format('ALTER TABLE %I ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY', name);
    EXECUTE format('CREATE POLICY own_rows ON %I USING (may_reach(company_id))', name);
  END LOOP;
END $$;
`;
