export const chats = `
CREATE TABLE chats (
  id uuid PRIMARY KEY,
  company_id uuid NOT NULL,
  user_id uuid NOT NULL REFERENCES users,
  installation_id uuid NOT NULL REFERENCES installations,
  skill text NOT NULL,
  -- Kept here, since an upgrade may remove the skill.
  skill_name text NOT NULL,
  title text NOT NULL,
  -- Ids sort by time, so this orders a person's chats and is their cursor.
  last_turn_id uuid NOT NULL,
  created_at timestamptz NOT NULL DEFAULT now(),
  updated_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX ON chats (user_id, last_turn_id);
CREATE INDEX ON chats (installation_id, updated_at);

-- A person's message, and the answer to it as far as that has got.
CREATE TABLE chat_turns (
  id uuid PRIMARY KEY,
  company_id uuid NOT NULL,
  chat_id uuid NOT NULL REFERENCES chats ON DELETE CASCADE,
  message text NOT NULL,
  status text NOT NULL CHECK (status IN ('answering', 'answered', 'stopped', 'failed')),
  parts json NOT NULL DEFAULT '[]',
  error text,
  truncated boolean NOT NULL DEFAULT false,
  shortened boolean NOT NULL DEFAULT false,
  bytes integer NOT NULL,
  -- Only the process with the latest attempt may write, and it must keep renewing its lease.
  attempt integer NOT NULL DEFAULT 1,
  lease_until timestamptz NOT NULL,
  created_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX ON chat_turns (chat_id, id);
CREATE UNIQUE INDEX ON chat_turns (chat_id) WHERE status = 'answering';

-- Made from the installed revision's docs when they are first searched.
CREATE TABLE doc_passages (
  installation_id uuid NOT NULL REFERENCES installations,
  revision_id uuid NOT NULL,
  position integer NOT NULL,
  company_id uuid NOT NULL,
  path text NOT NULL,
  heading text NOT NULL,
  text text NOT NULL,
  words tsvector NOT NULL GENERATED ALWAYS AS (
    setweight(to_tsvector('english', heading), 'A') || to_tsvector('english', text)
  ) STORED,
  PRIMARY KEY (installation_id, revision_id, position)
);

DO $$
DECLARE
  name text;
BEGIN
  FOREACH name IN ARRAY ARRAY['chats', 'chat_turns', 'doc_passages'] LOOP
    EXECUTE format('ALTER TABLE %I ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY', name);
    EXECUTE format('CREATE POLICY own_rows ON %I USING (may_reach(company_id))', name);
  END LOOP;
END $$;
`;
