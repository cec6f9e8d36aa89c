import { ENCODED_IMMEDIATE_SIZES } from '../../isa/forms.ts';
import type { Run } from '../memory/mmu.ts';
import type { Fetched } from './unit.ts';

/** A program that is loaded over another writes each byte once or twice. One that patches itself goes on. */
const PATCHED_AFTER = 3;
const LONGEST_PATCH = 8;

/** The semantics of these take their immediate as a value, and decide nothing by it. */
const TAKES_ANY_IMMEDIATE = /^(mov|add|adc|sub|sbb|and|or|xor|cmp|test|imul|push)$/;

/** Remembers which bytes of code the program keeps writing, so that it does not pay for a translation each time. */
export class PatchedCode {
  private readonly writes = new Map<number, number>();

  noteWrite(host: number, size: number): void {
    if (size > LONGEST_PATCH) return;
    for (let at = host; at < host + size; at++) this.writes.set(at, (this.writes.get(at) ?? 0) + 1);
  }

  clear(): void {
    this.writes.clear();
  }

  private isRunPatched({ host, size }: Run): boolean {
    for (let at = host; at < host + size; at++) {
      if ((this.writes.get(at) ?? 0) >= PATCHED_AFTER) return true;
    }
    return false;
  }

  /** Whether its translation is likely to be thrown away soon. */
  isPatched({ runs }: Fetched): boolean {
    return this.writes.size > 0 && runs.some(this.isRunPatched, this);
  }

  /** Takes a patched immediate out of the bytes that the translation depends on. */
  adapt(fetched: Fetched): Fetched {
    const { form } = fetched.instruction;
    const size = this.writes.size > 0 && ENCODED_IMMEDIATE_SIZES[form.operands[form.operands.length - 1]];
    if (!size || fetched.runs.length > 1 || !TAKES_ANY_IMMEDIATE.test(form.mnemonic)) return fetched;
    const [whole] = fetched.runs;
    const rest = { host: whole.host, size: whole.size - size };
    const liveImmediate = { host: rest.host + rest.size, size };
    return this.isRunPatched(liveImmediate) ? { ...fetched, runs: [rest], liveImmediate } : fetched;
  }
}
