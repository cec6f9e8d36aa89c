import type { Item, Span } from '../assembly.ts';
import { LIMITS } from '../limits.ts';
import type { ByteWriter } from './byte-writer.ts';
import { evaluate, isIn, isPlainNumber, type Value } from './evaluate.ts';
import type { Expression } from './expression.ts';
import { counted, exceeded, hex, Problem } from './problem.ts';
import { fits } from './ranges.ts';
import { type Blank, type ElementType, type LayoutPass, type Output, type Place, Statement } from './statement.ts';

/** An expression takes one element. Bytes, such as those of a string or a float, are copied as they are. */
export type DataValue = Expression | Uint8Array;

/** Longer strings and included files are not copied. */
const MAX_FINISHED_SIZE = 256;

export abstract class DataStatement extends Statement {
  declare protected readonly type: ElementType;

  constructor(place: Place, type: ElementType) {
    super(place);
    this.type = type;
  }

  get kind(): 'data' {
    return 'data';
  }

  override get element(): ElementType {
    return this.type;
  }
}

/** Data with every byte known, which keeps nothing of its source. */
class FinishedData extends DataStatement {
  constructor(
    place: Place,
    type: ElementType,
    private readonly start: number,
    size: number,
  ) {
    super(place, type);
    this.size = size;
  }

  measure(): void {}

  write(output: Output, offset: number): void {
    output.copyFinished(offset, this.start, this.size);
  }
}

class UnfinishedData extends DataStatement {
  constructor(
    place: Place,
    type: ElementType,
    private readonly values: readonly DataValue[],
    private readonly spans?: readonly Span[],
  ) {
    super(place, type);
  }

  measure(): void {
    this.size = 0;
    for (const value of this.values) this.size += value instanceof Uint8Array ? value.length : this.type.size;
  }

  write(output: Output, offset: number): void {
    const blank: Blank = { size: this.type.size, role: 'data' };
    let at = offset;
    for (let i = 0; i < this.values.length; i++) {
      const value = this.values[i];
      if (value instanceof Uint8Array) {
        output.bytes.set(value, at);
        at += value.length;
      } else {
        output.fill(at, blank, value, this.spans?.[i]);
        at += blank.size;
      }
    }
  }
}

/** Whether all the values are short strings or plain numbers that fit. */
function areFinished({ size }: ElementType, values: readonly DataValue[]): boolean {
  const blank: Blank = { size, role: 'data' };
  const isFinished = (value: DataValue) =>
    value instanceof Uint8Array
      ? value.length <= MAX_FINISHED_SIZE
      : value.kind === 'number' && fits(value.value, blank);
  return values.every(isFinished);
}

export function dataStatement(
  place: Place,
  finishedBytes: ByteWriter,
  type: ElementType,
  values: readonly DataValue[],
  spans?: readonly Span[],
): DataStatement {
  // A copy has no spare room, which an array that has grown does.
  if (!areFinished(type, values)) return new UnfinishedData(place, type, values.slice(), spans?.slice());
  const start = finishedBytes.length;
  for (const value of values) {
    if (value instanceof Uint8Array) finishedBytes.putBytes(value);
    else if (value.kind === 'number') finishedBytes.put(type.size, value.value);
  }
  return new FinishedData(place, type, start, finishedBytes.length - start);
}

/** A statement whose size depends on one expression. */
abstract class SizedStatement extends Statement {
  constructor(
    place: Place,
    protected readonly expression: Expression,
    protected readonly span?: Span,
  ) {
    super(place);
  }

  /** Reports it if the expression is no plain number. */
  protected checkedNumber(output: Output, what: string): bigint | undefined {
    const value = evaluate(this.expression);
    if (isPlainNumber(value)) return value.number;
    if (output.resolve(this.expression) === undefined) return undefined;
    const message = `${what} must be a plain number, and this is an address, which is not known until the program is linked. Subtract another address in the same section from it.`;
    output.report(new Problem('not-constant', message, this.span));
    return undefined;
  }
}

/** `count` copies of a body, or of an uninitialised element if the body is empty. */
export class RepeatStatement extends SizedStatement {
  readonly kind: Item['kind'];
  private unitSize = 0;

  constructor(
    place: Place,
    count: Expression,
    private readonly body: readonly Statement[],
    private readonly reserved?: ElementType,
    span?: Span,
  ) {
    super(place, count, span);
    this.kind = (body.find((statement) => statement.kind !== 'reserved') ?? body[0])?.kind ?? 'reserved';
  }

  override get element(): ElementType | undefined {
    return this.reserved ?? this.body[0]?.element;
  }

  override get form(): Statement['form'] {
    return this.body[0]?.form;
  }

  measure(offset: number, pass: LayoutPass): void {
    const count = evaluate(this.expression);
    this.isSettled = count.certainty === 'final';
    this.unitSize = this.reserved?.size ?? 0;
    for (const statement of this.body) {
      if (!statement.isSettled) statement.measure(offset + this.unitSize, pass);
      this.unitSize += statement.size;
      this.isSettled &&= statement.isSettled;
    }
    // NASM's first guess is one copy, and the layout that it settles on can depend on that.
    const guess = pass.number === 0 && !this.reserved ? 1 : 0;
    const size = (isPlainNumber(count) ? Number(count.number) : guess) * this.unitSize;
    this.size = size > 0 && size <= LIMITS.sectionSize ? size : 0;
  }

