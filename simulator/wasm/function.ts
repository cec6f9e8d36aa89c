import { append, type Bytes, NO_RESULT, OP, unsigned, VALUE_TYPES, type ValueType } from './binary.ts';
import { storeCode } from './loads.ts';
import { type I32, type I64, VALUE_CLASSES, type Value, type ValueOfType } from './values.ts';

export interface Signature {
  readonly parameters: readonly ValueType[];
  readonly result?: ValueType;
}

/** A local. Its `value` reads it at the point of use, and so sees later assignments. */
export interface Variable<T extends Value> {
  readonly index: number;
  readonly value: T;
}

/** An enclosing block or loop, by its nesting depth. */
export interface Label {
  readonly depth: number;
}

type Pool = { readonly variables: Variable<Value>[]; used: number };

/** Writes the statements of one WebAssembly function. */
export class FunctionBuilder {
  code: Bytes = [];
  /** How many blocks enclose the next statement. */
  depth = 0;
  private readonly localTypes: ValueType[] = [];
  private readonly temporaries = new Map<ValueType, Pool>();

  constructor(readonly signature: Signature) {}

  private variableAt<T extends ValueType>(index: number, type: T): Variable<ValueOfType[T]> {
    return { index, value: new VALUE_CLASSES[type](unsigned(index, [OP.localGet])) };
  }

  parameter<T extends ValueType>(index: number, type: T): Variable<ValueOfType[T]> {
    return this.variableAt(index, type);
  }

  /** A local for the whole function. */
  local<T extends ValueType>(type: T): Variable<ValueOfType[T]> {
    return this.variableAt(this.signature.parameters.length + this.localTypes.push(type) - 1, type);
  }

  typeOfLocal(index: number): ValueType {
    const { parameters } = this.signature;
    return index < parameters.length ? parameters[index] : this.localTypes[index - parameters.length];
  }

  /** A local that lasts until `releaseTemporaries`. Reuse keeps stack frames small and compilation quick. */
  temporary<T extends Value>(initial: T): Variable<T> {
    let pool = this.temporaries.get(initial.type);
    if (!pool) {
      pool = { variables: [], used: 0 };
      this.temporaries.set(initial.type, pool);
    }
    if (pool.used === pool.variables.length) pool.variables.push(this.local(initial.type));
    const variable = pool.variables[pool.used++] as Variable<T>;
    this.assign(variable, initial);
    return variable;
  }

  releaseTemporaries(): void {
    for (const pool of this.temporaries.values()) pool.used = 0;
  }

  /** Evaluates `value` here, once. */
  keep<T extends Value>(value: T): T {
    return this.temporary(value).value;
  }

  assign<T extends Value>(variable: Variable<T>, value: T): void {
    value.emit(this.code);
    this.code.push(OP.localSet);
    unsigned(variable.index, this.code);
  }

  statement(code: readonly number[], ...operands: Value[]): void {
    for (let i = 0; i < operands.length; i++) operands[i].emit(this.code);
    append(this.code, code);
  }

  store(pointer: I32, offset: number, value: Value): void {
    this.statement(storeCode(value, offset), pointer, value);
  }

  storeInteger(size: number, pointer: I32, offset: number, value: I64): void {
    this.statement(storeCode(value, offset, size), pointer, value);
  }

  /** Starts a block or a loop, which `close` ends. */
  open(kind: 'block' | 'loop' | 'if', result?: ValueType): Label {
    this.code.push(OP[kind], result ? VALUE_TYPES[result] : NO_RESULT);
    return { depth: ++this.depth };
  }

  close(): void {
    this.code.push(OP.end);
    this.depth--;
  }

  when(condition: I32, then: () => void, otherwise?: () => void): void {
    condition.emit(this.code);
    this.open('if');
    then();
    if (otherwise) {
      this.code.push(OP.else);
      otherwise();
    }
    this.close();
  }

  /** Runs `body` once, and again each time that it branches to its label. */
  loop(body: (again: Label) => void): void {
    body(this.open('loop'));
    this.close();
  }

  branch(label: Label, ...results: Value[]): void {
    this.statement(unsigned(this.depth - label.depth, [OP.br]), ...results);
  }

  branchIf(condition: I32, label: Label): void {
    this.statement(unsigned(this.depth - label.depth, [OP.brIf]), condition);
  }

  /** The last label takes every index past the others. */
  branchTable(index: I32, labels: readonly Label[]): void {
    this.statement(unsigned(labels.length - 1, [OP.brTable]), index);
    for (const label of labels) unsigned(this.depth - label.depth, this.code);
  }

  return(...results: Value[]): void {
    this.statement([OP.return], ...results);
  }

  /** The declarations and the body, in the parts that the code section holds one after another. */
  finish(): Bytes[] {
    const declarations = unsigned(this.localTypes.length);
    for (const type of this.localTypes) declarations.push(1, VALUE_TYPES[type]);
    return [declarations, this.code, [OP.end]];
  }
}
