import { CODE_BITMAP, PAGE_SHIFT, PAGE_SIZE, TLB_ENTRY, TLB_SIZE, tlbTable, WINDOW_ENTRY } from '../memory/layout.ts';
import type { FunctionBuilder } from '../wasm/function.ts';
import { load } from '../wasm/loads.ts';
import { type I32, type I64, i32, i64, select } from '../wasm/values.ts';

// The generated side of memory/tlb.ts and memory/windows.ts. Fast code inlines it; careful code calls the runtime's copy.

export interface TlbLookup {
  /** True when the page is not cached, or the access runs into the next page. */
  readonly misses: I32;
  readonly host: I32;
}

export function tlbTableFor(isUser: I32, isWrite: I32): I32 {
  const tableOf = (user: boolean): I32 => select(isWrite, i32(tlbTable(user, true)), i32(tlbTable(user, false)));
  return select(isUser, tableOf(true), tableOf(false));
}

export function lookUpTlb(code: FunctionBuilder, table: number | I32, linear: I64, size: I64 | number): TlbLookup {
  const entryMask = (TLB_SIZE - 1) << TLB_ENTRY.SIZE_SHIFT;
  const index = linear
    .toI32()
    .shrU(PAGE_SHIFT - TLB_ENTRY.SIZE_SHIFT)
    .and(entryMask);
  const [entry, base] = typeof table === 'number' ? [code.keep(index), table] : [code.keep(index.add(table)), 0];
  const lastStart = typeof size === 'number' ? PAGE_SIZE - size : i64(PAGE_SIZE).sub(size);
  return {
    misses: linear.sub(load('i64', entry, base + TLB_ENTRY.page)).gtU(lastStart),
    host: linear.toI32().add(load('i32', entry, base + TLB_ENTRY.addend)),
  };
}

export function isOutsideWindow(entry: I32, linear: I64): I32 {
  return linear.sub(load('i64', entry, WINDOW_ENTRY.first)).geU(load('i64', entry, WINDOW_ENTRY.span));
}

/** Whether a store of at most 32 bytes would hit translated code. */
export function hitsCode(host: I32, size: I64 | number): I32 {
  const mask = typeof size === 'number' ? 2 ** size - 1 : i64(1).shl(size).sub(1);
  return load('i64', host.shrU(3), CODE_BITMAP).shrU(host.and(7).toI64()).and(mask).ne(0);
}
