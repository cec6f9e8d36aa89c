import type { FileContent } from '../assembly.ts';
import { type CodePage, DOS_437, decodeWith, encodeWith, WINDOWS_1252 } from './code-pages.ts';

/** Outside quotes, every kind of space in it is a plain one, in the same column. Lines have no line ends. */
export class SourceText {
  /** Where each line starts, and where one more would. */
  private readonly starts: Uint32Array;
  private allLines: readonly string[] | undefined = undefined;

  constructor(
    readonly path: string,
    /** Its lines end in `\n`. */
    private readonly text: string,
    /** Absent for Unicode, whose strings are assembled as UTF-8. */
    readonly codePage?: CodePage,
  ) {
    let count = 1;
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', end + 1)) count++;
    this.starts = new Uint32Array(count + 1);
    for (let line = 1; line < count; line++) this.starts[line] = text.indexOf('\n', this.starts[line - 1]) + 1;
    this.starts[count] = text.length + 1;
  }

  get lineCount(): number {
    return this.starts.length - 1;
  }

  /** They are kept from then on, which `line` and `linesBetween` spare a large file. */
  get lines(): readonly string[] {
    this.allLines ??= this.text.split('\n');
    return this.allLines;
  }

  /** Empty for a line that does not exist. */
  line(index: number): string {
    return index >= 0 && index < this.lineCount ? this.text.slice(this.starts[index], this.starts[index + 1] - 1) : '';
  }

  linesBetween(start: number, end: number): string[] {
    return Array.from({ length: Math.min(end, this.lineCount) - start }, (_, i) => this.line(start + i));
  }

  includes(text: string): boolean {
    return this.text.includes(text);
  }
}

interface Decoded {
  readonly text: string;
  readonly codePage?: CodePage;
}

const LINE_END = /\r\n|\r|\n/;
const END_OF_FILE = '\x1a';
const REPLACEMENT_CHARACTER = '\ufffd';
const SAMPLE_SIZE = 4096;

function utf16Kind(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // With no mark, ASCII gives it away: every other byte is zero.
  const sample = bytes.subarray(0, SAMPLE_SIZE);
  const zeros = [0, 0];
  for (let i = 0; i < sample.length; i++) if (sample[i] === 0) zeros[i % 2]++;
  if (Math.max(...zeros) <= sample.length / 4 || Math.min(...zeros) > sample.length / 32) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

/** The choice changes no string's bytes, only how a message shows them and which byte is the non-breaking space. */
function guessCodePage(bytes: Uint8Array): CodePage {
  let dosVotes = 0;
  for (let i = 0; i < bytes.length; i++) {
    const byte = bytes[i];
    const isDosLetter = (byte >= 0x80 && byte <= 0x90) || (byte >= 0xa1 && byte <= 0xa5);
    const isRuledLine = byte >= 0xb0 && byte <= 0xdf && bytes[i + 1] === byte;
    if (isDosLetter || isRuledLine || byte === 0xff) dosVotes++;
    else if (byte >= 0x80) dosVotes--;
  }
  return dosVotes > 0 ? DOS_437 : WINDOWS_1252;
}

function decodeBytes(bytes: Uint8Array): Decoded {
  const utf16 = utf16Kind(bytes);
  if (utf16) return { text: new TextDecoder(utf16).decode(bytes) };
  try {
    return { text: new TextDecoder('utf-8', { fatal: true }).decode(bytes) };
  } catch {
    const codePage = guessCodePage(bytes);
    const hasUtf8Mark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    return { text: decodeWith(codePage, bytes.subarray(hasUtf8Mark ? 3 : 0)), codePage };
  }
}

/** An editor may show a code page's file in any encoding. A line that it has not changed keeps its saved bytes. */
function reconcile(text: string, savedBytes: Uint8Array): Decoded {
  const saved = decodeBytes(savedBytes);
  if (!saved.codePage) return { text };
  if (!text.includes(REPLACEMENT_CHARACTER)) {
    const shared = (page: CodePage) => {
      const characters = new Set(decodeWith(page, savedBytes));
      return [...new Set(text)].filter((character) => characters.has(character)).length;
    };
    const other = saved.codePage === DOS_437 ? WINDOWS_1252 : DOS_437;
    return { text, codePage: shared(other) > shared(saved.codePage) ? other : saved.codePage };
  }
  const savedLines = saved.text.split(LINE_END);
  const originals = new Map<string, string[]>();
  for (const [i, damaged] of new TextDecoder().decode(savedBytes).split(LINE_END).entries()) {
    if (damaged.includes(REPLACEMENT_CHARACTER))
      originals.set(damaged, [...(originals.get(damaged) ?? []), savedLines[i]]);
  }
  const lines = text.split(LINE_END).map((line) => originals.get(line)?.shift() ?? line);
  return { text: lines.join('\n'), codePage: saved.codePage };
}

const ODD_SPACE = /[\u00a0\u1680\u2000-\u200d\u202f\u205f\u2060\u3000\ufeff\f\v]/;
const STRING_OR_ODD_SPACE = new RegExp(`"[^"]*"|'[^']*'|\`[^\`]*\`|${ODD_SPACE.source}`, 'g');

function withPlainSpaces(line: string): string {
  return ODD_SPACE.test(line) ? line.replace(STRING_OR_ODD_SPACE, (found) => (found.length > 1 ? found : ' ')) : line;
}

function decodeContent(content: FileContent): Decoded {
  if (typeof content === 'string') return { text: content };
  if (content instanceof Uint8Array) return decodeBytes(content);
  return content.saved ? reconcile(content.text, content.saved) : { text: content.text };
}

function isBinary(text: string): boolean {
  const sample = text.slice(0, SAMPLE_SIZE);
  const controls = [...sample].filter((character) => character < '\t' || (character > '\r' && character < '\x1a'));
  return controls.length > sample.length / 16 || (sample.includes('\0') && /^(?:\x7fELF|MZ)/.test(sample));
}

/** Gives nothing for a file that is no text. */
export function decodeSource(path: string, content: FileContent): SourceText | undefined {
  const decoded = decodeContent(content);
  let text = decoded.text.replace(/^\ufeff/, '');
  // DOS editors end a file with Ctrl-Z, and may leave anything after it. Within a line it can be a character.
  const mark = text.indexOf(END_OF_FILE, text.lastIndexOf('\n') + 1);
  const ownLine = text.indexOf(`\n${END_OF_FILE}`);
  const end = ownLine >= 0 ? ownLine + 1 : mark >= 0 && !/["']/.test(text.slice(mark)) ? mark : text.length;
  if (isBinary(end > 64 ? text.slice(0, end) : text)) return undefined;
  text = text.slice(0, end);
  if (text.includes('\r')) text = text.replace(/\r\n?/g, '\n');
  if (ODD_SPACE.test(text)) text = text.split('\n').map(withPlainSpaces).join('\n');
  return new SourceText(path, text, decoded.codePage);
}

const utf8 = new TextEncoder();

export function encodeString(text: string, codePage?: CodePage): Uint8Array {
  return encodeWith(codePage ?? '', text) ?? utf8.encode(text);
}

/** A copy that is fit to keep for long. A slice of a string keeps the whole file that it was cut from in memory. */
export function detached(text: string): string {
  return ` ${text}`.slice(1);
}
