import type { CpuModel } from '../../isa/cpu-models.ts';
import type { Bitness } from '../../isa/modes.ts';
import { type FinishedEncoding, FinishedStatement } from '../instructions/statements.ts';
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
  /** The line that was last offered, without its comment. */
  private code = '';

  constructor(private readonly state: State) {}

  /** Emits the line if it is known. Otherwise the caller reads it, and then calls `learn`. */
  replay(text: string): boolean {
    const { module, isRelativeByDefault, hasBndByDefault } = this.state;
    const comment = text.indexOf(';');
    this.code = comment < 0 ? text : text.slice(0, comment);
    const line = hasBndByDefault ? undefined : known.get(this.code);
    if (line?.bitness !== module.bitness || line.cpu !== module.cpu || line.isRelativeByDefault !== isRelativeByDefault)
      return false;
    module.encoded(line);
    return true;
  }

  learn(tokens: readonly Token[]): void {
    const { module, isRelativeByDefault, hasBndByDefault } = this.state;
    const statement = module.statements[module.statements.length - 1];
    if (!(statement instanceof FinishedStatement) || statement.origin !== module.origin || hasBndByDefault) return;
    if (!tokens.every(isSelfContained)) return;
    if (known.size > MAX_LINES) known.clear();
    known.set(detached(this.code), {
      form: statement.form,
      bytes: statement.bytes,
      bitness: module.bitness,
      cpu: module.cpu,
      isRelativeByDefault,
    });
  }
}
