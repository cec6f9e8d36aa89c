import { evaluate } from '../core/evaluate.ts';
import {
  addressPart,
  type BinaryOperator,
  binary,
  checkDepth,
  complement,
  computed,
  constant,
  type Expression,
  logicalNot,
  negate,
  registerValue,
} from '../core/expression.ts';
import { BFLOAT16, FLOAT_FORMATS, type FloatFormat } from '../core/floats.ts';
import { Problem, warning } from '../core/problem.ts';
import { classify } from './keywords.ts';
import { floatBits, integerValue, isFloat, reservedName, stringBytes, transcode } from './literals.ts';
import type { State } from './state.ts';
import { type Token, TokenReader } from './tokens.ts';

/** Loosest first. */
const PRECEDENCE: ReadonlyArray<Readonly<Record<string, BinaryOperator>>> = [
  { '||': '||' },
  { '^^': '^^' },
  { '&&': '&&' },
  { '=': '==', '==': '==', '<>': '!=', '!=': '!=', '<': '<', '<=': '<=', '>': '>', '>=': '>=', '<=>': '<=>' },
  { '|': '|' },
  { '^': '^' },
  { '&': '&' },
  { '<<': '<<', '<<<': '<<', '>>': 'unsigned>>', '>>>': '>>' },
  { '+': '+', '-': '-' },
  { '*': '*', '/': 'unsigned/', '//': '/', '%': 'unsigned%', '%%': '%' },
];

const OPERATORS = new Map(
  PRECEDENCE.flatMap((operators, level) =>
    Object.entries(operators).map(([text, operator]) => [text, { operator, level }] as const),
  ),
);

/** The format, and the lowest bit of the part that is wanted. */
const FLOAT_FUNCTIONS = new Map<string | undefined, readonly [FloatFormat | undefined, bigint]>([
  ['float8', [FLOAT_FORMATS[1], 0n]],
  ['float16', [FLOAT_FORMATS[2], 0n]],
  ['bfloat16', [BFLOAT16, 0n]],
  ['float32', [FLOAT_FORMATS[4], 0n]],
  ['float64', [FLOAT_FORMATS[8], 0n]],
  ['float80m', [FLOAT_FORMATS[10], 0n]],
  ['float80e', [FLOAT_FORMATS[10], 64n]],
  ['float128l', [FLOAT_FORMATS[16], 0n]],
  ['float128h', [FLOAT_FORMATS[16], 64n]],
]);

const floorLog2 = (value: bigint): bigint => BigInt(BigInt.asUintN(64, value).toString(2).length - 1);
const ceilingLog2 = (value: bigint): bigint => (value === 0n || value === 1n ? 0n : floorLog2(value - 1n) + 1n);

const isAddress = (expression: Expression): boolean =>
  expression.kind !== 'number' && evaluate(expression).terms.length > 0;

/** Macros ask `%if %1 = ax` and `%if %1 != -1`. A register equals only itself, and an address equals no plain number. */
function compareKinds(operator: BinaryOperator, left: Expression, right: Expression): Expression | undefined {
  if (operator !== '==' && operator !== '!=') return undefined;
  const answer = (isSame: boolean) => constant(Number(isSame === (operator === '==')));
  if (left.kind === 'register') return answer(right.kind === 'register' && left.register === right.register);
  const areUnlike =
    right.kind === 'register' ||
    (left.kind === 'number' && isAddress(right)) ||
    (right.kind === 'number' && isAddress(left));
  return areUnlike ? answer(false) : undefined;
}

/** An addition or a subtraction as it was written, before constants were folded. */
export interface Sum {
  readonly operator: '+' | '-';
  readonly left: Expression;
  readonly right: Expression;
}

/** Parses the expressions of one line. */
export class ExpressionReader extends TokenReader {
  /** While it is set, it collects the sums that are read. */
  sums: Sum[] | undefined = undefined;
  private depth = 0;

  constructor(
    tokens: readonly Token[],
    readonly state: State,
    position = 0,
  ) {
    super(tokens, position);
  }

  expression(): Expression {
    checkDepth(++this.depth);
    const first = this.operand();
    const value = this.atEnd || this.isAt(',') ? first : this.conditional(this.operation(0, first));
    this.depth--;
    return this.acceptWord('wrt') ? this.withRespectTo(value) : value;
  }

  private conditional(value: Expression): Expression {
    if (!this.accept('?')) return value;
    const ifTrue = this.expression();
    this.expect(':');
    const ifFalse = this.expression();
    if (value.kind === 'number') return value.value === 0n ? ifFalse : ifTrue;
    return computed((condition, a, b) => (condition === 0n ? b : a), value, ifTrue, ifFalse);
  }

  /** For what must be known on this line. */
  number(): bigint {
    const start = this.position;
    return this.state.module.valueNow(this.expression(), this.spanFrom(start));
  }

  acceptWord(lower: string): boolean {
    const token = this.peek();
    const isThere = token?.kind === 'word' && token.text.length === lower.length && token.text.toLowerCase() === lower;
    if (isThere) this.position++;
    return isThere;
  }

