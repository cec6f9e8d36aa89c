import { isAtLeast } from '../../isa/cpu-models.ts';
import { type Instruction, MAX_INSTRUCTION_LENGTH } from '../../isa/decode.ts';
import { codeLimit } from '../../isa/exceptions/memory.ts';
import { instructionTooLong, invalidOpcode } from '../../isa/exceptions/operation.ts';
import { decodeFor } from '../../isa/older-meanings.ts';
import type { Cpu } from '../cpu/cpu.ts';
import { Fault } from '../cpu/fault.ts';
import { PAGE_MASK, PAGE_SIZE } from '../memory/layout.ts';
import { pageOffset, type Run } from '../memory/mmu.ts';
import { type Context, linearAddress } from './context.ts';
import type { Fetched } from './unit.ts';

/** How many bytes from `address` on the code segment allows, up to the longest instruction. */
function roomInSegment({ mode, codeLimit: limit }: Context, address: bigint): number {
  if (mode === 'long') return MAX_INSTRUCTION_LENGTH;
  return Math.max(0, Math.min(MAX_INSTRUCTION_LENGTH, limit + 1 - Number(address)));
}

function asFetched(context: Context, instruction: Instruction, runs: readonly Run[]): Fetched {
  const { address, length } = instruction;
  // From the 386 on, 16-bit code runs past offset 0xFFFF into the segment limit, where it used to wrap round.
  const width = context.bitness === 16 && isAtLeast(context.model, '386') ? 32 : context.bitness;
  const next = BigInt.asUintN(width, address + BigInt(length));
  return { instruction, address, next, linear: linearAddress(context, address), runs, liveImmediate: undefined };
}

/** The host address of the code at `address`, or 0 where there is no memory. It faults as a fetch does. */
export function locateCode(cpu: Cpu, context: Context, address: bigint): number {
  if (roomInSegment(context, address) === 0) throw new Fault(codeLimit, { offset: address, limit: context.codeLimit });
  return cpu.mmu.locateCode(linearAddress(context, address));
}

/** One for each length, because making an array takes as long as decoding. */
const BUFFERS = Array.from({ length: MAX_INSTRUCTION_LENGTH + 1 }, (_, length) => new Uint8Array(length));

/** Gives nothing unless a valid instruction starts at `host` and ends in its page. */
function fetchInPage({ memory }: Cpu, context: Context, address: bigint, host: number): Fetched | undefined {
  const bytes = BUFFERS[Math.min(roomInSegment(context, address), PAGE_SIZE - (host & PAGE_MASK))];
  for (let i = 0; i < bytes.length; i++) bytes[i] = memory.bytes[host + i];
  const instruction = decodeFor(context, bytes, address);
  if (typeof instruction !== 'object') return undefined;
  return asFetched(context, instruction, [{ host, size: instruction.length }]);
}

/** Fetches an instruction that is about to run. It touches a second page only if the instruction needs it. */
export function fetchNow(cpu: Cpu, context: Context, address: bigint, firstHost: number): Fetched {
  const whole = firstHost && fetchInPage(cpu, context, address, firstHost);
  if (whole) return whole;
  const bytes = new Uint8Array(MAX_INSTRUCTION_LENGTH);
  const runs = [];
  for (let have = 0; ; ) {
    const at = address + BigInt(have);
    const host = have === 0 ? firstHost : locateCode(cpu, context, at);
    if (!host) throw new Fault(invalidOpcode, { bytes: 'ff ff, which is how absent memory reads,' });
    const size = Math.min(roomInSegment(context, address) - have, PAGE_SIZE - pageOffset(linearAddress(context, at)));
    bytes.set(cpu.memory.bytes.subarray(host, host + size), have);
    const instruction = decodeFor(context, bytes.subarray(0, have + size), address);
    if (typeof instruction === 'object') {
      runs.push({ host, size: instruction.length - have });
      return asFetched(context, instruction, runs);
    }
    if (instruction === 'too-long') throw new Fault(instructionTooLong, {});
    have += size;
    if (instruction === 'invalid') {
      const shown = Array.from(bytes.subarray(0, Math.min(have, 4)), (byte) => byte.toString(16).padStart(2, '0'));
      throw new Fault(invalidOpcode, { bytes: shown.join(' ') });
    }
    runs.push({ host, size });
  }
}

/** Fetches the next instruction, which may never run. So it raises nothing, and keeps to the page. */
export function fetchFollowing(
  cpu: Cpu,
  context: Context,
  { instruction, next: address, runs }: Fetched,
): Fetched | undefined {
  const isInPage = (runs[0].host & PAGE_MASK) + instruction.length < PAGE_SIZE && address > instruction.address;
  return isInPage ? fetchInPage(cpu, context, address, runs[0].host + instruction.length) : undefined;
}
