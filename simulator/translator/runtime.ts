import { RFLAGS, STATUS_FLAGS } from '../../isa/flags.ts';
import { CS } from '../../isa/registers.ts';
import { RIP, SEGMENT } from '../cpu/slots.ts';
import {
  ACCESS_SITE,
  BAILED,
  BOUNCE_BUFFER,
  BUDGET,
  CACHED_ENTRY,
  ENTRY_CACHE,
  ENTRY_CACHE_SETS,
  ENTRY_RECORD,
  LABEL_BITS,
  MAX_MODULES,
  SITE_STATE,
} from '../memory/layout.ts';
import { OP } from '../wasm/binary.ts';
import { FunctionBuilder, type Signature } from '../wasm/function.ts';
import { ADDRESS_ZERO, load } from '../wasm/loads.ts';
import { encodeModule } from '../wasm/module.ts';
import { I32, i32, select } from '../wasm/values.ts';
import type { Context } from './context.ts';
import { anyFlag } from './flag-formulas.ts';
import { buildInterpreter } from './interpreter/interpret.ts';
import { hitsCode, isOutsideWindow, lookUpTlb, tlbTableFor } from './memory-access.ts';
import { buildStringRun, STRING_RUN_SIGNATURE } from './string-runs.ts';

// The one module that lives as long as the machine: the dispatcher, and the functions that careful code calls. Only it
// imports JavaScript, because each module that does costs the engine a wrapper to compile.

/** A unit takes an entry label. Fast code returns 1 when it gives an instruction back. */
export const UNIT_SIGNATURE: Signature = { parameters: ['i32'], result: 'i32' };

/** A run with less budget than this, such as a step, does not make code hot. */
const SMALLEST_HOT_BUDGET = 400;

export const DISPATCH_RESULT = { OUT_OF_BUDGET: 0, MISS: 1, HOT: 2, OFTEN_INTERPRETED: 3, OFTEN_ENTERED: 4 } as const;

/** Careful code that is still interpreted this often after it has had its chance to become fast code gets compiled. */
const COMPILE_CAREFUL_AFTER = 500;
/** After this many times the heat threshold, the passages through the dispatcher have cost as much as a larger region would. */
const REGROW_FACTOR = 500;

/** The low bits of an access word hold the size. */
export const ACCESS = { SIZE: 0xff, WRITE: 1 << 8, USER: 1 << 9, STACK: 1 << 10, SLOW: 1 << 11 } as const;

const POINTER_SIGNATURE: Signature = { parameters: ['i64', 'i32'], result: 'i32' };
const HELPER_SIGNATURE: Signature = { parameters: ['i32'] };

/** What careful code imports, in this order. Fast code may import the first. */
export const RUNTIME_FUNCTIONS = [
  { name: 'stringRun', signature: STRING_RUN_SIGNATURE },
  { name: 'begin', signature: { parameters: ['i64'], result: 'i32' } },
  { name: 'pointer', signature: { parameters: ['i64', 'i32', 'i32'], result: 'i32' } },
  { name: 'statusFlags', signature: { parameters: [], result: 'i32' } },
  { name: 'helper', signature: HELPER_SIGNATURE },
  { name: 'noteTarget', signature: HELPER_SIGNATURE },
] as const satisfies ReadonlyArray<{ name: string; signature: Signature }>;

export type RuntimeFunction = (typeof RUNTIME_FUNCTIONS)[number]['name'];

export const importIndex = (name: RuntimeFunction): number =>
  RUNTIME_FUNCTIONS.findIndex((entry) => entry.name === name);
const builderFor = (name: RuntimeFunction): FunctionBuilder =>
  new FunctionBuilder(RUNTIME_FUNCTIONS[importIndex(name)].signature);

export interface RuntimeImports {
  slowPointer(linear: bigint, access: number): number;
  runHelper(id: number): void;
  missedWindow(site: number): void;
  /** RIP holds the target of the indirect branch with this record. */
  noteTarget(record: number): void;
}

const IMPORTS = [
  { name: 'slowPointer', signature: POINTER_SIGNATURE },
  { name: 'runHelper', signature: HELPER_SIGNATURE },
  { name: 'missedWindow', signature: HELPER_SIGNATURE },
  { name: 'noteTarget', signature: HELPER_SIGNATURE },
];
const SLOW_POINTER = [OP.call, 0];
const RUN_HELPER = [OP.call, 1];
const MISSED_WINDOW = [OP.call, 2];
const NOTE_TARGET = [OP.call, 3];

const FUNCTIONS = {
  stringRun: buildStringRun,
  begin,
  locate,
  pointer,
  statusFlags,
  helper,
  noteTarget,
  interpret,
  callUnit,
  enter,
  dispatch,
};
const indexOf = (name: keyof typeof FUNCTIONS): number => IMPORTS.length + Object.keys(FUNCTIONS).indexOf(name);

const budget = load('i32', ADDRESS_ZERO, BUDGET);

const field = (record: I32, name: keyof typeof ENTRY_RECORD): I32 => load('i32', record, ENTRY_RECORD[name]);

