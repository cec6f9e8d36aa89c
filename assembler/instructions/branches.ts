import { isAtLeast } from '../../isa/cpu-models.ts';
import { evaluate, isIn } from '../core/evaluate.ts';
import { Problem } from '../core/problem.ts';
import type { Fragment } from '../core/section.ts';
import type { LayoutPass } from '../core/statement.ts';
import { cachedEncoding } from './cache.ts';
import type { Encoding } from './encoding.ts';
import type { ImmediateOperand, Instruction } from './instruction.ts';
import { conditionNamed, oppositeCondition } from './mnemonics.ts';
import type { EncodingPolicy } from './policy.ts';
import { InstructionStatement } from './statements.ts';

const isShortDistance = (distance: number): boolean => distance >= -128 && distance <= 127;

/** Joins encodings. Each but the last is a short jump over the given number of bytes. */
function chain(hops: ReadonlyArray<readonly [Encoding, number]>, last: Encoding): Encoding {
  const head = hops.flatMap(([hop, distance]) => [...hop.bytes.slice(0, -1), distance]);
  const fields = last.fields.map((field) => ({ ...field, offset: field.offset + head.length }));
  return {
    form: hops[0][0].form,
    bytes: [...head, ...last.bytes],
    fields,
    problems: hops[0][0].problems,
    registerFields: undefined,
  };
}

/** A jump that is short if its target is near enough. */
export class BranchStatement extends InstructionStatement {
  private readonly target = (this.instruction.operands[0] as ImmediateOperand).value;
  private readonly short = this.encodeAs(this.instruction.mnemonic, 'short');
  private readonly shortSize = this.short instanceof Problem ? 0 : this.short.bytes.length;
  private long: Encoding | Problem | undefined = undefined;
  private isShort = false;
  /** Once the target is known to move with one fragment, the many passes of a layout need not evaluate it. */
  private anchor: Fragment | undefined = undefined;
  private anchorOffset = 0;

  private encodeAs(mnemonic: string, distance: 'short' | 'near'): Encoding | Problem {
    const isSame = mnemonic === this.instruction.mnemonic;
    const { operands, span } = this.instruction;
    const addressSize = isSame ? this.instruction.addressSize : undefined;
    let prefixes = isSame ? this.instruction.prefixes : undefined;
    if (prefixes?.repeat === 'bnd' && this.context.policy.dropsIdleBnd && mnemonic === 'jmp' && distance === 'short')
      prefixes = { ...prefixes, repeat: undefined };
    return cachedEncoding(
      { mnemonic, operands, span, prefixes, operandSize: undefined, addressSize, distance },
      [],
      this.context,
    );
  }

  private encodeLong(short: Encoding): Encoding | Problem {
    const { mnemonic } = this.instruction;
    const condition = conditionNamed(mnemonic.slice(1));
    const hasNearForm = mnemonic === 'jmp' || (condition && (!this.context.cpu || isAtLeast(this.context.cpu, '386')));
    if (hasNearForm) return this.encodeAs(mnemonic, 'near');
    const jump = this.encodeAs('jmp', 'near');
    const skip = this.encodeAs(condition ? `j${oppositeCondition(condition)}` : 'jmp', 'short');
    if (jump instanceof Problem || skip instanceof Problem) return short;
    const over = [skip, jump.bytes.length] as const;
    return chain(condition ? [over] : [[short, skip.bytes.length], over], jump);
  }

  override measure(offset: number, pass: LayoutPass): void {
    const reach = this.shortSize === 0 ? 'never' : this.reach(offset + this.shortSize, pass);
    this.isSettled = reach === 'never' || (reach === 'far' && pass.growsOnly);
    if (this.encoding && this.isShort === (reach === 'near')) return;
    this.isShort = reach === 'near';
    if (this.isShort || this.short instanceof Problem) {
      this.use(this.short);
    } else {
      this.long ??= this.encodeLong(this.short);
      this.use(this.long);
    }
  }

  private reach(end: number, pass: LayoutPass): 'near' | 'far' | 'never' {
    // The first pass only finds out where things are.
    if (pass.growsOnly && pass.number <= 1) return 'near';
    if (!this.anchor) {
      const value = evaluate(this.target);
      if (value.certainty === 'unknown') return 'near';
      if (!isIn(value, this.fragment.section)) return pass.number === 0 ? 'far' : 'never';
      if (!value.anchor) return isShortDistance(Number(value.number) - end) ? 'near' : 'far';
      this.anchor = value.anchor;
      this.anchorOffset = Number(value.number) - value.anchor.offset;
    }
    const { anchor } = this;
    let target = anchor.offset + this.anchorOffset;
    if (pass.growsOnly && anchor.pass !== pass.number && pass.stretch !== 0) {
      // The target has not moved yet in this pass. It will by as much, unless an alignment takes that up.
      if (pass.stretch < 0 || anchor.region === this.fragment.region) target += pass.stretch;
      else if (target < end) return 'near';
    }
    return isShortDistance(target - end) ? 'near' : 'far';
  }
}

const LOOPS = /^(loop(n?[ez])?|j[er]?cxz)$/;

export function isRelaxable(
  { mnemonic, operands, distance, operandSize }: Instruction,
  policy: EncodingPolicy,
): boolean {
  const [target] = operands;
  if (operands.length !== 1 || target.kind !== 'immediate' || target.isStrict || distance || operandSize) return false;
  if (mnemonic === 'jmp' || (mnemonic[0] === 'j' && conditionNamed(mnemonic.slice(1)))) return true;
  return policy.extendsLoops === true && LOOPS.test(mnemonic);
}
