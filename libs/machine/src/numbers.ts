export const NUMBER_HINT =
  'a number such as 1200.50, with no mark for thousands, and 1.125 written as 1.1250';

/** "1.200" is 1.2 to some and 1,200 to others, so as an amount it is read as neither. */
export function mayBeThousands(text: string): boolean {
  return /^-?[1-9]\d{0,2}\.\d{3}$/.test(text);
}

/** The number that a person has typed, if it can be read in only one way. */
export function typedNumber(text: string): number | undefined {
  return /^-?\d{1,15}(\.\d+)?$/.test(text) && !mayBeThousands(text) ? Number(text) : undefined;
}
