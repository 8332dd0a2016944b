import { Alert, Anchor, Group, Radio, SimpleGrid, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { Link, useNavigate } from 'react-router';
import { $api, type Schemas } from '../api/client.js';
import { EnvironmentBadge } from '../installations/badges.js';
import { useSession } from '../session/session.js';
import { Empty } from '../ui/empty.js';
import { Loaded } from '../ui/loaded.js';
import { Page } from '../ui/page.js';
import classes from './chat.module.css';
import { Composer } from './composer.js';
import { firstMessage } from './requests.js';
import type { Answers } from './use-answers.js';

type Skill = Schemas['Skill'];

export function NewChat({ answers }: { answers: Answers }): ReactNode {
  const skills = $api.useQuery('get', '/api/v1/skills');
  return (
    <Page
      title="Chat"
      description="Ask a plugin about its data and its docs. It acts with your rights, and never decides."
      width={800}
    >
      <Loaded query={skills}>
        {({ items, has_model }) => (
          <>
            {!has_model && <NoModel />}
            <FirstMessage skills={items} answers={answers} isDisabled={!has_model} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

function NoModel(): ReactNode {
  const addOne = (
    <Anchor component={Link} to="/models">
      Add one under Models.
    </Anchor>
  );
  return (
    <Alert color="yellow" role="note" title="No model is set up">
      A chat needs a model in order to answer.{' '}
      {useSession().isAdmin ? addOne : 'Ask an admin to add one.'}
    </Alert>
  );
}

function FirstMessage(props: {
  skills: Skill[];
  answers: Answers;
  isDisabled: boolean;
}): ReactNode {
  const { skills, answers, isDisabled } = props;
  const navigate = useNavigate();
  const [chosenKey, choose] = useState<string>();
  const chosen = skills.find((skill) => keyOf(skill) === chosenKey) ?? skills[0];
  if (!chosen) {
    return <Empty title="Nothing to chat with">The skills of installed plugins appear here.</Empty>;
  }
  const send = async (message: string): Promise<void> => {
    const id = await answers.ask(firstMessage(chosen, message));
    await navigate(`/chat/${id}`);
  };
  return (
    <>
      <Radio.Group label="Skill" value={keyOf(chosen)} onChange={choose}>
        <SimpleGrid cols={{ base: 1, md: Math.min(skills.length, 2) }} spacing="xs" mt={6}>
          {skills.map((skill) => (
            <SkillCard key={keyOf(skill)} skill={skill} />
          ))}
        </SimpleGrid>
      </Radio.Group>
      <Composer to={chosen.name} onSend={send} isDisabled={isDisabled} />
    </>
  );
}

function SkillCard({ skill }: { skill: Skill }): ReactNode {
  return (
    <Radio.Card value={keyOf(skill)} className={classes.skill}>
      <Radio.Indicator size="xs" mt={2} />
      <div>
        <Group gap="2px 8px">
          <Text fw={600}>{skill.name}</Text>
          <Text c="dimmed" size="xs">
            {skill.plugin_name}
          </Text>
          <EnvironmentBadge name={skill.environment} />
        </Group>
        <Text c="dimmed">{skill.description}</Text>
      </div>
    </Radio.Card>
  );
}

function keyOf({ installation_id, slug }: Skill): string {
  return `${installation_id} ${slug}`;
}
