import type { MacroRecord } from '../../core/macro-record.ts';
import type { Module } from '../../core/module.ts';
import { alternatives, counted, Problem, warning } from '../../core/problem.ts';
import { conditionNamed, oppositeCondition } from '../../instructions/mnemonics.ts';
import { DIRECTIVES } from '../directives.ts';
import { classify, PSEUDO_INSTRUCTIONS } from '../keywords.ts';
import { parseInteger } from '../literals.ts';
import type { Token, TokenReader } from '../tokens.ts';
import { type Arguments, bindArguments, splitArguments } from './arguments.ts';
import type { Block } from './lines.ts';

export interface Arity {
  readonly min: number;
  readonly max: number;
  /** The last parameter takes the rest of the line. */
  readonly isGreedy: boolean;
}

/** A multi-line macro. */
export interface Macro extends Arity {
  readonly name: string;
  /** For the parameters after the first `min`. */
  readonly defaults: ReadonlyArray<readonly Token[]>;
  readonly body: Block;
  /** It uses `%00`, so a label before the call is left to it. */
  readonly takesLabel: boolean;
  readonly isRecursive: boolean;
  readonly record: MacroRecord;
  activeCalls: number;
}

export function readArity(reader: TokenReader): Arity {
  const count = () => Number(parseInteger(reader.next('the number of parameters', 'number').text) ?? 0n);
  const min = count();
  const max = !reader.accept('-') ? min : reader.accept('*') ? Number.POSITIVE_INFINITY : count();
  if (max < min) throw new Problem('bad-directive', `A macro cannot take from ${min} to ${max} parameters.`);
  return { min, max, isGreedy: reader.accept('+') };
}

export const hasSameArity = (a: Arity, b: Arity): boolean =>
  a.min === b.min && a.max === b.max && a.isGreedy === b.isGreedy;

function describeArity({ min, max, isGreedy }: Arity): string {
  if (isGreedy || max === Number.POSITIVE_INFINITY) return `at least ${counted(min, 'argument')}`;
  return min === max ? counted(min, 'argument') : `${min} to ${max} arguments`;
}

const NO_ARGUMENTS: Arguments = { values: [], commas: [] };

export function callArguments(tokens: readonly Token[]): Arguments {
  return tokens.length === 0 ? NO_ARGUMENTS : splitArguments(tokens, false);
}

/** A macro does not match inside itself, so it can wrap an instruction of the same name. */
function macroFor(macros: readonly Macro[], count: number): Macro | undefined {
  return macros.find(
    ({ activeCalls, isRecursive, min, max, isGreedy }) =>
      (activeCalls === 0 || isRecursive) && count >= min && (count <= max || isGreedy),
  );
}

export interface Call {
  readonly macro: Macro;
  readonly values: ReadonlyArray<readonly Token[]>;
}

/** An empty last argument may help to select the macro, and is then dropped. Defines can also leave one that is the only one. */
export function matchCall(
  macros: readonly Macro[],
  { values: all, commas }: Arguments,
  mayHaveVanished: boolean,
): Call | undefined {
  const written = all.length > 1 && all[all.length - 1].length === 0 ? all.slice(0, -1) : all;
  const macro =
    macroFor(macros, all.length) ?? macroFor(macros, all.length === 0 && mayHaveVanished ? 1 : written.length);
  if (!macro) return undefined;
  const values = bindArguments({ values: written, commas }, macro.max, macro.isGreedy && macro.max > 0);
  const isAsWritten = values.length < macro.min || macro.defaults.length === 0;
  return { macro, values: isAsWritten ? values : values.concat(macro.defaults.slice(values.length - macro.min)) };
}

/** A line that fits no macro of its name may yet be an instruction or a label. Otherwise this throws. */
export function explainMismatch(name: Token, macros: readonly Macro[], { values }: Arguments, module: Module): void {
  const idle = macros.filter(({ activeCalls }) => activeCalls === 0);
  const isLabel = PSEUDO_INSTRUCTIONS.has(classify(values[0]?.[0]).lower);
  const { mnemonic, lower } = classify(name);
  if (idle.length === 0 || isLabel || mnemonic || DIRECTIVES.has(lower) || PSEUDO_INSTRUCTIONS.has(lower)) return;
  const message = `The macro \`${name.text}\` takes ${alternatives([...new Set(idle.map(describeArity))])}, and this has ${values.length}.`;
  if (values.length > 0) throw new Problem('macro-arguments', message, name);
  module.report(warning('macro-arguments', message, name));
}

/** One call of a macro, while its body is being read. */
export class Invocation {
  private rotation = 0;

  constructor(
    readonly macro: Macro,
    private readonly name: Token,
    private readonly values: ReadonlyArray<readonly Token[]>,
    private readonly label: Token | undefined,
    private readonly id: number,
  ) {}

  rotate(count: bigint): void {
    const { length } = this.values;
    if (length > 0) this.rotation = (this.rotation + Number(count % BigInt(length)) + length) % length;
  }

  /** Counts from 1. */
  private argument(number: number): readonly Token[] {
    const { length } = this.values;
    return number >= 1 && number <= length ? this.values[(number - 1 + this.rotation) % length] : [];
  }

  /** What `%1`, `%%label`, `%?` and their like stand for, or nothing for any other token. */
  substitute(token: Token): readonly Token[] | undefined {
    if (token.kind === 'directive') {
      if (token.text === '%?') return [token.becomes('word', this.name.text)];
      return token.text === '%??' ? [token.becomes('word', this.macro.name)] : undefined;
    }
    const text = token.text[1] === '{' ? token.text.slice(2, -1) : token.text.slice(1);
    if (text[0] === '%') return [token.becomes('word', `..@${this.id}.${text.slice(1)}`)];
    if (text === '0') return [token.becomes('number', `${this.values.length}`)];
    if (text === '00') return this.label ? [this.label] : [];
    if (text.length > 1 && text.includes(':')) return this.range(text, token);
    return text[0] === '+' || text[0] === '-' ? this.condition(text, token) : this.argument(Number(text));
  }

  private range(text: string, token: Token): Token[] {
    const { length } = this.values;
    const [first, last] = text
      .split(':')
      .map((bound) => (Number(bound) < 0 ? Number(bound) + length + 1 : Number(bound)));
    if (Math.min(first, last) < 1 || Math.max(first, last) > length) {
      throw new Problem(
        'macro-arguments',
        `\`${token.text}\` reaches outside the ${counted(length, 'argument')} of this call.`,
        token,
      );
    }
    const numbers = Array.from({ length: Math.abs(last - first) + 1 }, (_, i) =>
      last < first ? first - i : first + i,
    );
    return numbers.flatMap((number, i) => [
      ...(i > 0 ? [token.becomes('symbol', ',', false)] : []),
      ...this.argument(number),
    ]);
  }

  private condition(text: string, token: Token): readonly Token[] {
    const value = this.argument(Number(text.slice(1)));
    const name = value.length === 1 ? value[0].text.toLowerCase() : '';
    const condition = conditionNamed(name);
    if (text[0] === '+' && (condition || /^[er]?cxz$/.test(name))) return [token.becomes('word', name)];
    if (condition) return [token.becomes('word', oppositeCondition(condition))];
    throw new Problem(
      'macro-arguments',
      `Argument ${text.slice(1)} must be a condition code such as \`ne\`.`,
      value[0] ?? token,
    );
  }
}
