import type { Bitness } from '../../isa/modes.ts';
import { FS, type Register } from '../../isa/registers.ts';
import type { Span } from '../assembly.ts';
import { evaluate } from '../core/evaluate.ts';
import { binary, type Expression } from '../core/expression.ts';
import { Problem } from '../core/problem.ts';
import type { MemoryOperand } from '../instructions/instruction.ts';
import {
  checkRegisterTerms,
  type ScaledRegister,
  type SplitAddress,
  splitAddress,
} from '../instructions/split-address.ts';
import type { ExpressionReader, Sum } from './expressions.ts';
import { classify } from './keywords.ts';

type Registers = Pick<MemoryOperand, 'base' | 'index' | 'scale'>;

const registersOf = (base?: Register, index?: Register, scale?: number): Registers => ({ base, index, scale });

/** What may come before the address, inside the brackets. */
interface Qualifiers {
  segment?: Register;
  displacementSize?: MemoryOperand['displacementSize'];
  addressSize?: Bitness;
  isRelative?: boolean;
  isUnsplit?: boolean;
}

/** `eax*3` is `eax + eax*2`. */
const SPLIT_FACTORS = [2, 3, 5, 9];

function needsMerging(terms: readonly ScaledRegister[]): boolean {
  if (terms.length !== 2) return terms.length > 2;
  return terms[0].register === terms[1].register || terms[0].factor === 0 || terms[1].factor === 0;
}

const canBeBase = ({ register, factor }: ScaledRegister): boolean => register.kind === 'general' && factor === 1;

function merged(registers: readonly ScaledRegister[]): readonly ScaledRegister[] {
  const result: ScaledRegister[] = [];
  for (const term of registers) {
    const twin = result.findIndex(({ register }) => register === term.register);
    if (twin < 0) result.push(term);
    else result[twin] = { register: term.register, factor: result[twin].factor + term.factor, isScaled: false };
  }
  return result.filter(({ factor }) => factor !== 0);
}

/**
 * Of two plain registers NASM makes the first the base, unless it is multiplied by 1. But it forgets which came first
 * once it has added two constants, and then goes by their names.
 */
function arrange(
  written: readonly ScaledRegister[],
  isUnsplit: boolean,
  addsConstants: () => boolean,
  span: Span,
): Registers {
  const terms = needsMerging(written) ? merged(written) : written;
  checkRegisterTerms(terms, span);
  if (terms.length === 0) return registersOf();
  const first = terms[0];
  if (terms.length === 1) {
    const { register, factor, isScaled } = first;
    const isKept = register.kind !== 'general' || register.size === 2 || (isUnsplit && isScaled && factor <= 2);
    if (factor === 1 && register.size < 16 && !(isKept && isScaled && register.size > 2)) return registersOf(register);
    if (!isKept && SPLIT_FACTORS.includes(factor)) return registersOf(register, register, factor - 1);
    return registersOf(undefined, register, factor);
  }
  const second = terms[1];
  let isFirstBase = canBeBase(first);
  if (isFirstBase && canBeBase(second)) {
    isFirstBase =
      terms.length < written.length || addsConstants() ? first.register.name < second.register.name : !first.isScaled;
  }
  return isFirstBase
    ? registersOf(first.register, second.register, second.factor)
    : registersOf(second.register, first.register, first.factor);
}

function readQualifiers(reader: ExpressionReader, found: Qualifiers): void {
  for (let token = reader.peek(); token?.kind === 'word'; token = reader.peek()) {
    const { lower, register, size, prefix } = classify(token);
    if (register?.kind === 'segment' && reader.peek(1)?.text === ':') {
      found.segment = register;
      reader.position++;
    } else if (size === 1 || size === 2 || size === 4 || size === 8) found.displacementSize = size;
    else if (lower === 'rel' || lower === 'abs') found.isRelative = lower === 'rel';
    else if (lower === 'nosplit') found.isUnsplit = true;
    else if (typeof prefix?.addressSize === 'number') found.addressSize = prefix.addressSize;
    else return;
    reader.position++;
  }
}

export interface MemoryStart {
  /** Of the operand's first token. */
  readonly position: number;
  readonly size?: number;
  /** `es:[bx]` and `table[bx]` put these before the bracket. */
  readonly segment?: Register;
  readonly displacement?: Expression;
}

/** Reads from the opening bracket to the closing one. */
export function readMemory(
  reader: ExpressionReader,
  start: MemoryStart,
): { operand: MemoryOperand; addressSize?: Bitness } {
  const { module, isRelativeByDefault } = reader.state;
  const qualifiers: Qualifiers = { segment: start.segment };
  reader.expect('[');
  readQualifiers(reader, qualifiers);
  const sums: Sum[] = [];
  reader.sums = sums;
  const inside = reader.expression();
  reader.sums = undefined;
  const separateIndex = reader.accept(',') ? reader.expression() : undefined;
  if (!reader.accept(']')) throw reader.expected('an operator or `]`');
  const span = reader.spanFrom(start.position);

  const split = (expression: Expression): SplitAddress =>
    splitAddress(expression, (scale) => module.valueNow(scale, span, true), span);
  const addsConstants = () =>
    sums.some(({ operator, left, right }) => {
      const [a, b] = [split(left).displacement, split(right).displacement];
      return a && b && evaluate(binary(operator, a, b)).number !== 0n;
    });
  const { registers: terms, displacement } = split(
    start.displacement ? binary('+', start.displacement, inside) : inside,
  );
  let registers = arrange(terms, qualifiers.isUnsplit ?? false, addsConstants, span);
  if (separateIndex) {
    const [index, ...others] = split(separateIndex).registers;
    if (!index || others.length > 0 || registers.index) {
      throw new Problem('bad-address', 'With a comma, an address is `[base + displacement, index * scale]`.', span);
    }
    registers = registersOf(registers.base, index.register, index.factor);
  }
  const { segment, displacementSize, addressSize, isRelative } = qualifiers;
  const operand: MemoryOperand = {
    kind: 'memory',
    base: registers.base,
    index: registers.index,
    scale: registers.scale,
    displacement,
    segment,
    size: start.size,
    displacementSize: isRelative && displacementSize === 8 ? undefined : displacementSize,
    // FS and GS have bases of their own, which an address relative to RIP would be added to.
    prefersRelative: isRelative ?? (isRelativeByDefault && !(segment && segment.index >= FS)),
    span,
  };
  return { operand, addressSize };
}
