import type { Form } from '../../isa/forms.ts';
import { evaluate } from '../core/evaluate.ts';
import { type Expression, ZERO } from '../core/expression.ts';
import { counted, Problem } from '../core/problem.ts';
import { fits, storeLittleEndian } from '../core/ranges.ts';
import { ModuleSection } from '../core/section.ts';
import { type LayoutPass, type Output, type Place, Statement } from '../core/statement.ts';
import { cachedEncoding } from './cache.ts';
import type { Encoding, EncodingContext, Field } from './encoding.ts';
import type { Instruction, Operand } from './instruction.ts';

/** As in NASM, an immediate is hoped to be small until it is known, and a displacement feared to be large. */
const FIRST_GUESSES: Partial<Record<Operand['kind'], bigint>> = { immediate: 1n, memory: 0x4001n };
const NIBBLE_MASK = 0xfn;

function expressionOf(operand: Operand): Expression | undefined {
  if (operand.kind === 'immediate') return operand.value;
  if (operand.kind === 'memory') return operand.displacement ?? ZERO;
  return operand.kind === 'far' ? operand.offset : undefined;
}

type Spelling = Pick<Instruction, 'mnemonic' | 'distance'>;

function outOfRange({ mnemonic, distance }: Spelling, operand: Operand, value: bigint, size: number): Problem {
  const reach = 1n << BigInt(size * 8 - 1);
  const excess = counted(Number(value < 0n ? -reach - value : value - reach + 1n), 'byte');
  let advice = 'It is beyond the reach of a relative address.';
  if (size === 1 && distance === 'short') advice = 'Remove `short`, and the jump will be as long as it needs.';
  else if (size === 1)
    advice = `\`${mnemonic}\` has no longer form, so let it go to a nearby \`jmp\`, or compare and jump instead.`;
  const message = `The target is ${excess} too far: this reaches ${reach} bytes back and ${reach - 1n} forward. ${advice}`;
  return new Problem('jump-out-of-range', message, operand.span);
}

/** An instruction with blanks that the linker fills in. */
abstract class UnfinishedStatement extends Statement {
  declare readonly mnemonic: string;
  declare readonly distance: Instruction['distance'];
  declare protected encoding: Encoding | Problem | undefined;

  constructor(place: Place, { mnemonic, distance }: Spelling) {
    super(place);
    this.mnemonic = mnemonic;
    this.distance = distance;
    this.encoding = undefined;
  }

  get kind(): 'instruction' {
    return 'instruction';
  }

  override get form(): Form | undefined {
    return this.encoding instanceof Problem ? undefined : this.encoding?.form;
  }

  /** At least those that have a value. */
  protected abstract get operands(): readonly Operand[];

  protected operandAt(position: number): Operand {
    return this.operands[position];
  }

  protected use(encoding: Encoding | Problem): void {
    this.encoding = encoding;
    this.size = encoding instanceof Problem ? 0 : encoding.bytes.length;
  }

  write(output: Output, offset: number): void {
    const { encoding } = this;
    if (encoding instanceof Problem) {
      // A name that is not defined is the likelier mistake, and explains the other.
      const expressions = this.operands.map(expressionOf).filter((found) => found !== undefined);
      if (expressions.every((expression) => output.resolve(expression) !== undefined)) output.report(encoding);
    } else if (encoding) {
      const { bytes, fields, problems } = encoding;
      for (let i = 0; i < bytes.length; i++) output.bytes[offset + i] = bytes[i];
      for (let i = 0; i < fields.length; i++) this.fill(output, offset, fields[i]);
      for (let i = 0; i < problems.length; i++) output.report(problems[i]);
    }
  }

  private fill(output: Output, offset: number, field: Field): void {
    const operand = this.operandAt(field.position);
    const expression =
      field.takes === 'selector' && operand.kind === 'far' ? operand.selector : (expressionOf(operand) ?? ZERO);
    const at = offset + field.offset;
    if (field.takes !== 'relative' && field.takes !== 'nibble' && field.unit === 1) {
      output.fill(at, field, expression, operand.span);
      return;
    }
    const value = output.resolve(expression);
    if (value === undefined) return;
    if (field.takes === 'nibble') {
      output.bytes[at] |= Number(value & NIBBLE_MASK);
    } else if (field.takes === 'relative') {
      const distance = BigInt.asIntN(
        this.bitness === 16 && field.size === 4 ? 32 : this.bitness,
        value - output.addressAt(offset + this.size),
      );
      const wrapsAround = field.size > 1 && this.bitness !== 64;
      if (!wrapsAround && BigInt.asIntN(field.size * 8, distance) !== distance) {
        output.report(outOfRange(this, operand, distance, field.size));
      }
      storeLittleEndian(output.bytes, at, field.size, distance);
    } else {
      storeLittleEndian(output.bytes, at, 1, BigInt.asIntN(32, value) / BigInt(field.unit));
    }
  }
}

