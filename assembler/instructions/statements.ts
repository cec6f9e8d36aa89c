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

const NO_FIELDS: readonly Field[] = [];
/** As in NASM, an immediate is hoped to be small until it is known, and a displacement feared to be large. */
const FIRST_GUESSES: Partial<Record<Operand['kind'], bigint>> = { immediate: 1n, memory: 0x4001n };
const NIBBLE_MASK = 0xfn;

function expressionOf(operand: Operand): Expression | undefined {
  if (operand.kind === 'immediate') return operand.value;
  if (operand.kind === 'memory') return operand.displacement ?? ZERO;
  return operand.kind === 'far' ? operand.offset : undefined;
}

function writeBytes({ bytes: target }: Output, offset: number, { bytes }: Encoding): void {
  for (let i = 0; i < bytes.length; i++) target[offset + i] = bytes[i];
}

function outOfRange({ mnemonic, distance }: Instruction, operand: Operand, value: bigint, size: number): Problem {
  const reach = 1n << BigInt(size * 8 - 1);
  const excess = counted(Number(value < 0n ? -reach - value : value - reach + 1n), 'byte');
  let advice = 'It is beyond the reach of a relative address.';
  if (size === 1 && distance === 'short') advice = 'Remove `short`, and the jump will be as long as it needs.';
  else if (size === 1)
    advice = `\`${mnemonic}\` has no longer form, so let it go to a nearby \`jmp\`, or compare and jump instead.`;
  const message = `The target is ${excess} too far: this reaches ${reach} bytes back and ${reach - 1n} forward. ${advice}`;
  return new Problem('jump-out-of-range', message, operand.span);
}

export class InstructionStatement extends Statement {
  readonly kind = 'instruction';
  protected encoding: Encoding | Problem | undefined = undefined;

  constructor(
    place: Place,
    protected readonly instruction: Instruction,
    protected readonly context: EncodingContext,
  ) {
    super(place);
  }

  override get form(): Form | undefined {
    return this.encoding instanceof Problem ? undefined : this.encoding?.form;
  }

  measure(_offset: number, pass: LayoutPass): void {
    const { operands } = this.instruction;
    const values: Array<bigint | undefined> = [];
    this.isSettled = true;
    for (let i = 0; i < operands.length; i++) {
      const expression = expressionOf(operands[i]);
      if (expression === undefined || expression.kind === 'number') {
        values.push(expression?.value);
        continue;
      }
      const { number, terms, certainty } = evaluate(expression);
      if (this.context.policy.sizesOnFirstSight) {
        values.push(certainty === 'final' && terms.length === 0 ? number : undefined);
        continue;
      }
      if (certainty === 'unknown') values.push(pass.number === 0 ? FIRST_GUESSES[operands[i].kind] : undefined);
      else values.push(terms.length === 0 ? number : undefined);
      if (
        certainty !== 'final' &&
        (pass.number === 0 ? !isLabelled(terms) : certainty !== 'unknown' && terms.length === 0)
      ) {
        this.isSettled = false;
      }
    }
    this.use(cachedEncoding(this.instruction, values, this.context));
  }

  protected use(encoding: Encoding | Problem): void {
    this.encoding = encoding;
    this.size = encoding instanceof Problem ? 0 : encoding.bytes.length;
  }

  write(output: Output, offset: number): void {
    const { encoding } = this;
    if (encoding instanceof Problem) {
      // A name that is not defined is the likelier mistake, and explains the other.
      const expressions = this.instruction.operands.map(expressionOf).filter((found) => found !== undefined);
      if (expressions.every((expression) => output.resolve(expression) !== undefined)) output.report(encoding);
    } else if (encoding) {
      writeBytes(output, offset, encoding);
      for (const field of encoding.fields) this.fill(output, offset, field);
      for (const problem of encoding.problems) output.report(problem);
    }
  }

  private fill(output: Output, offset: number, field: Field): void {
    const operand = this.instruction.operands[field.position];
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
        output.report(outOfRange(this.instruction, operand, distance, field.size));
      }
      storeLittleEndian(output.bytes, at, field.size, distance);
    } else {
      storeLittleEndian(output.bytes, at, 1, BigInt.asIntN(32, value) / BigInt(field.unit));
    }
  }
}

/** An instruction with every byte known. It keeps nothing of its source, which most of a large program can then let go of. */
export class FinishedStatement extends Statement {
  readonly kind = 'instruction';

  constructor(
    place: Place,
    readonly encoding: Encoding,
  ) {
    super(place);
  }

  override get form(): Form {
    return this.encoding.form;
  }

  measure(): void {
    this.size = this.encoding.bytes.length;
  }

  write(output: Output, offset: number): void {
    writeBytes(output, offset, this.encoding);
  }
}

/** An encoding without blanks, if the instruction holds only plain numbers and nothing is wrong with it. */
export function finishedEncoding(instruction: Instruction, context: EncodingContext): Encoding | undefined {
  const values: Array<bigint | undefined> = [];
  for (const operand of instruction.operands) {
    const expression = expressionOf(operand);
    if (operand.kind === 'far' || (expression && expression.kind !== 'number')) return undefined;
    values.push(expression?.value);
  }
  const encoding = cachedEncoding(instruction, values, context);
  if (encoding instanceof Problem || encoding.problems.length > 0) return undefined;
  if (encoding.fields.length === 0) return encoding;
  const bytes = encoding.bytes.slice();
  for (const field of encoding.fields) {
    const value = values[field.position] ?? 0n;
    if (field.takes !== 'value' || field.unit !== 1 || !fits(value, field)) return undefined;
    storeLittleEndian(bytes, field.offset, field.size, value);
  }
  return { form: encoding.form, bytes, fields: NO_FIELDS, problems: encoding.problems, registerFields: undefined };
}

/** Whether the value counts from a section of this module, which no later definition can change. */
function isLabelled(terms: ReturnType<typeof evaluate>['terms']): boolean {
  return terms.length === 1 && terms[0].base instanceof ModuleSection;
}
