import type { Span } from '../assembly.ts';
import type { DataValue } from '../core/data-statements.ts';
import { checkDepth, type Expression, ONE } from '../core/expression.ts';
import { FLOAT_FORMATS, littleEndian } from '../core/floats.ts';
import type { Module } from '../core/module.ts';
import { Problem, replacement, warning } from '../core/problem.ts';
import type { ElementType } from '../core/statement.ts';
import type { ExpressionReader } from './expressions.ts';
import { classify } from './keywords.ts';
import { floatBits, isFloat, packedDecimal, stringText } from './literals.ts';

/** `$` is the start of the line, so a line is read to its end before any of it is emitted. */
export type Emitter = () => void;

type Piece =
  | { readonly kind: 'values'; type: ElementType; readonly values: DataValue[]; readonly spans: Span[] }
  | { readonly kind: 'reserved'; readonly type: ElementType }
  | { readonly kind: 'repeated'; readonly count: Expression; readonly pieces: readonly Piece[]; readonly span: Span };

const endsItem = (reader: ExpressionReader): boolean => reader.atEnd || reader.isAt(',') || reader.isAt(')');

function readFloat(reader: ExpressionReader, type: ElementType): Uint8Array | undefined {
  const isNegative = reader.isAt('-');
  const signs = isNegative || reader.isAt('+') ? 1 : 0;
  const token = reader.peek(signs);
  const decimal = type.size === 10 ? packedDecimal(token, isNegative) : undefined;
  if (!token || (!decimal && !isFloat(token))) return undefined;
  const format = FLOAT_FORMATS[type.size];
  if (!format)
    throw new Problem(
      'bad-expression',
      `No floating-point format has the ${type.size} bytes of \`${type.name}\`.`,
      token,
    );
  reader.position += signs + 1;
  if (!endsItem(reader))
    throw new Problem('bad-expression', 'NASM does no arithmetic on floating-point numbers.', reader.peek());
  return (
    decimal ?? littleEndian(floatBits(token, isNegative, format, reader.state.rounding, reader.state.module), type.size)
  );
}

/** A string that is a whole item fills as many elements as it needs. In an expression it is a number. */
function readString(reader: ExpressionReader, { size }: ElementType): Uint8Array | undefined {
  const start = reader.position;
  const bytes = reader.string();
  if (!bytes || !endsItem(reader)) {
    reader.position = start;
    return undefined;
  }
  if (bytes.length % size === 0) return bytes;
  const padded = new Uint8Array(Math.ceil(bytes.length / size) * size);
  padded.set(bytes);
  return padded;
}

function addValue(pieces: Piece[], type: ElementType, value: DataValue, span: Span, holds = type.holds): void {
  const last = pieces.at(-1);
  if (last?.kind === 'values' && last.type.size === type.size) {
    last.values.push(value);
    last.spans.push(span);
    if (holds !== type.holds) last.type = { ...type, holds };
  } else {
    pieces.push({
      kind: 'values',
      type: holds === type.holds ? type : { ...type, holds },
      values: [value],
      spans: [span],
    });
  }
}

function readItem(
  reader: ExpressionReader,
  outer: ElementType,
  pieces: Piece[],
  depth: number,
  mayBeList = false,
): void {
  const start = reader.position;
  const first = reader.peek();
  // Tables are mostly plain numbers, which need none of the rest.
  if (first?.kind === 'number' && outer.size <= 8 && (reader.peek(1)?.text ?? ',') === ',') {
    addValue(pieces, outer, reader.expression(), first);
    return;
  }
  const size = classify(first).size;
  const type = size ? { ...outer, size } : outer;
  if (size) reader.position++;
  const isMarkedList = reader.isAt('%') && reader.peek(1)?.text === '(';
  if (isMarkedList || ((size || mayBeList) && reader.isAt('('))) {
    reader.position += isMarkedList ? 2 : 1;
    readList(reader, type, pieces, checkDepth(depth + 1));
    reader.expect(')');
    return;
  }
  if (reader.accept('?')) {
    pieces.push({ kind: 'reserved', type });
    return;
  }
  const float = readFloat(reader, type);
  const text = float ? undefined : readString(reader, type);
  const value = float ?? text ?? reader.expression();
  const span = reader.spanFrom(start);
  if (!(value instanceof Uint8Array) && reader.acceptWord('dup')) {
    const repeated: Piece[] = [];
    readItem(reader, type, repeated, checkDepth(depth + 1), true);
    pieces.push({ kind: 'repeated', count: value, pieces: repeated, span });
  } else if (type.size > 8 && !(value instanceof Uint8Array)) {
    throw new Problem(
      'bad-expression',
      `\`${outer.name}\` takes floating-point numbers and strings, not integers.`,
      span,
    );
  } else {
    addValue(pieces, type, value, span, float ? 'float' : text && type.size === 1 ? 'text' : undefined);
  }
}

function readList(reader: ExpressionReader, type: ElementType, pieces: Piece[], depth: number): void {
  while (!reader.atEnd && !reader.isAt(')')) {
    readItem(reader, type, pieces, depth);
    if (!reader.accept(',')) return;
  }
}

function emitPieces(pieces: readonly Piece[], module: Module): void {
  for (const piece of pieces) {
    if (piece.kind === 'values') module.data(piece.type, piece.values, piece.spans);
    else if (piece.kind === 'reserved') module.reserve(piece.type, ONE);
    else module.repeat(piece.count, () => emitPieces(piece.pieces, module), piece.span);
  }
}

export function readData(reader: ExpressionReader, type: ElementType): Emitter {
  const pieces: Piece[] = [];
  readList(reader, type, pieces, 0);
  const surplus = reader.peek();
  if (surplus && surplus.kind !== 'symbol') {
    const fixes = [replacement('Add a comma', { ...surplus, end: surplus.start }, ', ')];
    reader.state.module.report(
      warning('syntax', 'A comma is missing before this, so NASM ignores the rest of the line.', surplus, fixes),
    );
    reader.rest();
  }
  reader.expectEnd('a comma or the end of the line');
  return () => emitPieces(pieces, reader.state.module);
}

export function readReservation(reader: ExpressionReader, type: ElementType): Emitter {
  const start = reader.position;
  const count = reader.expression();
  const span = reader.spanFrom(start);
  reader.accept(',');
  reader.expectEnd();
  return () => reader.state.module.reserve(type, count, span);
}

export function readBinaryInclude(reader: ExpressionReader): Emitter {
  const { module } = reader.state;
  const name = reader.next('a file name in quotes', 'string');
  const skip = reader.accept(',') ? Number(reader.number()) : 0;
  const length = reader.accept(',') ? Number(reader.number()) : -1;
  reader.expectEnd();
  const bytes = module.includeBytes(stringText(name, module), name).subarray(Math.max(skip, 0));
  return () =>
    module.data({ name: 'incbin', size: 1, holds: 'integer' }, [length < 0 ? bytes : bytes.subarray(0, length)]);
}
