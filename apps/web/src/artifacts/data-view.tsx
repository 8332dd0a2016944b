import { type ReactElement, useMemo } from 'react';
import { counted } from '../ui/words.js';
import classes from './data/data.module.css';
import { Fold } from './data/fold.js';
import { PlainText } from './data/plain-text.js';
import { usePortion } from './data/show-more.js';
import { SortableTable } from './data/sortable-table.js';
import { type Fields, isFields, isList, labelOf, numberText } from './data/values.js';

/** How many values may be drawn unasked. A list or an object shares its part among its items. */
const BUDGET = 3000;
const OPEN_LEVELS = 4;

interface Props<Shape> {
  value: Shape;
  depth: number;
  budget: number;
}

/** Any JSON as labelled fields, lists and tables. What is long or deep opens on demand. */
export function DataView({ value }: { value: unknown }): ReactElement {
  return <Value value={value} depth={0} budget={BUDGET} />;
}

function Value({ value, depth, budget }: Props<unknown>): ReactElement {
  const size = sizeOf(value);
  if (size === 0) {
    return <Scalar value={value} />;
  }
  if (depth >= OPEN_LEVELS || Math.min(size, 50) > budget) {
    return (
      <Fold
        summary={`${size.toLocaleString()} ${isList(value) ? 'item' : 'field'}${size > 1 ? 's' : ''}`}
      >
        <DataView value={value} />
      </Fold>
    );
  }
  const inner = { depth: depth + 1, budget: budget / Math.min(size, 50) };
  if (isFields(value)) {
    return <FieldList value={value} {...inner} />;
  }
  const items = isList(value) ? value : [];
  return items.every(isFields) && items.some((item) => sizeOf(item) > 0) ? (
    <Records value={items} {...inner} />
  ) : (
    <Items value={items} {...inner} />
  );
}

function sizeOf(value: unknown): number {
  return isList(value) ? value.length : isFields(value) ? Object.keys(value).length : 0;
}

function Scalar({ value }: { value: unknown }): ReactElement {
  if (typeof value === 'number') {
    return <span>{numberText(value)}</span>;
  }
  if (typeof value === 'boolean') {
    return <span>{value ? 'Yes' : 'No'}</span>;
  }
  if (typeof value === 'string' && value !== '') {
    return <PlainText text={value} limit={600} />;
  }
  return <span className={classes.none}>{isList(value) ? 'None' : '—'}</span>;
}

function FieldList({ value, ...inner }: Props<Fields>): ReactElement {
  const entries = Object.entries(value);
  const { count, more } = usePortion(entries.length, 50, 'fields');
  return (
    <>
      <dl className={classes.fields}>
        {entries.slice(0, count).map(([key, item]) => (
          <div key={key} className={classes.field} data-nested={sizeOf(item) > 0 || undefined}>
            <dt>{labelOf(key.slice(0, 200))}</dt>
            <dd>
              <Value value={item} {...inner} />
            </dd>
          </div>
        ))}
      </dl>
      {more}
    </>
  );
}

function Items({ value, ...inner }: Props<unknown[]>): ReactElement {
  const { count, more } = usePortion(value.length, 50, 'items');
  return (
    <>
      <ul className={classes.list}>
        {value.slice(0, count).map((item, at) => (
          <li key={at}>
            <Value value={item} {...inner} />
          </li>
        ))}
      </ul>
      {more}
    </>
  );
}

function Records({ value, depth, budget }: Props<Fields[]>): ReactElement {
  const table = useMemo(() => tableOf(value), [value]);
  if (!table) {
    return <Items value={value} depth={depth} budget={budget} />;
  }
  return (
    <SortableTable
      {...table}
      label={`Table of ${counted(value.length, 'row')}`}
      renderCell={(cell) => (
        <Value value={cell} depth={depth + 1} budget={budget / table.columns.length} />
      )}
    />
  );
}

/** Records with hardly a key in common would make a vast, empty table. */
function tableOf(records: Fields[]): { columns: string[]; rows: unknown[][] } | undefined {
  const keys = [...new Set(records.flatMap(Object.keys))];
  if (keys.length > 60) {
    return undefined;
  }
  const rows = records.map((record) =>
    keys.map((key) => (Object.hasOwn(record, key) ? record[key] : null)),
  );
  return { columns: keys.map(labelOf), rows };
}
