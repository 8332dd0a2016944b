import { Button, Menu } from '@mantine/core';
import type { ReactElement } from 'react';

const NAMES: Partial<Record<string, string>> = { xlsx: 'Excel', md: 'Markdown', txt: 'Text' };

interface Props {
  formats: string[];
  urlOf: (format: string) => string;
}

export function DownloadMenu(props: Props): ReactElement {
  return (
    <Menu position="bottom-end" withInitialFocusPlaceholder={false}>
      <Menu.Target>
        <Button variant="subtle" color="gray" size="compact-sm" disabled={!props.formats.length}>
          Download
        </Button>
      </Menu.Target>
      <Menu.Dropdown miw={140}>
        {props.formats.map((format) => (
          <Menu.Item key={format} component="a" href={props.urlOf(format)} download>
            {NAMES[format] ?? format.toUpperCase()}
          </Menu.Item>
        ))}
      </Menu.Dropdown>
    </Menu>
  );
}
