import type { CpuModel } from '../../isa/cpu-models.ts';
import type { Bitness } from '../../isa/modes.ts';
import type { FinishedEncoding } from '../instructions/statements.ts';
import { detached } from '../source/source-text.ts';
import { classify } from './keywords.ts';
import type { State } from './state.ts';
import type { Token } from './tokens.ts';

const MAX_LINES = 200_000;

interface KnownLine extends FinishedEncoding {
  readonly bitness: Bitness;
  readonly cpu: CpuModel | undefined;
  readonly isRelativeByDefault: boolean;
}

/** It outlives one assembly, since an editor sends much the same text again and again. */
const known = new Map<string, KnownLine>();

const FINGERPRINTS = 2 ** 21;
/** A bit for each line that has been met, by a hash. Many lines never come again, and are not worth keeping. */
const met = new Uint8Array(FINGERPRINTS / 8);
let metCount = 0;

/** Sometimes it says so of a new line too. */
function wasMetBefore(text: string, end: number): boolean {
  let hash = 0;
  for (let i = 0; i < end; i++) hash = (Math.imul(hash, 1021) + text.charCodeAt(i)) & (FINGERPRINTS - 1);
  const bit = 1 << (hash & 7);
  if (met[hash >> 3] & bit) return true;
  if (++metCount % MAX_LINES === 0) met.fill(0);
  met[hash >> 3] |= bit;
  return false;
}

/** The line without its comment, if that has been met before. */
function repeatedCode(text: string): string | undefined {
  const comment = text.indexOf(';');
  const end = comment < 0 ? text.length : comment;
  return wasMetBefore(text, end) ? text.slice(0, end) : undefined;
}

/** A longer number may not fit in 64 bits, and its warning has to be given each time. */
const MAX_NUMBER_LENGTH = 18;

/** Past the first word, a mnemonic or a prefix may be the name of a symbol. */
function isSelfContained(token: Token, position: number): boolean {
  const { register, size, mnemonic } = classify(token);
  if (token.kind === 'word')
    return position === 0 ? mnemonic !== undefined : register !== undefined || size !== undefined;
  return token.kind === 'number' ? token.text.length <= MAX_NUMBER_LENGTH : token.kind === 'symbol';
}

/** Lines made of keywords and numbers only, such as `xor eax, eax`, which need to be read just once. */
export class KnownLines {
  /** The line that was last offered, without its comment, if it is worth learning. */
  private code: string | undefined = undefined;

  constructor(private readonly state: State) {}

  /**
   * Emits the line if it is known. Otherwise the caller reads it, and then calls `learn`. A line whose text does not tell
   * all that it means is offered without it.
   */
  replay(text: string | undefined): boolean {
    const { module, isRelativeByDefault, hasBndByDefault } = this.state;
    this.state.finished = undefined;
    this.code = text === undefined || hasBndByDefault ? undefined : repeatedCode(text);
    const line = this.code === undefined ? undefined : known.get(this.code);
    if (line?.bitness !== module.bitness || line.cpu !== module.cpu || line.isRelativeByDefault !== isRelativeByDefault)
      return false;
    module.encoded(line);
    return true;
  }

  learn(tokens: readonly Token[]): void {
    const { module, isRelativeByDefault, finished } = this.state;
    const { code } = this;
    if (code === undefined || !finished || !tokens.every(isSelfContained)) return;
    if (known.size > MAX_LINES) known.clear();
    const { form, bytes } = finished;
    known.set(detached(code), { form, bytes, bitness: module.bitness, cpu: module.cpu, isRelativeByDefault });
  }
}