  write(output: Output, offset: number): void {
    const count = this.checkedNumber(output, 'A count');
    if (count === undefined) return;
    if (count < 0n) {
      const message = `The count is ${count}, and it cannot be negative. If this pads to a fixed size, what comes before it is ${counted(Number(-count) * this.unitSize, 'byte')} too long.`;
      output.report(new Problem('bad-layout', message, this.span));
    } else if (Number(count) * this.unitSize > LIMITS.sectionSize) {
      output.report(exceeded(LIMITS.sectionSize, 'bytes in a section', '', this.span));
    } else if (this.size > 0 && this.kind !== 'reserved') {
      this.writeCopies(output, offset);
    }
  }

  private writeCopies(output: Output, offset: number): void {
    const end = offset + this.size;
    const writeCopy = (start: number) => {
      let at = start;
      for (const statement of this.body) {
        statement.write(output, at);
        at += statement.size;
      }
    };
    writeCopy(offset);
    if (this.size === this.unitSize) return;
    const relocations = output.relocationCount;
    writeCopy(offset + this.unitSize);
    // Copies differ only where they hold a relative address, or where DOS has to relocate each of them.
    const first = output.bytes.subarray(offset, offset + this.unitSize);
    const areAlike = first.every((byte, i) => byte === output.bytes[offset + this.unitSize + i]);
    if (areAlike && relocations === output.relocationCount) {
      for (let done = this.unitSize; done < this.size; done *= 2) {
        output.bytes.copyWithin(offset + done, offset, offset + Math.min(done, this.size - done));
      }
    } else {
      for (let at = offset + 2 * this.unitSize; at < end; at += this.unitSize) writeCopy(at);
    }
  }
}

/** A byte to repeat, or a function that gives all the bytes, such as long NOPs. */
export type Filler = number | ((size: number) => Uint8Array);

function writeFiller(output: Output, offset: number, size: number, filler: Filler): void {
  if (size <= 0 || output.bytes.length === 0) return;
  if (typeof filler === 'number') output.bytes.fill(filler, offset, offset + size);
  else output.bytes.set(filler(size), offset);
}

export class AlignStatement extends Statement {
  readonly kind = 'padding';

  constructor(
    place: Place,
    private readonly boundary: number,
    private readonly filler: Filler,
    private readonly maxSkip: number,
  ) {
    super(place);
  }

  measure(offset: number): void {
    const size = (this.boundary - (offset % this.boundary)) % this.boundary;
    this.size = size > this.maxSkip ? 0 : size;
    this.isSettled = this.fragment.isPinned;
  }

  write(output: Output, offset: number): void {
    writeFiller(output, offset, this.size, this.filler);
  }
}

/** Moves to an offset in the section. Its size is negative if it moves back. */
export class SeekStatement extends SizedStatement {
  readonly kind = 'padding';

  constructor(
    place: Place,
    target: Expression,
    /** Without one it may move back, and it leaves the bytes that it passes alone. */
    private readonly filler?: Filler,
    span?: Span,
  ) {
    super(place, target, span);
  }

  private isUsable(target: Value): boolean {
    const isOffset = isPlainNumber(target) || isIn(target, this.fragment.section);
    return isOffset && target.number >= 0n && target.number <= LIMITS.sectionSize;
  }

  measure(offset: number): void {
    const target = evaluate(this.expression);
    const size = this.isUsable(target) ? Number(target.number) - offset : 0;
    this.size = size < 0 && this.filler !== undefined ? 0 : size;
    this.isSettled = this.fragment.isPinned && target.certainty === 'final' && size >= 0;
  }

  write(output: Output, offset: number): void {
    const target = evaluate(this.expression);
    if (!this.isUsable(target)) {
      if (output.resolve(this.expression) === undefined) return;
      const message = 'The new location must be an offset or a label in the current section.';
      output.report(new Problem('bad-layout', message, this.span));
    } else if (this.filler !== undefined && target.number < offset) {
      const message = `The location cannot move back from ${hex(offset)} to ${hex(target.number)}: what comes before is ${counted(offset - Number(target.number), 'byte')} too long.`;
      output.report(new Problem('bad-layout', message, this.span));
    } else if (this.filler !== undefined) {
      writeFiller(output, offset, this.size, this.filler);
    }
  }
}

/** A number whose encoding has no fixed length, such as LEB128. */
export class VariableDataStatement extends SizedStatement {
  readonly kind = 'data';

  constructor(
    place: Place,
    value: Expression,
    private readonly encode: (value: bigint) => Uint8Array,
    span?: Span,
  ) {
    super(place, value, span);
  }

  measure(): void {
    const value = evaluate(this.expression);
    this.size = this.encode(isPlainNumber(value) ? value.number : 0n).length;
    this.isSettled = value.certainty === 'final';
  }

  write(output: Output, offset: number): void {
    const value = this.checkedNumber(output, 'A value of variable length');
    if (value !== undefined) output.bytes.set(this.encode(value).subarray(0, this.size), offset);
  }
}
