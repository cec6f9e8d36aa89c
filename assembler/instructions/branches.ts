import { isAtLeast } from '../../isa/cpu-models.ts';
import { evaluate, isIn } from '../core/evaluate.ts';
import { Problem } from '../core/problem.ts';
import type { Fragment } from '../core/section.ts';
import type { LayoutPass, Place } from '../core/statement.ts';
import { cachedEncoding } from './cache.ts';
import type { Encoding, EncodingContext } from './encoding.ts';
import type { ImmediateOperand, Instruction } from './instruction.ts';
import { CONDITION_NAMES, conditionNamed, oppositeCondition } from './mnemonics.ts';
import type { EncodingPolicy } from './policy.ts';
import { OneBlankStatement } from './statements.ts';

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

const CONDITIONAL_JUMPS = new Map(CONDITION_NAMES.map((name) => [`j${name}`, conditionNamed(name)]));

function encodeAs(
  mnemonic: string,
  distance: 'short' | 'near',
  instruction: Instruction,
  context: EncodingContext,
): Encoding | Problem {
  const isSame = mnemonic === instruction.mnemonic;
  const { operands, span } = instruction;
  const addressSize = isSame ? instruction.addressSize : undefined;
  let prefixes = isSame ? instruction.prefixes : undefined;
  if (prefixes?.repeat === 'bnd' && context.policy.dropsIdleBnd && mnemonic === 'jmp' && distance === 'short')
    prefixes = { ...prefixes, repeat: undefined };
  return cachedEncoding(
    { mnemonic, operands, span, prefixes, operandSize: undefined, addressSize, distance },
    [],
    context,
  );
}

function encodeLong(short: Encoding, instruction: Instruction, context: EncodingContext): Encoding | Problem {
  const { mnemonic } = instruction;
  const condition = CONDITIONAL_JUMPS.get(mnemonic);
  const hasNearForm = mnemonic === 'jmp' || (condition && (!context.cpu || isAtLeast(context.cpu, '386')));
  if (hasNearForm) return encodeAs(mnemonic, 'near', instruction, context);
  const jump = encodeAs('jmp', 'near', instruction, context);
  const skip = encodeAs(condition ? `j${oppositeCondition(condition)}` : 'jmp', 'short', instruction, context);
  if (jump instanceof Problem || skip instanceof Problem) return short;
  const over = [skip, jump.bytes.length] as const;
  return chain(condition ? [over] : [[short, skip.bytes.length], over], jump);
}

/** Without prefixes, the short encoding tells all that the long one depends on. */
const longByShort = new WeakMap<Encoding, Encoding>();

function cachedLong(short: Encoding, instruction: Instruction, context: EncodingContext): Encoding | Problem {
  const known = instruction.prefixes ? undefined : longByShort.get(short);
  if (known) return known;
  const long = encodeLong(short, instruction, context);
  if (!instruction.prefixes && !(long instanceof Problem)) longByShort.set(short, long);
  return long;
}

/** A jump that is short if its target is near enough. */
export class BranchStatement extends OneBlankStatement {
  declare protected readonly operand: ImmediateOperand;
  private readonly short: Encoding | Problem;
  private readonly long: Encoding | Problem;
  private readonly shortSize: number;
  /** Once the target is known to move with one fragment, the many passes of a layout need not evaluate it. */
  private anchor: Fragment | undefined = undefined;
  private anchorOffset = 0;

  constructor(place: Place, instruction: Instruction, context: EncodingContext) {
    const short = encodeAs(instruction.mnemonic, 'short', instruction, context);
    super(place, instruction, instruction.operands[0], short);
    this.short = short;
    this.shortSize = this.size;
    this.long = short instanceof Problem ? short : cachedLong(short, instruction, context);
  }

  override measure(offset: number, pass: LayoutPass): void {
    const reach = this.shortSize === 0 ? 'never' : this.reach(offset + this.shortSize, pass);
    this.isSettled = reach === 'never' || (reach === 'far' && pass.growsOnly);
    const encoding = reach === 'near' ? this.short : this.long;
    if (encoding !== this.encoding) this.use(encoding);
  }

  private reach(end: number, pass: LayoutPass): 'near' | 'far' | 'never' {
    // The first pass only finds out where things are.
    if (pass.growsOnly && pass.number <= 1) return 'near';
    if (!this.anchor) {
      const value = evaluate(this.operand.value);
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
  const target = operands[0];
  if (operands.length !== 1 || target.kind !== 'immediate' || target.isStrict || distance || operandSize) return false;
  if (mnemonic === 'jmp' || CONDITIONAL_JUMPS.has(mnemonic)) return true;
  return policy.extendsLoops === true && LOOPS.test(mnemonic);
}
