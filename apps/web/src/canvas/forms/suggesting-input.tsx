import { Combobox, Textarea, useCombobox } from '@mantine/core';
import { IconBraces } from '@tabler/icons-react';
import { type ReactNode, useEffect, useLayoutEffect, useRef, useState } from 'react';
import { textOf } from '../document/json.js';
import { fieldGuideOf, type FieldProps, useForm, useMessages } from './form-context.js';
import classes from './forms.module.css';
import { Tool } from './frame.js';
import { doubtAbout } from './scalars.js';
import { suggestionsAt, takesPlaceholders } from './suggestions.js';

interface SuggestingInputProps {
  field: FieldProps;
  text: string;
  onChange: (text: string) => void;
  /** For a field that takes only a number. */
  isBare?: boolean;
  tools?: ReactNode;
}

/** A text field that suggests names, and after `{{` the paths that are known where it is. */
export function SuggestingInput({
  field,
  text,
  onChange,
  isBare,
  tools,
}: SuggestingInputProps): ReactNode {
  const { label, path, role, schema } = field;
  const { names } = useForm();
  const guide = isBare ? { ...fieldGuideOf(field), input: 'plain' as const } : fieldGuideOf(field);
  const combobox = useCombobox();
  const input = useRef<HTMLTextAreaElement>(null);
  const caretToSet = useRef<number>(undefined);
  const [caret, setCaret] = useState(text.length);

  useLayoutEffect(() => {
    if (caretToSet.current !== undefined) {
      input.current?.focus();
      input.current?.setSelectionRange(caretToSet.current, caretToSet.current);
      caretToSet.current = undefined;
    }
  });

  const found = combobox.dropdownOpened ? suggestionsAt(text, caret, guide, names) : undefined;
  const isLong = guide.input === 'prose' || guide.input === 'code';
  const hasInserter = takesPlaceholders(guide) && (names.path?.length ?? 0) > 0;

  // An open placeholder is never what was meant, nor is a part of a path, so there Enter completes it.
  const isPartOfPath = guide.input === 'path' && text !== '' && !names.path?.includes(text);
  const first = found?.closing || isPartOfPath ? found?.options[0] : undefined;
  useEffect(() => {
    if (first !== undefined) {
      combobox.selectFirstOption();
    }
  }, [first, text]);

  function put(start: number, end: number, inserted: string): void {
    caretToSet.current = start + inserted.length;
    setCaret(caretToSet.current);
    onChange(text.slice(0, start) + inserted + text.slice(end));
  }
  function openPlaceholder(): void {
    put(caret, caret, '{{');
    combobox.openDropdown();
  }

  return (
    <Combobox
      store={combobox}
      size="xs"
      keepMounted={false}
      onOptionSubmit={(option) => {
        if (found) {
          put(found.start, found.end, option + found.closing);
        }
        combobox.closeDropdown();
      }}
    >
      <Combobox.Target withKeyboardNavigation={Boolean(found?.options.length)}>
        <Textarea
          ref={input}
          size="xs"
          autosize
          minRows={isLong ? 3 : 1}
          maxRows={16}
          classNames={{
            root: classes.input,
            input:
              guide.input === 'code' || guide.input === 'expression' ? classes.code : undefined,
          }}
          {...(role === 'item' ? { 'aria-label': label } : { label })}
          description={guide.help ?? (textOf(schema.description) || undefined)}
          inputWrapperOrder={['label', 'input', 'description', 'error']}
          placeholder={
            typeof schema.default === 'number' ? String(schema.default) : textOf(schema.default)
          }
          spellCheck={guide.input === 'prose'}
          error={useMessages(path) ?? doubtAbout(text)}
          value={text}
          rightSectionWidth={(hasInserter ? 26 : 0) + (tools ? 26 : 0) || undefined}
          rightSection={
            (hasInserter || tools) && (
              <>
                {hasInserter && (
                  <Tool
                    label="Insert a value of the run"
                    icon={IconBraces}
                    onClick={openPlaceholder}
                  />
                )}
                {tools}
              </>
            )
          }
          onChange={({ currentTarget }) => {
            setCaret(currentTarget.selectionStart);
            combobox.resetSelectedOption();
            combobox.openDropdown();
            onChange(currentTarget.value);
          }}
          onSelect={({ currentTarget }) => setCaret(currentTarget.selectionStart)}
          onFocus={() => text === '' && combobox.openDropdown()}
          onBlur={() => combobox.closeDropdown()}
          onKeyDown={(event) =>
            event.key === 'Enter' && !isLong && !event.shiftKey && event.preventDefault()
          }
        />
      </Combobox.Target>
      <Combobox.Dropdown hidden={!found?.options.length}>
        <Combobox.Options aria-label="Suggestions" className={classes.suggestions}>
          {found?.options.map((option) => (
            <Combobox.Option key={option} value={option}>
              {option}
            </Combobox.Option>
          ))}
        </Combobox.Options>
      </Combobox.Dropdown>
    </Combobox>
  );
}