/** It keeps only the one operand that has a value, and lets go of the rest of its source. */
export class OneBlankStatement extends UnfinishedStatement {
  declare protected readonly operand: Operand;

  constructor(place: Place, spelling: Spelling, operand: Operand, encoding: Encoding | Problem) {
    super(place, spelling);
    this.operand = operand;
    this.use(encoding);
  }

  protected get operands(): readonly Operand[] {
    return [this.operand];
  }

  protected override operandAt(): Operand {
    return this.operand;
  }

  /** Its form is chosen already. */
  measure(_offset: number, _pass: LayoutPass): void {
    this.isSettled = true;
  }
}

/** An instruction whose form may depend on the layout. */
export class InstructionStatement extends UnfinishedStatement {
  constructor(
    place: Place,
    private readonly instruction: Instruction,
    private readonly context: EncodingContext,
  ) {
    super(place, instruction);
  }

  protected get operands(): readonly Operand[] {
    return this.instruction.operands;
  }

  measure(_offset: number, pass: LayoutPass): void {
    const { operands } = this.instruction;
    const values = new Array<bigint | undefined>(operands.length);
    this.isSettled = true;
    for (let i = 0; i < operands.length; i++) {
      const expression = expressionOf(operands[i]);
      if (expression === undefined || expression.kind === 'number') {
        values[i] = expression?.value;
        continue;
      }
      const { number, terms, certainty } = evaluate(expression);
      if (this.context.policy.sizesOnFirstSight) {
        values[i] = certainty === 'final' && terms.length === 0 ? number : undefined;
        continue;
      }
      if (certainty === 'unknown') values[i] = pass.number === 0 ? FIRST_GUESSES[operands[i].kind] : undefined;
      else values[i] = terms.length === 0 ? number : undefined;
      if (
        certainty !== 'final' &&
        (pass.number === 0 ? !isLabelled(terms) : certainty !== 'unknown' && terms.length === 0)
      ) {
        this.isSettled = false;
      }
    }
    this.use(cachedEncoding(this.instruction, values, this.context));
  }

  override compacted(): Statement {
    const { encoding } = this;
    if (!encoding || encoding instanceof Problem || encoding.fields.length !== 1) return this;
    const { position, takes, role } = encoding.fields[0];
    // The form of a direct branch does not depend on its target.
    if (!this.isSettled && !(takes === 'relative' && role === 'immediate')) return this;
    const statement = new OneBlankStatement(this, this, this.operandAt(position), encoding);
    statement.isSettled = this.isSettled;
    return statement;
  }
}

/** An instruction with every byte known. */
export type FinishedEncoding = Pick<Encoding, 'form' | 'bytes'>;

/** It keeps nothing of its source, which most of a large program can then let go of. */
export class FinishedStatement extends Statement {
  private readonly chosenForm: Form;

  /** The bytes lie at `start` in the module's `finishedBytes`. */
  constructor(
    place: Place,
    { form, bytes }: FinishedEncoding,
    readonly start: number,
  ) {
    super(place);
    this.chosenForm = form;
    this.size = bytes.length;
  }

  get kind(): 'instruction' {
    return 'instruction';
  }

  override get form(): Form {
    return this.chosenForm;
  }

  measure(): void {}

  write(output: Output, offset: number): void {
    output.copyFinished(offset, this.start, this.size);
  }
}

/** Gives nothing unless the instruction holds only plain numbers and nothing is wrong with it. */
export function finishedEncoding(instruction: Instruction, context: EncodingContext): FinishedEncoding | undefined {
  const { operands } = instruction;
  const values = new Array<bigint | undefined>(operands.length);
  for (let i = 0; i < operands.length; i++) {
    const expression = expressionOf(operands[i]);
    if (operands[i].kind === 'far' || (expression && expression.kind !== 'number')) return undefined;
    values[i] = expression?.value;
  }
  const encoding = cachedEncoding(instruction, values, context);
  if (encoding instanceof Problem || encoding.problems.length > 0) return undefined;
  const { form, fields } = encoding;
  if (fields.length === 0) return encoding;
  const bytes = encoding.bytes.slice();
  for (let i = 0; i < fields.length; i++) {
    const field = fields[i];
    const value = values[field.position] ?? 0n;
    if (field.takes !== 'value' || field.unit !== 1 || !fits(value, field)) return undefined;
    storeLittleEndian(bytes, field.offset, field.size, value);
  }
  return { form, bytes };
}

/** Whether the value counts from a section of this module, which no later definition can change. */
function isLabelled(terms: ReturnType<typeof evaluate>['terms']): boolean {
  return terms.length === 1 && terms[0].base instanceof ModuleSection;
}
