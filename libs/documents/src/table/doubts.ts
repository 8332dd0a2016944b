import { describeValue } from '#machine/json';
import { isDateText } from './dates.js';
import { type Cell, textOf } from './grid.js';
import { DECIMAL_MARKS, isNumberText, numberIn } from './numbers.js';

export interface Column {
  name: string;
  cells: Cell[];
  /** The row in the file of each cell. */
  lines: number[];
}

/** What a spreadsheet program makes of a long id when it saves a CSV file. */
const SHORTENED_ID = /^\d[.,]\d{1,5}E\+[12]\d$/;
const DATE_WORD =
  /(?:^|_)(?:date|due|since|until|start|end|expires|expiry|fecha)(?:_|$)|datum|_(?:at|on)$/;
const CODE_WORD = /(?:^|_)(?:code|no|nr|id|key|ref|sku|account|konto|version|centre|center)$/;
/** As a number, the code 4.10 would be 4.1, which is another. */
const ENDS_IN_ZERO = /^\d+(?:\.\d*[1-9]0+|,[1-9]0)$/;
const DAY_COUNTS = { from: 20_000, to: 60_000 };

export function keptAsText(column: Column, index: number, cause: string): string {
  return `The column "${column.name}" was kept as text, because ${cellAt(column, index)} ${cause}.`;
}

export function cellAt({ cells, lines }: Column, index: number): string {
  return `${describeValue(textOf(cells[index]))} in row ${lines[index] ?? 0}`;
}

/** Why cells that all read as numbers are better kept as they are written, if they are. */
export function doubtAboutNumbers(column: Column): string | undefined {
  const texts = column.cells.map((cell) => (typeof cell === 'string' ? cell : ''));
  const shortened = texts.findIndex((text) => SHORTENED_ID.test(text));
  if (shortened !== -1) {
    const cause = 'may be a long id that lost its digits: format it as text and save it again';
    return keptAsText(column, shortened, cause);
  }
  const lossy = CODE_WORD.test(column.name)
    ? texts.findIndex((text) => ENDS_IN_ZERO.test(text))
    : -1;
  if (lossy !== -1) {
    return keptAsText(column, lossy, 'may be a code, which would lose its last zero');
  }
  const signs = column.cells.map((cell) => /\p{Sc}/u.exec(textOf(cell))?.[0]);
  const firstSign = signs.find(Boolean);
  const foreign = signs.findIndex((sign) => sign !== undefined && sign !== firstSign);
  if (foreign !== -1) {
    return keptAsText(column, foreign, 'is in another currency than the rows above');
  }
  // Programs group digits with a no-break space. People group telephone numbers with a plain one.
  const spaced = texts.findIndex((text) => /\d \d/.test(text));
  if (spaced !== -1 && firstSign === undefined && !texts.some((text) => /[.,]/.test(text))) {
    return keptAsText(column, spaced, 'may be a code: if it is a number, remove its spaces');
  }
  return undefined;
}

export function doubtAboutDayCounts(column: Column, values: (number | null)[]): string | undefined {
  const first = values.findIndex((value) => value !== null);
  const inRange = values.every((value) => {
    return value === null || (value >= DAY_COUNTS.from && value <= DAY_COUNTS.to);
  });
  if (first === -1 || !inRange || !DATE_WORD.test(column.name)) {
    return undefined;
  }
  return (
    `The column "${column.name}" was read as numbers, but ${cellAt(column, first)} may be ` +
    "a spreadsheet's count of days: format it as a date and save it again."
  );
}

/** Names the cell that keeps a column of mostly numbers, or mostly dates, from being one. */
export function doubtAboutText(column: Column): string | undefined {
  const { cells } = column;
  const filled = cells.filter((cell) => cell !== '');
  // Leading zeros or many digits make it a column of codes, which is meant to be text.
  if (filled.some((cell) => /^(?:0\d+|\d{16,})$/.test(textOf(cell)))) {
    return undefined;
  }
  const firstNot = (fits: (cell: Cell) => boolean): number => {
    return cells.findIndex((cell) => cell !== '' && !fits(cell));
  };
  if (filled.every(isNumberText)) {
    const misfits = DECIMAL_MARKS.map((mark) => {
      return firstNot((cell) => numberIn(cell, mark) !== undefined);
    });
    return keptAsText(column, Math.max(...misfits), 'has another decimal mark than the rows above');
  }
  if (filled.filter(isNumberText).length > filled.length / 2) {
    return keptAsText(column, firstNot(isNumberText), 'is not a number');
  }
  if (filled.every(isDateText)) {
    const cause = 'some of its dates have the day first and others the month';
    return `The column "${column.name}" was kept as text, because ${cause}.`;
  }
  if (filled.filter(isDateText).length > filled.length / 2) {
    return keptAsText(column, firstNot(isDateText), 'is not a date');
  }
  return undefined;
}
