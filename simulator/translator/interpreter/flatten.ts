import { INTERPRETER_LOCALS, INTERPRETER_LOCALS_SIZE } from '../../memory/layout.ts';
import { type Bytes, NO_RESULT, OP } from '../../wasm/binary.ts';
import type { FunctionBuilder } from '../../wasm/function.ts';
import {
  FIRST_CALL,
  FIRST_VECTOR_OPERATION,
  LOAD_SIZES,
  OWN_OPERATIONS,
  PLAIN_OPCODES,
  STORE_SIZES,
  VALUE_SIZE,
  VECTOR_OPCODES,
  vectorOperation,
} from './operations.ts';

/** How many immediates follow each opcode that is copied as it is, plus 1. The last immediate becomes the operand. */
const COPIED = new Uint8Array(256);
for (const [first, last] of PLAIN_OPCODES) COPIED.fill(1, first, last + 1);
for (const opcode of [OP.select, OP.drop, OP.return]) COPIED[opcode] = 1;
for (const opcode of [...LOAD_SIZES.keys(), ...STORE_SIZES.keys()]) COPIED[opcode] = 3;

interface OpenBlock {
  /** Where a branch to a loop goes. */
  readonly top: number | undefined;
  /** The operands that wait for the address of its end. */
  readonly exits: number[];
  /** The operand of the jump round an `if` that has met no `else`. */
  skip: number | undefined;
}

/** Turns the WebAssembly statements of an instruction into the interpreter's operations, in place in memory. */
export class Flattener {
  /** Where the next operation goes, as an index of `words`. */
  private out = 0;
  private code: Bytes = [];
  private at = 0;
  /** The upper half of the number that was read last. */
  private high = 0;
  private readonly words: Int32Array;
  private readonly open: OpenBlock[] = [];

  constructor(private readonly bytes: Uint8Array) {
    this.words = new Int32Array(bytes.buffer);
  }

  /**
   * Writes at the host address `start`, and returns the address after the last operation. Returns 0 if the code needs
   * something that the interpreter lacks.
   */
  flatten(code: Bytes, builder: FunctionBuilder, callable: number, start: number): number {
    this.out = start >>> 2;
    this.code = code;
    this.at = 0;
    this.open.length = 0;
    while (this.at < code.length) {
      const opcode = code[this.at++];
      const copied = COPIED[opcode];
      if (copied === 3) this.at++;
      if (copied) this.put(opcode, copied === 1 ? 0 : this.number(false));
      else if (!this.convert(opcode, builder, callable)) return 0;
    }
    this.put(OWN_OPERATIONS.nextInstruction, 0);
    return this.out << 2;
  }

  /** The same for an instruction that has been compiled. */
  callCompiled(target: number, start: number): number {
    this.out = start >>> 2;
    this.put(OWN_OPERATIONS.callCompiled, target);
    this.put(OWN_OPERATIONS.nextInstruction, 0);
    return this.out << 2;
  }

  /** Returns the index of the operand. */
  private put(operation: number, operand: number): number {
    this.words[this.out++] = operation;
    this.words[this.out] = operand;
    return this.out++;
  }

  /** Reads LEB128, and returns its lower half. */
  private number(isSigned: boolean): number {
    let low = 0;
    let high = 0;
    let shift = 0;
    let byte = 0;
    do {
      byte = this.code[this.at++];
      if (shift < 32) low |= (byte & 0x7f) << shift;
      if (shift >= 28) high |= shift === 28 ? (byte & 0x7f) >> 4 : (byte & 0x7f) << (shift - 32);
      shift += 7;
    } while (byte & 0x80);
    if (isSigned && byte & 0x40 && shift < 64) {
      if (shift < 32) low |= -1 << shift;
      high |= shift < 32 ? -1 : -1 << (shift - 32);
    }
    this.high = high;
    return low;
  }

  private convert(opcode: number, builder: FunctionBuilder, callable: number): boolean {
    switch (opcode) {
      case OP.localGet:
      case OP.localSet: {
        const index = this.number(false);
        const forVectors = opcode === OP.localGet ? OWN_OPERATIONS.getVector : OWN_OPERATIONS.setVector;
        this.put(builder.typeOfLocal(index) === 'v128' ? forVectors : opcode, INTERPRETER_LOCALS + index * VALUE_SIZE);
        return index * VALUE_SIZE < INTERPRETER_LOCALS_SIZE;
      }
      case OP.i32Const:
      case OP.i64Const: {
        const low = this.number(true);
        this.put(OP.i64Const, low);
        if (this.high !== low >> 31) this.put(OWN_OPERATIONS.setHighHalf, this.high);
        return true;
      }
      case OP.call: {
        const index = this.number(false);
        this.put(FIRST_CALL + index, 0);
        return index < callable;
      }
      case OP.simdPrefix:
        return this.convertVector(this.number(false));
      default:
        return this.convertControl(opcode);
    }
  }

  private convertVector(opcode: number): boolean {
    const operation = vectorOperation(opcode);
    if (operation < FIRST_VECTOR_OPERATION) return false;
    const { load, store, load32, load64, extract64, replace64, constant, shuffle } = VECTOR_OPCODES;
    const usesMemory = opcode === load || opcode === store || opcode === load32 || opcode === load64;
    if (usesMemory) this.at++;
    this.put(operation, usesMemory || opcode === extract64 || opcode === replace64 ? this.number(false) : 0);
    if (opcode === constant || opcode === shuffle) {
      for (let i = 0; i < 16; i++) this.bytes[4 * this.out + i] = this.code[this.at++];
      this.out += 4;
    }
    return true;
  }

  private convertControl(opcode: number): boolean {
    const { open, words } = this;
    switch (opcode) {
      case OP.block:
      case OP.loop:
      case OP.if: {
        const skip = opcode === OP.if ? this.put(OWN_OPERATIONS.jumpIfZero, 0) : undefined;
        open.push({ top: opcode === OP.loop ? this.out << 2 : undefined, exits: [], skip });
        return this.code[this.at++] === NO_RESULT;
      }
      case OP.else: {
        const block = open[open.length - 1];
        block.exits.push(this.put(OWN_OPERATIONS.jump, 0));
        words[block.skip as number] = this.out << 2;
        block.skip = undefined;
        return true;
      }
      case OP.end: {
        const { exits, skip } = open.pop() as OpenBlock;
        for (const exit of exits) words[exit] = this.out << 2;
        if (skip !== undefined) words[skip] = this.out << 2;
        return true;
      }
      case OP.br:
      case OP.brIf: {
        const { top, exits } = open[open.length - 1 - this.number(false)];
        const operand = this.put(opcode === OP.br ? OWN_OPERATIONS.jump : OWN_OPERATIONS.jumpUnlessZero, top ?? 0);
        if (top === undefined) exits.push(operand);
        return true;
      }
      default:
        return false;
    }
  }
}
