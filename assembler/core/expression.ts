import type { Register } from '../../isa/registers.ts';
import type { Span } from '../assembly.ts';
import { LIMITS } from '../limits.ts';
import { exceeded, Problem } from './problem.ts';
import type { AssemblySymbol } from './symbols.ts';

const wrap = (value: bigint): bigint => BigInt.asIntN(64, value);
const unsigned = (value: bigint): bigint => BigInt.asUintN(64, value);
const truth = (condition: boolean): bigint => (condition ? 1n : 0n);

/** On signed 64-bit values. A comparison gives 1 or 0. A shift takes its count modulo 64, as the processor does. */
const BINARY_OPERATORS = {
  '+': (a, b) => wrap(a + b),
  '-': (a, b) => wrap(a - b),
  '*': (a, b) => wrap(a * b),
  '/': (a, b) => wrap(a / b),
  '%': (a, b) => a % b,
  'unsigned/': (a, b) => wrap(unsigned(a) / unsigned(b)),
  'unsigned%': (a, b) => wrap(unsigned(a) % unsigned(b)),
  '<<': (a, b) => wrap(a << (b & 63n)),
  '>>': (a, b) => a >> (b & 63n),
  'unsigned>>': (a, b) => wrap(unsigned(a) >> (b & 63n)),
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '==': (a, b) => truth(a === b),
  '!=': (a, b) => truth(a !== b),
  '<': (a, b) => truth(a < b),
  '<=': (a, b) => truth(a <= b),
  '>': (a, b) => truth(a > b),
  '>=': (a, b) => truth(a >= b),
  '<=>': (a, b) => truth(a > b) - truth(a < b),
  '&&': (a, b) => truth(a !== 0n && b !== 0n),
  '||': (a, b) => truth(a !== 0n || b !== 0n),
  '^^': (a, b) => truth((a !== 0n) !== (b !== 0n)),
} satisfies Record<string, (a: bigint, b: bigint) => bigint>;

export type BinaryOperator = keyof typeof BINARY_OPERATORS;

/** Gives nothing for a division by zero. */
export function applyOperator(operator: BinaryOperator, a: bigint, b: bigint): bigint | undefined {
  return b === 0n && /[/%]$/.test(operator) ? undefined : BINARY_OPERATORS[operator](a, b);
}

/**
 * What can be asked about an address:
 * - `segment`: the paragraph of its segment or group, which DOS relocates
 * - `section-offset`: its distance from the start of its section, as a plain number
 * - `section-load-address`: where its section lies in a flat image, whatever its labels assume
 * - `thread-offset`: its distance from the thread pointer
 * - `thread-block-offset`: its distance from the start of the thread's block
 */
export type AddressPart =
  'segment' | 'section-offset' | 'section-load-address' | 'thread-offset' | 'thread-block-offset';

/** `depth` bounds the recursion of all that walks the tree. */
export type Expression =
  | { readonly kind: 'number'; readonly depth: 0; readonly value: bigint }
  | { readonly kind: 'symbol'; readonly depth: 0; readonly symbol: AssemblySymbol; readonly span?: Span }
  /** Only on its way to `splitAddress`. */
  | { readonly kind: 'register'; readonly depth: 0; readonly register: Register; readonly span: Span }
  | { readonly kind: 'part'; readonly depth: number; readonly part: AddressPart; readonly operand: Expression }
  | {
      readonly kind: 'function';
      readonly depth: number;
      readonly apply: (...values: bigint[]) => bigint;
      readonly operands: readonly Expression[];
    }
  | {
      readonly kind: 'binary';
      readonly depth: number;
      readonly operator: BinaryOperator;
      readonly left: Expression;
      readonly right: Expression;
    };

const INT64_MAX = 2n ** 63n - 1n;

export function constant(value: bigint | number): Expression {
  const exact = typeof value === 'number' ? BigInt(value) : value;
  return { kind: 'number', depth: 0, value: exact > INT64_MAX ? wrap(exact) : exact };
}

export const ZERO = constant(0);
export const ONE = constant(1);

/** Records no reference: `SymbolTable.use` does, for a name that the user wrote. */
export function symbolValue(symbol: AssemblySymbol, span?: Span): Expression {
  return symbol.constant === undefined ? { kind: 'symbol', depth: 0, symbol, span } : constant(symbol.constant);
}

export function registerValue(register: Register, span: Span): Expression {
  return { kind: 'register', depth: 0, register, span };
}

/** Parsers call it with their own depth too, for the parentheses that leave no trace in the tree. */
export function checkDepth(depth: number): number {
  if (depth > LIMITS.expressionDepth) throw exceeded(LIMITS.expressionDepth, 'levels in an expression');
  return depth;
}

export const divisionByZero = (): Problem => new Problem('bad-expression', 'This divides by zero.');

export function binary(operator: BinaryOperator, left: Expression, right: Expression): Expression {
  if (left.kind === 'number' && right.kind === 'number') {
    const value = applyOperator(operator, left.value, right.value);
    if (value === undefined) throw divisionByZero();
    return { kind: 'number', depth: 0, value };
  }
  return { kind: 'binary', depth: checkDepth(Math.max(left.depth, right.depth) + 1), operator, left, right };
}

export const negate = (operand: Expression): Expression => binary('-', ZERO, operand);
export const complement = (operand: Expression): Expression => binary('^', operand, constant(-1));
export const logicalNot = (operand: Expression): Expression => binary('==', operand, ZERO);

export function addressPart(part: AddressPart, operand: Expression): Expression {
  return { kind: 'part', depth: checkDepth(operand.depth + 1), part, operand };
}

/** Any other pure function of numbers. It must not throw. */
export function computed(apply: (...values: bigint[]) => bigint, ...operands: Expression[]): Expression {
  const values = operands.flatMap((operand) => (operand.kind === 'number' ? [operand.value] : []));
  if (values.length === operands.length) return constant(wrap(apply(...values)));
  const depth = checkDepth(Math.max(...operands.map((operand) => operand.depth)) + 1);
  return { kind: 'function', depth, apply, operands };
}

/** The first symbol or register in it that passes the test, looking no further than the names that are written. */
export function findLeaf(expression: Expression, test: (leaf: Expression) => boolean): Expression | undefined {
  switch (expression.kind) {
    case 'binary':
      return findLeaf(expression.left, test) ?? findLeaf(expression.right, test);
    case 'part':
      return findLeaf(expression.operand, test);
    case 'function':
      return expression.operands.map((operand) => findLeaf(operand, test)).find((leaf) => leaf !== undefined);
    default:
      return test(expression) ? expression : undefined;
  }
}

type RegisterLeaf = Extract<Expression, { kind: 'register' }>;

const isRegister = ({ kind }: Expression): boolean => kind === 'register';

export function findRegisterLeaf(expression: Expression): RegisterLeaf | undefined {
  return findLeaf(expression, isRegister) as RegisterLeaf | undefined;
}
