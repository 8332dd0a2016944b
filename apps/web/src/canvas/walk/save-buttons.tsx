import type { ReactNode } from 'react';
import type { Schemas } from '../../api/client.js';
import { ConfirmButton } from '../../ui/confirm.js';
import { DialogButton } from '../../ui/dialog-button.js';
import { toast } from '../../ui/toast.js';
import { baseNameOf, type Files, jsonFilesIn, slugFrom, titleOf } from '../document/files.js';
import { withValue } from '../document/json-edit.js';
import { print } from '../document/json-print.js';
import { freeName, type JsonObject } from '../document/json.js';
import type { WrittenTest } from '../document/tests.js';
import { useEditor } from '../editor-context.js';
import { FileNameForm } from '../panels/file-name-form.js';

type Walk = Schemas['Walk'];

/** Make the walk a new test, or put it in the place of the one that it follows. */
export function SaveButtons({
  walk,
  origin,
}: {
  walk: Walk;
  origin: WrittenTest | undefined;
}): ReactNode {
  const { draft } = useEditor();
  return (
    <>
      <DialogButton label="Save as a test" button={{ size: 'xs' }}>
        {(close) => <SaveForm walk={walk} onDone={close} />}
      </DialogButton>
      {origin && Object.hasOwn(draft.files, origin.file) && (
        <UpdateButton walk={walk} origin={origin} />
      )}
    </>
  );
}

function UpdateButton({ walk, origin }: { walk: Walk; origin: WrittenTest }): ReactNode {
  const { session, draft } = useEditor();
  const { file, path } = origin;
  const test = walk.test as JsonObject;

  function update(): Promise<void> {
    session.change((files) => {
      const text = ['settings', 'now', 'given', 'expect'].reduce(
        (edited, key) => withValue(edited, [...path, key], test[key]),
        files[file] ?? '',
      );
      return { ...files, [file]: text };
    });
    toast('The test is updated.');
    return Promise.resolve();
  }

  return (
    <ConfirmButton
      label="Update the test"
      button={{ size: 'xs' }}
      title={`Update “${titleOf(draft.files, file)}”?`}
      confirmLabel="Update"
      onConfirm={update}
    >
      It will expect this walk as far as it has come, in place of all that it expected before.
    </ConfirmButton>
  );
}

function SaveForm({ walk, onDone }: { walk: Walk; onDone: () => void }): ReactNode {
  const { session, draft } = useEditor();

  function save(name: string): void {
    session.change((files) => {
      const taken = jsonFilesIn(files, 'tests').map(baseNameOf);
      const slug = freeName(slugFrom(name) || 'test', taken, '-');
      return {
        ...files,
        [`tests/${slug}.json`]: `${print({ name, ...(walk.test as JsonObject) })}\n`,
      };
    });
    toast('The test is saved, and now runs with every change.');
    onDone();
  }

  return (
    <FileNameForm
      label="Name of the test"
      description="The input, the answers and a past run's settings become a part of the bundle, which the assistant reads too. Mind real people's data."
      suggestedName={freeName(`Ends in ${walk.state}`, titlesIn(draft.files), ' ')}
      submitLabel="Save"
      onSubmit={save}
    />
  );
}

function titlesIn(files: Files): string[] {
  return jsonFilesIn(files, 'tests').map((file) => titleOf(files, file));
}
