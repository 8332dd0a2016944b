import type { ASTNode } from '@marcbachmann/cel-js';

const ORDERING_NAMES = { '>': 'gt', '>=': 'gte', '<': 'lt', '<=': 'lte' } as const;

/** `ordered` is a run in which the value is about to be compared or calculated with. */
type Use = 'check' | 'run' | 'ordered';

/**
 * Prints a parsed expression with some changes. An ordering comparison becomes a call of
 * `ordered`, so that it follows the rules of `threshold`: plain CEL finds "900" > "10000".
 * Division is always fractional, `in` mixes whole and fractional numbers, and `timestamp` and
 * `matches` are our own. Except for a check of its types, `+`, `-` and `*` become calls of
 * `calculated`. The names that the expression uses are added to `names`.
 */
export function rewrite(node: ASTNode, names: Set<string>, use: Use): string {
  const print = (child: ASTNode, inner: Use = use === 'ordered' ? 'run' : use): string =>
    rewrite(child, names, inner);
  const printNumber = (child: ASTNode): string => print(child, use === 'check' ? use : 'ordered');
  const printAll = (children: ASTNode[]): string =>
    children.map((child) => print(child)).join(', ');

  switch (node.op) {
    case 'value':
      return sourceOf(node);
    case 'id':
      names.add(node.args);
      return node.args;
    case '.':
    case '.?':
      return `${print(node.args[0])}${node.op}${node.args[1]}`;
    case '[]':
    case '[?]':
      return `${print(node.args[0])}${node.op.slice(0, -1)}${print(node.args[1])}]`;
    case 'call': {
      const [name, values] = node.args;
      if (name === 'timestamp' && values.length === 1) {
        const label = JSON.stringify(values.map(sourceOf).join());
        return `iso_timestamp(${printAll(values)}, ${label})`;
      }
      return `${name}(${printAll(values)})`;
    }
    case 'rcall': {
      const [name, receiver, values] = node.args;
      return `${print(receiver)}.${name === 'matches' ? 'matches_re2' : name}(${printAll(values)})`;
    }
    case 'list':
      return `[${printAll(node.args)}]`;
    case 'map':
      return `{${node.args.map(([key, value]) => `${print(key)}: ${print(value)}`).join(', ')}}`;
    case '?:':
      return `(${print(node.args[0])} ? ${print(node.args[1])} : ${print(node.args[2])})`;
    case '!_':
    case '-_':
      return `(${node.op.slice(0, 1)}${print(node.args)})`;
    case '/':
      return `(double(${printNumber(node.args[0])}) / double(${printNumber(node.args[1])}))`;
    case '>':
    case '>=':
    case '<':
    case '<=': {
      const labels = [ORDERING_NAMES[node.op], ...node.args.map(sourceOf)];
      const sides = node.args.map((side) =>
        node.args.some(isText) ? print(side) : printNumber(side),
      );
      return `ordered(${sides.join(', ')}, ${JSON.stringify(labels)})`;
    }
    case '+':
    case '-':
    case '*': {
      if (use === 'check' || node.args.some(isText)) {
        return `(${print(node.args[0])} ${node.op} ${print(node.args[1])})`;
      }
      const isNumber = use === 'ordered' || node.op !== '+';
      const operands = node.args.map((child) => (isNumber ? printNumber(child) : print(child)));
      const labels = [node.op, isNumber, ...node.args.map(sourceOf)];
      return `calculated(${operands.join(', ')}, ${JSON.stringify(labels)})`;
    }
    case 'in':
      return `(dyn(${print(node.args[0])}) in ${print(node.args[1])})`;
    default:
      return `(${print(node.args[0])} ${node.op} ${print(node.args[1])})`;
  }
}

/** Whether the author has written it as a text, or joined it to one. */
function isText(node: ASTNode): boolean {
  switch (node.op) {
    case 'value':
      return typeof node.args === 'string';
    case 'call':
      return node.args[0] === 'string';
    default:
      return node.op === '+' && node.args.some(isText);
  }
}

function sourceOf(node: ASTNode): string {
  return node.input.slice(node.start, node.end);
}
