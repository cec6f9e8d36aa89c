import { RIP } from '../../cpu/slots.ts';
import { ENTRY_RECORD, INTERPRETER_LOCALS, INTERPRETER_STACK } from '../../memory/layout.ts';
import { OP } from '../../wasm/binary.ts';
import { FunctionBuilder, type Signature } from '../../wasm/function.ts';
import { ADDRESS_ZERO, load, loadInteger, loadVector } from '../../wasm/loads.ts';
import { i8x16, v128 } from '../../wasm/simd.ts';
import { type I32, i32, select, type V128, VALUE_CLASSES, Value } from '../../wasm/values.ts';
import {
  FIRST_CALL,
  LOAD_SIZES,
  OPERATION_SIZE,
  OWN_OPERATIONS,
  PLAIN_OPCODES,
  STORE_SIZES,
  VALUE_SIZE,
  VECTOR_OPCODES,
  vectorOperation,
} from './operations.ts';

/** A function that careful code may call, and the opcode with which the interpreter calls it. */
export interface Callable {
  readonly signature: Signature;
  readonly call: readonly number[];
}

/**
 * Builds the function that runs careful code from the record that it is given. Compiling a module costs as much as
 * interpreting thousands of instructions, and most code never runs that often. `begin` starts an instruction, and is true
 * if the budget is used up.
 */
export function buildInterpreter(
  callables: readonly Callable[],
  begin: (record: I32) => I32,
  callTarget: (target: I32, argument: I32) => I32,
): FunctionBuilder {
  const code = new FunctionBuilder({ parameters: ['i32'] });
  const record = code.parameter(0, 'i32');
  const next = code.local('i32');
  const operand = code.local('i32');
  /** Just past the top of the stack. The values that an operation has taken lie from here up. */
  const stack = code.local('i32');
  const cases = new Map<number, () => void>();

  const take = (count: number): void => code.assign(stack, stack.value.sub(count * VALUE_SIZE));
  const taken = <T extends keyof typeof VALUE_CLASSES>(type: T, position = 0) =>
    load(type, stack.value, position * VALUE_SIZE);
  const address = (): I32 => taken('i32').add(operand.value);
  const jump = (): void => code.assign(next, operand.value);
  const define = (operation: number, takes: number, body: () => unknown): void => {
    cases.set(operation, () => {
      if (takes) take(takes);
      const result = body();
      if (!(result instanceof Value)) return;
      // Whole 8-byte stores spare the wider loads that follow a stall.
      code.store(stack.value, 0, result.type === 'i32' ? (result as I32).toI64() : result);
      take(-1);
    });
  };
  const defineVector = (name: keyof typeof VECTOR_OPCODES, takes: number, body: () => unknown): void =>
    define(vectorOperation(VECTOR_OPCODES[name]), takes, body);
  const inlineVector = (): V128 => {
    const vector = code.keep(load('v128', next.value));
    code.assign(next, next.value.add(16));
    return vector;
  };

  for (const [first, last, types, result] of PLAIN_OPCODES) {
    const operands = types.map((type, position) => taken(type, position));
    for (let opcode = first; opcode <= last; opcode++)
      define(opcode, types.length, () => new VALUE_CLASSES[result]([opcode], operands));
  }
  for (const [opcode, size] of LOAD_SIZES) define(opcode, 1, () => loadInteger(size, address()));
  for (const [opcode, size] of STORE_SIZES)
    define(opcode, 2, () => code.storeInteger(size, address(), 0, taken('i64', 1)));
  for (const [
    index,
    {
      signature: { parameters, result },
      call,
    },
  ] of callables.entries()) {
    const values = parameters.map((type, position) => taken(type, position));
    define(FIRST_CALL + index, values.length, () =>
      result ? new VALUE_CLASSES[result](call, values) : code.statement(call, ...values),
    );
  }

  define(OP.i64Const, 0, () => operand.value.toI64Signed());
  define(OWN_OPERATIONS.setHighHalf, 1, () => taken('i32').toI64().or(operand.value.toI64().shl(32)));
  define(OP.localGet, 0, () => load('i64', operand.value));
  define(OP.localSet, 1, () => code.store(operand.value, 0, taken('i64')));
  define(OWN_OPERATIONS.getVector, 0, () => load('v128', operand.value));
  define(OWN_OPERATIONS.setVector, 1, () => code.store(operand.value, 0, taken('v128')));
  define(OP.select, 3, () => select(taken('i32', 2), taken('v128'), taken('v128', 1)));
  define(OP.drop, 1, () => {});
  define(OP.return, 0, () => code.return());
  const startInstruction = (): void => {
    code.when(begin(record.value), () => code.return());
    // Flattened code reads it as its parameter.
    code.store(ADDRESS_ZERO, INTERPRETER_LOCALS, record.value.toI64());
    code.assign(next, load('i32', record.value, ENTRY_RECORD.flatCode));
  };
  define(OWN_OPERATIONS.nextInstruction, 0, () => {
    code.when(load('i32', record.value, ENTRY_RECORD.endsRun), () => {
      code.store(ADDRESS_ZERO, RIP.offset, load('i64', record.value, ENTRY_RECORD.next));
      code.return();
    });
    code.assign(record, record.value.add(ENTRY_RECORD.SIZE));
    startInstruction();
  });
  define(OWN_OPERATIONS.callCompiled, 0, () =>
    code.when(callTarget(operand.value, record.value).isZero(), () => code.return()),
  );
  define(OWN_OPERATIONS.jump, 0, jump);
  define(OWN_OPERATIONS.jumpIfZero, 1, () => code.when(taken('i32').isZero(), jump));
  define(OWN_OPERATIONS.jumpUnlessZero, 1, () => code.when(taken('i32'), jump));

  const [a, b] = [taken('v128'), taken('v128', 1)];
  const lane = stack.value.add(operand.value.shl(3));
  defineVector('load', 1, () => loadVector(16, address()));
  defineVector('load32', 1, () => loadVector(4, address()));
  defineVector('load64', 1, () => loadVector(8, address()));
  defineVector('store', 2, () => code.store(address(), 0, b));
  defineVector('constant', 0, inlineVector);
  defineVector('shuffle', 2, () => {
    const picks = inlineVector();
    return v128.or(i8x16.swizzle(a, picks), i8x16.swizzle(b, v128.xor(picks, v128.repeat(1, 16))));
  });
  defineVector('extract64', 1, () => load('i64', lane));
  defineVector('replace64', 2, () => {
    code.store(lane, 0, taken('i64', 1));
    return a;
  });
  for (const name of ['and', 'or', 'xor'] as const) defineVector(name, 2, () => v128[name](a, b));
  defineVector('equalBytes', 2, () => i8x16.eq(a, b));
  defineVector('byteMask', 1, () => i8x16.bitmask(a));

  code.assign(stack, i32(INTERPRETER_STACK));
  startInstruction();
  code.loop((again) => {
    const unknown = code.open('block');
    const labels = [...cases].map(() => code.open('block')).reverse();
    const table = new Array(Math.max(...cases.keys()) + 2).fill(unknown);
    for (const [position, operation] of [...cases.keys()].entries()) table[operation] = labels[position];
    const operation = code.keep(load('i32', next.value));
    code.assign(operand, load('i32', next.value, 4));
    code.assign(next, next.value.add(OPERATION_SIZE));
    code.branchTable(operation, table);
    for (const body of cases.values()) {
      code.close();
      body();
      code.branch(again);
    }
    code.close();
    code.statement([OP.unreachable]);
  });
  return code;
}
