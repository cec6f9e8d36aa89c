import type { MacroRecord } from '../../core/macro-record.ts';
import type { Token } from '../tokens.ts';

export interface DefineParameter {
  readonly name: string;
  /** The letters of `=` (evaluate), `&` (quote) and `+` (take the rest) that it was declared with. */
  readonly flags: string;
}

/** A single-line macro. */
export interface Define {
  readonly name: string;
  /** Absent if it is used without parentheses. */
  readonly parameters?: readonly DefineParameter[];
  /** A function for the ones that the assembler works out at each use. */
  readonly body: readonly Token[] | ((use: Token) => readonly Token[]);
  /** Its body is the name of another define, which defining and undefining it act on. */
  readonly isAlias?: boolean;
  readonly record?: MacroRecord;
  isExpanding: boolean;
}

const FINGERPRINTS = 2 ** 14;

/** From the first and last letters, in either case, and the length. */
function fingerprint(name: string): number {
  return (
    (((name.charCodeAt(0) & 31) << 9) | ((name.charCodeAt(name.length - 1) & 31) << 4) | (name.length & 15)) %
    FINGERPRINTS
  );
}

/** Entries by name, some of which match in any case. One name can have several, for different numbers of arguments. */
export class MacroTable<Entry> {
  /** Nearly every word is looked up and few are found, so this rules most of them out without hashing. */
  private readonly fingerprints = new Uint8Array(FINGERPRINTS);
  private readonly exact = new Map<string, Entry[]>();
  private readonly anyCase = new Map<string, Entry[]>();

  find(name: string): readonly Entry[] | undefined {
    if (this.fingerprints[fingerprint(name)] === 0) return undefined;
    const exact = this.exact.get(name);
    const loose = this.anyCase.size > 0 ? this.anyCase.get(name.toLowerCase()) : undefined;
    return exact && loose ? [...exact, ...loose] : (exact ?? loose);
  }

  /** The new entry comes first, and replaces those that pass `isReplaced`. */
  add(name: string, ignoresCase: boolean, entry: Entry, isReplaced: (old: Entry) => boolean): void {
    this.fingerprints[fingerprint(name)] = 1;
    const table = ignoresCase ? this.anyCase : this.exact;
    const key = ignoresCase ? name.toLowerCase() : name;
    const old = table.get(key);
    table.set(key, !old || old.every(isReplaced) ? [entry] : [entry, ...old.filter((rival) => !isReplaced(rival))]);
  }

  remove(name: string, isRemoved: (entry: Entry) => boolean = () => true): void {
    for (const [table, key] of [
      [this.exact, name],
      [this.anyCase, name.toLowerCase()],
    ] as const) {
      const kept = table.get(key)?.filter((entry) => !isRemoved(entry)) ?? [];
      if (kept.length > 0) table.set(key, kept);
      else table.delete(key);
    }
  }

  clear(): void {
    this.exact.clear();
    this.anyCase.clear();
  }
}