/** An indirect call names its type by index, which here is that of a function with the same signature. */
const callTarget = (target: I32, argument = target.and((1 << LABEL_BITS) - 1)): I32 =>
  new I32([OP.callIndirect, indexOf('callUnit'), 0], [argument, target.shrU(LABEL_BITS)]);

function callUnit(): FunctionBuilder {
  const code = new FunctionBuilder(UNIT_SIGNATURE);
  code.return(callTarget(code.parameter(0, 'i32').value));
  return code;
}

function interpret(): FunctionBuilder {
  return buildInterpreter(
    RUNTIME_FUNCTIONS.map(({ name, signature }) => ({ signature, call: [OP.call, indexOf(name)] })),
    (record) => new I32([OP.call, indexOf('begin')], [load('i64', record, ENTRY_RECORD.address)]),
    callTarget,
  );
}

/** Runs the careful code of the entry whose record it is given. */
function enter(): FunctionBuilder {
  const code = new FunctionBuilder({ parameters: ['i32'] });
  const record = code.parameter(0, 'i32').value;
  code.when(
    field(record, 'careful'),
    () => code.statement([OP.call, indexOf('callUnit'), OP.drop], field(record, 'careful')),
    () => code.statement([OP.call, indexOf('interpret')], record),
  );
  return code;
}

/** Starts an instruction of careful code, or returns 1 if the budget is used up. */
function begin(): FunctionBuilder {
  const code = builderFor('begin');
  code.store(ADDRESS_ZERO, RIP.offset, code.parameter(0, 'i64').value);
  code.when(budget.leS(0), () => code.return(i32(1)));
  code.store(ADDRESS_ZERO, BUDGET, budget.sub(1));
  code.return(i32(0));
  return code;
}

function locate(): FunctionBuilder {
  const code = new FunctionBuilder(POINTER_SIGNATURE);
  const linear = code.parameter(0, 'i64').value;
  const access = code.parameter(1, 'i32').value;
  const size = code.keep(access.and(ACCESS.SIZE).toI64());
  const isWrite = access.and(ACCESS.WRITE);
  const table = code.keep(tlbTableFor(access.and(ACCESS.USER), isWrite));
  const slow = code.open('block');
  const first = lookUpTlb(code, table, linear, 1);
  const last = lookUpTlb(code, table, code.keep(linear.add(size).sub(1)), 1);
  const host = code.keep(first.host);
  // An operand may run into the next page, if that follows on in RAM.
  const isSplit = last.host.sub(host).add(1).ne(size.toI32());
  code.branchIf(access.and(ACCESS.SLOW).or(first.misses).or(last.misses).or(isSplit), slow);
  code.when(isWrite, () => code.branchIf(hitsCode(host, size), slow));
  code.return(host);
  code.close();
  code.return(new I32(SLOW_POINTER, [linear, access]));
  return code;
}

/** Takes a linear address, an access word and the access site, where it notes what fast code needs to choose a window. */
function pointer(): FunctionBuilder {
  const code = builderFor('pointer');
  const linear = code.parameter(0, 'i64').value;
  const site = code.parameter(2, 'i32').value;
  const host = code.keep(new I32([OP.call, indexOf('locate')], [linear, code.parameter(1, 'i32').value]));
  const state = code.keep(load('i32', site, ACCESS_SITE.state));
  code.when(state.gtU(SITE_STATE.SCATTERED), () => {
    code.store(site, ACCESS_SITE.linear, linear);
    code.when(isOutsideWindow(state, linear), () => code.statement(MISSED_WINDOW, site));
  });
  code.when(state.ltU(SITE_STATE.SCATTERED).and(host.ne(BOUNCE_BUFFER)), () => {
    const addend = host.sub(linear.toI32());
    const hasMoved = state.eq(SITE_STATE.STEADY).and(addend.ne(load('i32', site, ACCESS_SITE.addend)));
    code.store(site, ACCESS_SITE.state, select(hasMoved, i32(SITE_STATE.SCATTERED), i32(SITE_STATE.STEADY)));
    code.store(site, ACCESS_SITE.linear, linear);
    code.store(site, ACCESS_SITE.addend, addend);
  });
  code.return(host);
  return code;
}

function statusFlags(): FunctionBuilder {
  const code = builderFor('statusFlags');
  const flags = STATUS_FLAGS.map((flag) =>
    anyFlag(flag, (slot) => load(slot.type, ADDRESS_ZERO, slot.offset)).mul(RFLAGS[flag]),
  );
  code.return(flags.reduce((all, flag) => all.or(flag)));
  return code;
}

function helper(): FunctionBuilder {
  const code = new FunctionBuilder(HELPER_SIGNATURE);
  code.statement(RUN_HELPER, code.parameter(0, 'i32').value);
  return code;
}

/** Takes the record of an indirect branch, and reports only a change of target. */
function noteTarget(): FunctionBuilder {
  const code = builderFor('noteTarget');
  const record = code.parameter(0, 'i32').value;
  const target = load('i64', ADDRESS_ZERO, RIP.offset);
  code.when(target.not().eq(load('i64', record, ENTRY_RECORD.lastTarget)), () => code.return());
  code.store(record, ENTRY_RECORD.lastTarget, target.not());
  code.statement(NOTE_TARGET, record);
  return code;
}

