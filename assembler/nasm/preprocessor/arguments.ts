import { Problem } from '../../core/problem.ts';
import type { Token } from '../tokens.ts';

/** The arguments of a macro as written, and the commas between them. */
export interface Arguments {
  readonly values: ReadonlyArray<readonly Token[]>;
  readonly commas: readonly Token[];
}

/** Splits at the commas outside braces, and with `nestsParentheses`, outside parentheses. */
export function splitArguments(tokens: readonly Token[], nestsParentheses: boolean): Arguments {
  const values: Token[][] = [];
  const commas: Token[] = [];
  let depth = 0;
  let start = 0;
  for (let i = 0; i < tokens.length; i++) {
    const { text } = tokens[i];
    if (text === '{' || (nestsParentheses && text === '(')) depth++;
    else if (depth > 0 && (text === '}' || (nestsParentheses && text === ')'))) depth--;
    if (text === ',' && depth === 0) {
      commas.push(tokens[i]);
      values.push(tokens.slice(start, i));
      start = i + 1;
    }
  }
  values.push(tokens.slice(start));
  return { values, commas };
}

/** Braces around an argument only keep its commas in. */
export function withoutBraces(value: readonly Token[]): readonly Token[] {
  if (value[0]?.text !== '{') return value;
  let depth = 0;
  const end = value.findIndex(({ text }) => {
    depth += text === '{' ? 1 : text === '}' ? -1 : 0;
    return depth === 0;
  });
  return end === value.length - 1 ? value.slice(1, -1) : value;
}

/** With `isGreedy`, the last of `count` arguments takes all the rest, commas included. */
export function bindArguments(
  { values, commas }: Arguments,
  count: number,
  isGreedy: boolean,
): Array<readonly Token[]> {
  if (!isGreedy || values.length <= count) return values.map(withoutBraces);
  const rest = values.slice(count - 1).flatMap((value, i) => (i === 0 ? value : [commas[count - 2 + i], ...value]));
  return [...values.slice(0, count - 1).map(withoutBraces), rest];
}

/** The position of the parenthesis that closes the one at `open`. */
export function closingParenthesis(tokens: readonly Token[], open: number): number {
  let depth = 0;
  let braces = 0;
  for (let i = open; i < tokens.length; i++) {
    const { text } = tokens[i];
    if (text === '{') braces++;
    else if (text === '}') braces--;
    else if (braces <= 0 && text === '(') depth++;
    else if (braces <= 0 && text === ')' && --depth === 0) return i;
  }
  throw new Problem('syntax', 'The arguments of this macro have no closing `)`.', tokens[open]);
}
