import { STATE_SIZE } from '../cpu/slots.ts';

// The map of the one WebAssembly memory. A "host address" is an offset in it. Pages that are never touched cost nothing,
// so the tables are sized for the largest guest.

export const PAGE_SHIFT = 12;
export const PAGE_SIZE = 1 << PAGE_SHIFT;
export const PAGE_MASK = PAGE_SIZE - 1;

export const MAX_RAM = 1 << 30;

let end = STATE_SIZE;
function reserve(size: number): number {
  const start = end;
  end += Math.ceil(size / 64) * 64;
  return start;
}

/** i32: how many more instructions generated code may start. */
export const BUDGET = reserve(4);
/** i32: set when fast code has given an instruction back, so that careful code runs it. */
export const BAILED = reserve(4);

/** Arguments and results of helpers, 16 bytes each. */
export const HELPER_VALUE_SIZE = 16;
export const HELPER_VALUES = reserve(16 * HELPER_VALUE_SIZE);

/** Stands in for an operand that is not one run of RAM: split over two pages that lie apart, in ROM, or where there is no memory. */
export const BOUNCE_BUFFER = reserve(64);

export const MAX_WINDOWS = 256;
/** An address passes if it is less than `span` past `first`. Both are i64. */
export const WINDOW_ENTRY = { first: 0, span: 8, SIZE: 16 } as const;
export const WINDOWS = reserve(MAX_WINDOWS * WINDOW_ENTRY.SIZE);

export const INTERPRETER_LOCALS_SIZE = 8192;
export const INTERPRETER_LOCALS = reserve(INTERPRETER_LOCALS_SIZE);
export const INTERPRETER_STACK = reserve(8192);

/** Careful code as the interpreter runs it. */
export const FLAT_CODE_SIZE = 64 << 20;
export const FLAT_CODE = reserve(FLAT_CODE_SIZE);

export const MAX_MODULES = 4096;
/** A target is a module's table slot, shifted by this, plus one of its entry labels. */
export const LABEL_BITS = 10;

/** What careful code notes about the last address that an instruction has used, and about those before it. */
export const ACCESS_SITE = { linear: 0, addend: 8, state: 12, SIZE: 16 } as const;
/** Any other state is the host address of the site's window. */
export const SITE_STATE = { UNSEEN: 0, STEADY: 1, SCATTERED: 2 } as const;

/** One for each translated instruction. Those of a run of careful code follow each other. */
export const ENTRY_RECORD = {
  /** i32: the targets of its compiled code, or 0. */
  fast: 0,
  careful: 4,
  /** The budget that its fast code needs: the size of the region, for no path is longer between two checks. */
  margin: 8,
  /** How often the dispatcher would have entered fast code here. */
  heat: 12,
  timesInterpreted: 16,
  timesEnteredFast: 20,
  /** i64: its offset in the code segment, and that of the next instruction. */
  address: 24,
  next: 32,
  /** i64: its immediate or branch target, and its displacement. */
  value: 40,
  displacement: 48,
  /** Six u16: the offsets of the slots of its registers. */
  registers: 56,
  /** i32 */
  endsRun: 68,
  flatCode: 72,
  /** i64: the complement of where its indirect branch last went, so that 0 is no likely address. */
  lastTarget: 80,
  /** One for its reads, and one for its writes. */
  sites: 88,
  SIZE: 88 + 2 * ACCESS_SITE.SIZE,
} as const;
export const MAX_RECORDS = 400_000;
export const RECORDS_SIZE = MAX_RECORDS * ENTRY_RECORD.SIZE;
export const RECORDS = reserve(RECORDS_SIZE);

/** Each of its sets has two ways, so that two hot addresses with one hash do not keep evicting each other. */
export const ENTRY_CACHE_SETS = 1 << 13;
export const CACHED_ENTRY = { rip: 0, setting: 8, codeBase: 12, record: 16, SIZE: 32 } as const;
export const ENTRY_CACHE = reserve(ENTRY_CACHE_SETS * 2 * CACHED_ENTRY.SIZE);

/** i32: a return that leaves fewer frames than this stops the machine. */
export const STOP_BELOW_DEPTH = reserve(4);
export const MAX_CALL_DEPTH = (1 << 20) - 1;
export const CALL_FRAME = { stackPointer: 0, site: 8, details: 16, SIZE: 24 } as const;
/** Frame 0 is a sentinel, so a frame's index is the depth that it makes. */
export const CALL_FRAMES = reserve((MAX_CALL_DEPTH + 1) * CALL_FRAME.SIZE);

export const TLB_SIZE = 1 << 18;
/** `page` is the linear address of the page; adding `addend` to the low half of a linear address gives the host address. */
export const TLB_ENTRY = { page: 0, addend: 8, SIZE_SHIFT: 4 } as const;
const TLBS = [0, 1, 2, 3].map(() => reserve(TLB_SIZE << TLB_ENTRY.SIZE_SHIFT));
export const tlbTable = (isUser: boolean, isWrite: boolean): number => TLBS[(isUser ? 2 : 0) + (isWrite ? 1 : 0)];

/** A bit for each byte of RAM, and room to load a whole word at the last. */
const CODE_BITS = reserve(MAX_RAM / 8 + 8);

/** The host address of physical address 0. */
export const RAM = Math.ceil(end / 0x10000) * 0x10000;

/** The bit for a host address in RAM, counted from here, is set where translated code lies. */
export const CODE_BITMAP = CODE_BITS - RAM / 8;