/** The first way of the set in the entry cache where an instruction belongs. `dispatch` computes the same. */
export function cachedEntryOffset(rip: bigint, { settingId, storedCodeBase }: Context): number {
  const linear = (Number(BigInt.asIntN(32, rip)) + storedCodeBase) | 0;
  return ENTRY_CACHE + ((linear + (linear >>> 13) + (settingId << 9)) & (ENTRY_CACHE_SETS - 1)) * 2 * CACHED_ENTRY.SIZE;
}

/** Runs unit after unit, for as long as the entry cache knows the way. Takes the setting's id, the heat threshold, and
 * the part of the budget that may be left over. */
function dispatch(): FunctionBuilder {
  const code = new FunctionBuilder({ parameters: ['i32', 'i32', 'i32'], result: 'i32' });
  const settingId = code.parameter(0, 'i32').value;
  const hotAt = code.parameter(1, 'i32').value;
  code.loop((again) => {
    code.when(budget.leS(code.parameter(2, 'i32').value), () => code.return(i32(DISPATCH_RESULT.OUT_OF_BUDGET)));
    const rip = code.keep(load('i64', ADDRESS_ZERO, RIP.offset));
    const codeBase = code.keep(load('i32', ADDRESS_ZERO, SEGMENT[CS].base.offset));
    const linear = code.keep(rip.toI32().add(codeBase));
    const hash = linear.add(linear.shrU(13)).add(settingId.shl(9));
    const entry = code.temporary(hash.and(ENTRY_CACHE_SETS - 1).mul(2 * CACHED_ENTRY.SIZE));
    const cached = (name: keyof typeof CACHED_ENTRY): I32 => load('i32', entry.value, ENTRY_CACHE + CACHED_ENTRY[name]);
    const isOtherRip = load('i64', entry.value, ENTRY_CACHE + CACHED_ENTRY.rip).ne(rip);
    const isOther = isOtherRip.or(cached('setting').xor(settingId)).or(cached('codeBase').xor(codeBase));
    code.when(isOther, () => {
      code.assign(entry, entry.value.add(CACHED_ENTRY.SIZE));
      code.when(isOther, () => code.return(i32(DISPATCH_RESULT.MISS)));
    });
    const record = code.keep(cached('record'));
    const count = (name: keyof typeof ENTRY_RECORD, threshold: I32, result: number): void => {
      code.store(record, ENTRY_RECORD[name], field(record, name).add(1));
      code.when(field(record, name).eq(threshold), () => code.return(i32(result)));
    };
    const runFast = (): void => {
      count('timesEnteredFast', hotAt.mul(REGROW_FACTOR), DISPATCH_RESULT.OFTEN_ENTERED);
      code.store(ADDRESS_ZERO, BAILED, callTarget(field(record, 'fast')));
      code.branch(again);
    };
    code.when(load('i32', ADDRESS_ZERO, BAILED).isZero(), () =>
      code.when(
        field(record, 'fast'),
        () => code.when(budget.geS(field(record, 'margin')), runFast),
        () => code.when(budget.geS(SMALLEST_HOT_BUDGET), () => count('heat', hotAt, DISPATCH_RESULT.HOT)),
      ),
    );
    code.when(field(record, 'careful').isZero(), () =>
      count('timesInterpreted', hotAt.add(COMPILE_CAREFUL_AFTER), DISPATCH_RESULT.OFTEN_INTERPRETED),
    );
    code.store(ADDRESS_ZERO, BAILED, i32(0));
    code.statement([OP.call, indexOf('enter')], record);
    code.branch(again);
  });
  code.statement([OP.unreachable]);
  return code;
}

let compiled: WebAssembly.Module | undefined;

interface RuntimeExports {
  enter(record: number): void;
  dispatch(settingId: number, hotAt: number, slack: number): number;
  statusFlags(): number;
}

export class Runtime {
  readonly exports: RuntimeExports;
  private readonly table = new WebAssembly.Table({ element: 'anyfunc', initial: MAX_MODULES });
  private readonly unitImports: WebAssembly.Imports;

  constructor(memory: WebAssembly.Memory, imports: RuntimeImports) {
    compiled ??= new WebAssembly.Module(
      encodeModule({
        imports: IMPORTS,
        importsTable: true,
        functions: Object.entries(FUNCTIONS).map(([exportAs, build]) => ({ exportAs, builder: build() })),
      }),
    );
    const { exports } = new WebAssembly.Instance(compiled, { env: { memory, table: this.table, ...imports } });
    this.exports = exports as unknown as RuntimeExports;
    this.unitImports = { env: { memory, ...exports } };
  }

  /** The table is all that keeps the module alive. */
  install(slot: number, module: Uint8Array<ArrayBuffer>): void {
    this.table.set(slot, new WebAssembly.Instance(new WebAssembly.Module(module), this.unitImports).exports.run);
  }

  uninstall(slot: number): void {
    this.table.set(slot, null);
  }
}
