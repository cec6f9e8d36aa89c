import type { Register } from '../../isa/registers.ts';
import type { Span } from '../assembly.ts';
import { binary, type Expression, findRegisterLeaf, negate } from '../core/expression.ts';
import { Problem } from '../core/problem.ts';

export interface ScaledRegister {
  readonly register: Register;
  readonly factor: number;
  /** It was written with a multiplication, if only by 1. */
  readonly isScaled: boolean;
}

export interface SplitAddress {
  /** In the order written. A register that is written twice is here twice. */
  readonly registers: readonly ScaledRegister[];
  readonly displacement?: Expression;
}

/** Gathers the registers of an address, and leaves the rest. */
class Splitter {
  readonly registers: ScaledRegister[] = [];

  constructor(
    private readonly numberNow: (scale: Expression) => bigint,
    private readonly span: Span,
  ) {}

  displacementOf(expression: Expression): Expression | undefined {
    if (expression.kind === 'register') {
      this.registers.push({ register: expression.register, factor: 1, isScaled: false });
      return undefined;
    }
    const leaf = findRegisterLeaf(expression);
    if (!leaf) return expression;
    if (expression.kind === 'binary') {
      const { operator, left, right } = expression;
      if (operator === '+' || operator === '-') return this.sum(operator, left, right);
      if (operator === '*' && !findRegisterLeaf(right)) return this.product(left, right);
      if (operator === '*' && !findRegisterLeaf(left)) return this.product(right, left);
    }
    const message = `An address can only add \`${leaf.register.name}\` or multiply it by a constant. Work the rest out beforehand, in a register.`;
    throw new Problem('bad-address', message, this.span);
  }

  private sum(operator: '+' | '-', left: Expression, right: Expression): Expression | undefined {
    const first = this.displacementOf(left);
    const start = this.registers.length;
    let second = this.displacementOf(right);
    if (operator === '-') {
      this.scaleFrom(start, -1);
      second &&= negate(second);
    }
    return first && second ? binary('+', first, second) : (first ?? second);
  }

  private product(term: Expression, factor: Expression): Expression | undefined {
    const start = this.registers.length;
    const displacement = this.displacementOf(term);
    this.scaleFrom(start, Number(this.numberNow(factor)));
    return displacement && binary('*', displacement, factor);
  }

  private scaleFrom(start: number, scale: number): void {
    for (let i = start; i < this.registers.length; i++) {
      const { register, factor } = this.registers[i];
      this.registers[i] = { register, factor: factor * scale, isScaled: true };
    }
  }
}

/** Separates the registers in an Intel-syntax address from the rest. `numberNow` gives the value of a scale. */
export function splitAddress(
  expression: Expression,
  numberNow: (scale: Expression) => bigint,
  span: Span,
): SplitAddress {
  const splitter = new Splitter(numberNow, span);
  return { registers: splitter.registers, displacement: splitter.displacementOf(expression) };
}

/** Throws unless the registers are few enough, and are all added. */
export function checkRegisterTerms(registers: readonly ScaledRegister[], span: Span): void {
  const subtracted = registers.find(({ factor }) => factor < 0);
  if (subtracted) {
    throw new Problem(
      'bad-address',
      `An address cannot subtract a register. Negate \`${subtracted.register.name}\` first, and add it.`,
      span,
    );
  }
  if (registers.length > 2) {
    throw new Problem(
      'bad-address',
      `An address holds at most two registers, a base and an index, and this has ${registers.length}.`,
      span,
    );
  }
  if (registers.length === 2 && registers[0].factor !== 1 && registers[1].factor !== 1) {
    throw new Problem('bad-address', 'Only one register of an address, the index, can be multiplied.', span);
  }
}
