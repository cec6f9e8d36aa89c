import { SS } from '../../../isa/registers.ts';
import { CALL_DEPTH, frameDetails } from '../../cpu/call-stack.ts';
import { SEGMENT } from '../../cpu/slots.ts';
import { CALL_FRAME, CALL_FRAMES, MAX_CALL_DEPTH, STOP_BELOW_DEPTH } from '../../memory/layout.ts';
import { linearAddress } from '../../translator/context.ts';
import type { Translation } from '../../translator/translation.ts';
import { ADDRESS_ZERO, load } from '../../wasm/loads.ts';
import { type I32, type I64, i64 } from '../../wasm/values.ts';

// The generated side of cpu/call-stack.ts.

function linearStackPointer(t: Translation, distance: number): I64 {
  const offset = t.stackOffset(distance);
  return t.keep(t.context.mode === 'long' ? offset : offset.add(t.get(SEGMENT[SS].base)).truncate(32));
}

/**
 * Drops the frames at or below `stackPointer`. That is usually `expected` of them, which then takes no loop. A call at the
 * greatest depth drops one too, and takes its place.
 */
function depthAbove(t: Translation, stackPointer: I64, expected: 0 | 1): I32 {
  const { code } = t;
  const depth = code.temporary(t.get(CALL_DEPTH));
  const saved = load('i64', depth.value.mul(CALL_FRAME.SIZE), CALL_FRAMES + CALL_FRAME.stackPointer);
  const isBelow = saved.ltU(stackPointer.add(1));
  const drop = (): void => code.assign(depth, depth.value.sub(1));
  code.when(expected ? isBelow : depth.value.eq(MAX_CALL_DEPTH), drop);
  code.when(isBelow, () =>
    code.loop((again) => {
      drop();
      code.branchIf(isBelow, again);
    }),
  );
  return depth.value;
}

/** Comes after the return address has been pushed. */
export function trackCall(t: Translation): void {
  const { context, instruction } = t;
  if (!context.tracksCalls) return;
  const stackPointer = linearStackPointer(t, 0);
  const depth = t.keep(depthAbove(t, stackPointer, 0).add(1));
  const frame = t.keep(depth.mul(CALL_FRAME.SIZE));
  t.code.store(frame, CALL_FRAMES + CALL_FRAME.stackPointer, stackPointer);
  t.code.store(frame, CALL_FRAMES + CALL_FRAME.site, i64(linearAddress(context, instruction.address)));
  t.code.store(frame, CALL_FRAMES + CALL_FRAME.details, i64(frameDetails(instruction.length, context.codeBase)));
  t.set(CALL_DEPTH, depth);
}

/** Comes before the return address is popped. */
export function trackReturn(t: Translation): void {
  if (!t.context.tracksCalls) return;
  const depth = depthAbove(t, linearStackPointer(t, 0), 1);
  const isWatched = depth.ltS(load('i32', ADDRESS_ZERO, STOP_BELOW_DEPTH));
  t.rarely(isWatched, () => t.call((cpu) => cpu.stopAfterInstruction({ kind: 'requested' })));
  t.set(CALL_DEPTH, depth);
}