  /** A string, or a function that gives one. */
  string(): Uint8Array | undefined {
    const token = this.peek();
    if (token?.kind === 'string') return stringBytes(this.next('a string'), this.state.module);
    if (token?.kind !== 'word') return undefined;
    return transcode(reservedName(token.text), () => {
      this.position++;
      const isEnclosed = this.accept('(');
      const bytes = stringBytes(this.next('a string', 'string'), this.state.module);
      if (isEnclosed) this.expect(')');
      return bytes;
    });
  }

  private operation(loosest: number, first = this.operand()): Expression {
    let left = first;
    for (;;) {
      const token = this.peek();
      const found = token?.kind === 'symbol' && token.text !== ',' ? OPERATORS.get(token.text) : undefined;
      if (!found || found.level < loosest) return left;
      this.position++;
      const { operator } = found;
      const right = this.operation(found.level + 1);
      if (operator === '+' || operator === '-') this.sums?.push({ operator, left, right });
      left = compareKinds(operator, left, right) ?? binary(operator, left, right);
    }
  }

  private nestedOperand(): Expression {
    checkDepth(++this.depth);
    const operand = this.operand();
    this.depth--;
    return operand;
  }

  private operand(): Expression {
    const token = this.peek();
    if (token?.kind === 'string') return this.characters(token);
    this.next('a value');
    const { module } = this.state;
    if (token?.kind === 'word') return this.word(token);
    if (token?.kind === 'number') return constant(integerValue(token, module));
    if (token?.kind === 'float') {
      const message = `A floating-point number can stand alone in \`dd\`, \`dq\` and their like. For its bits in an expression, write \`__?float32?__(${token.text})\`.`;
      throw new Problem('bad-expression', message, token);
    }
    switch (token?.text) {
      case '(': {
        const inner = this.expression();
        this.expect(')');
        return inner;
      }
      case '-':
        return negate(this.nestedOperand());
      case '+':
        return this.nestedOperand();
      case '~':
        return complement(this.nestedOperand());
      case '!':
        return logicalNot(this.nestedOperand());
      case '$':
        return this.state.here();
      case '$$':
        return module.startOf(module.section);
      default:
        this.position--;
        throw this.expected('a value');
    }
  }

  private characters(token: Token): Expression {
    const bytes = this.string() ?? new Uint8Array(0);
    const size = this.state.module.bitness === 64 ? 8 : 4;
    if (bytes.length > size) {
      this.state.module.report(
        warning('truncated-value', `A string that is used as a number keeps only its first ${size} bytes.`, token),
      );
    }
    return constant(bytes.subarray(0, size).reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n));
  }

  private word(token: Token): Expression {
    const { register, size, isModifier, lower } = classify(token);
    if (register) return registerValue(register, token);
    if (size || (isModifier && lower !== 'long')) {
      throw new Problem(
        'syntax',
        `\`${token.text}\` is a keyword, which goes before an operand. For a label of that name, write \`$${token.text}\`.`,
        token,
      );
    }
    if (lower === 'seg') return addressPart('segment', this.nestedOperand());
    const reserved = reservedName(token.text);
    return (
      (reserved && this.builtIn(reserved, token)) || this.state.module.symbols.use(this.state.symbol(token.text), token)
    );
  }

  private builtIn(name: string, token: Token): Expression | undefined {
    if (/^utf(16|32)/.test(name)) {
      this.position--;
      return this.characters(token);
    }
    if (/^ilog2[ewfc]$/.test(name)) {
      const operand = this.nestedOperand();
      if (/[ew]$/.test(name) && operand.kind === 'number' && operand.value !== 1n << floorLog2(operand.value)) {
        const severity = name.endsWith('e') ? 'error' : 'warning';
        this.state.module.report(
          new Problem('bad-expression', `${operand.value} is not a power of two.`, token, { severity }),
        );
      }
      return computed(name.endsWith('c') ? ceilingLog2 : floorLog2, operand);
    }
    const [format, shift = 0n] = FLOAT_FUNCTIONS.get(name) ?? [];
    if (!format) return undefined;
    this.expect('(');
    const isNegative = this.accept('-');
    if (!isNegative) this.accept('+');
    if (!isFloat(this.peek())) throw this.expected('a floating-point number such as `1.0`');
    const bits = floatBits(this.next('a number'), isNegative, format, this.state.rounding, this.state.module);
    this.expect(')');
    return constant(BigInt.asUintN(64, bits >> shift));
  }

  private withRespectTo(value: Expression): Expression {
    const { module, offsetTable } = this.state;
    const base = this.peek();
    if (!base?.text.startsWith('..')) {
      const paragraphs = binary('-', addressPart('segment', value), this.operation(0));
      return binary('+', value, binary('*', paragraphs, constant(16)));
    }
    this.position++;
    const slot = (held: Expression) =>
      module.bitness === 64 ? offsetTable.slot(held) : offsetTable.offsetOf(offsetTable.slot(held));
    switch (base.text.toLowerCase()) {
      case '..plt':
      case '..sym':
        return value;
      case '..got':
      case '..gotpcrel':
        return slot(value);
      case '..gotoff':
        return offsetTable.offsetOf(value);
      case '..gotpc':
        return module.bitness === 64 ? slot(value) : binary('-', value, module.startOf(module.section));
      case '..gottpoff':
      case '..tlsie':
        return offsetTable.slot(addressPart('thread-offset', value));
      default:
        throw new Problem('unsupported', `\`wrt ${base.text}\` is not supported.`, base);
    }
  }
}
