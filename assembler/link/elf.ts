import { ByteWriter } from '../core/byte-writer.ts';
import { alignUp, type FileContents, type LinkedSection, type Placement } from './linked-section.ts';

const PAGE = 0x1000;

/** The base addresses are those of GNU ld. */
const CLASSES = {
  32: {
    id: 1,
    word: 4,
    machine: 3,
    base: 0x0804_8000,
    headerSize: 52,
    segmentSize: 32,
    sectionSize: 40,
    symbolSize: 16,
  },
  64: {
    id: 2,
    word: 8,
    machine: 62,
    base: 0x40_0000,
    headerSize: 64,
    segmentSize: 56,
    sectionSize: 64,
    symbolSize: 24,
  },
} as const;
type ElfClass = (typeof CLASSES)[32 | 64];

const MAGIC = 0x464c_457f;
const LITTLE_ENDIAN = 1;
const VERSION = 1;
const ET_EXEC = 2;
const PT = { LOAD: 1, TLS: 7 } as const;
const PF = { X: 1, W: 2, R: 4 } as const;
const SHT = { PROGBITS: 1, SYMTAB: 2, STRTAB: 3, NOBITS: 8 } as const;
const SHF = { WRITE: 1, ALLOC: 2, EXECINSTR: 4, TLS: 0x400 } as const;
const STB = { local: 0, global: 1, weak: 2 } as const;
const SHN_ABS = 0xfff1;

/** Every section lies `base` above its place in the file, so one number gives both. */
interface Segment {
  readonly type: number;
  readonly flags: number;
  readonly offset: number;
  readonly fileSize: number;
  readonly memorySize: number;
  readonly alignment: number;
}

function permissions({ attributes }: LinkedSection): number {
  return PF.R | (attributes.isExecutable ? PF.X : 0) | (attributes.isWritable || !attributes.hasContents ? PF.W : 0);
}

const SEGMENT_ORDER = [PF.R | PF.X, PF.R | PF.W | PF.X, PF.R, PF.R | PF.W];

function rankInSegment({ name, attributes }: LinkedSection): number {
  if (attributes.isThreadLocal) return attributes.hasContents ? 0 : 1;
  if (!attributes.hasContents) return 4;
  return name === '.text' || name === '.data' ? 2 : 3;
}

function segmentOver(
  members: readonly LinkedSection[],
  type: number,
  flags: number,
  alignment: number,
  elf: ElfClass,
): Segment {
  const endOf = ({ address, size }: LinkedSection) => Number(address - members[0].address) + size;
  const filled = members.findLast(({ attributes, size }) => attributes.hasContents && size > 0);
  const offset = Number(members[0].address) - elf.base;
  return {
    type,
    flags,
    offset,
    fileSize: filled ? endOf(filled) : 0,
    memorySize: endOf(members[members.length - 1]),
    alignment,
  };
}

function programHeader(
  writer: ByteWriter,
  { type, flags, offset, fileSize, memorySize, alignment }: Segment,
  elf: ElfClass,
): void {
  const extent = [offset, elf.base + offset, elf.base + offset, fileSize, memorySize];
  if (elf.word === 8) writer.put(4, type, flags).put(8, ...extent, alignment);
  else writer.put(4, type, ...extent, flags, alignment);
}

/** With a symbol table, gdb and objdump show the program by its labels. */
function symbolTable(sections: readonly LinkedSection[], contents: FileContents, names: ByteWriter, elf: ElfClass) {
  const indexes = new Map(
    sections.flatMap((linked, i) => linked.parts.map(({ section }) => [section, i + 1] as const)),
  );
  const locals = contents.symbols.filter(({ symbol }) => symbol.binding === 'local');
  const globals = contents.symbols.filter(({ symbol }) => symbol.binding !== 'local');
  const table = new ByteWriter().put(elf.symbolSize, 0);
  for (const { symbol, value } of [...locals, ...globals]) {
    const index = (symbol.fragment && indexes.get(symbol.fragment.section)) ?? SHN_ABS;
    table.put(4, names.putString(symbol.name));
    if (elf.word === 4) table.put(4, value, 0);
    table.put(1, STB[symbol.binding] << 4, 0).put(2, index);
    if (elf.word === 8) table.put(8, value, 0);
  }
  return { bytes: table.toBytes(), firstGlobal: locals.length + 1 };
}

function writeElf(
  sections: readonly LinkedSection[],
  segments: readonly Segment[],
  fileEnd: number,
  contents: FileContents,
  elf: ElfClass,
): Uint8Array {
  const names = new ByteWriter().put(1, 0);
  const symbols = symbolTable(sections, contents, names, elf);
  const symbolsAt = alignUp(fileEnd, elf.word);
  const namesAt = symbolsAt + symbols.bytes.length;
  const namesIndex = sections.length + 2;

  const table = new ByteWriter().put(elf.sectionSize, 0);
  for (const { name, address, size, attributes } of sections) {
    const { isWritable, isExecutable, isThreadLocal, hasContents, alignment } = attributes;
    const flags =
      SHF.ALLOC | (isWritable ? SHF.WRITE : 0) | (isExecutable ? SHF.EXECINSTR : 0) | (isThreadLocal ? SHF.TLS : 0);
    table.put(4, names.putString(name), hasContents ? SHT.PROGBITS : SHT.NOBITS);
    table
      .put(elf.word, flags, address, Number(address) - elf.base, size)
      .put(4, 0, 0)
      .put(elf.word, alignment, 0);
  }
  table.put(4, names.putString('.symtab'), SHT.SYMTAB).put(elf.word, 0, 0, symbolsAt, symbols.bytes.length);
  table.put(4, namesIndex, symbols.firstGlobal).put(elf.word, elf.word, elf.symbolSize);
  table.put(4, names.putString('.strtab'), SHT.STRTAB).put(elf.word, 0, 0, namesAt, names.length);
  table.put(4, 0, 0).put(elf.word, 1, 0);
  const tableAt = alignUp(namesAt + names.length, elf.word);

  const header = new ByteWriter().put(4, MAGIC).put(1, elf.id, LITTLE_ENDIAN, VERSION).put(9, 0);
  header.put(2, ET_EXEC, elf.machine).put(4, VERSION).put(elf.word, contents.entry, elf.headerSize, tableAt).put(4, 0);
  header.put(2, elf.headerSize, elf.segmentSize, segments.length, elf.sectionSize, namesIndex + 1, namesIndex);
  for (const segment of segments) programHeader(header, segment, elf);

  const file = new Uint8Array(tableAt + table.length);
  file.set(header.toBytes());
  for (const section of sections) section.copyTo(file, Number(section.address) - elf.base);
  file.set(symbols.bytes, symbolsAt);
  file.set(names.toBytes(), namesAt);
  file.set(table.toBytes(), tableAt);
  return file;
}

/** A static executable: a page of headers, then code, constants and variables, each starting a page. */
export function placeElf(sections: readonly LinkedSection[], is64Bit: boolean): Placement {
  const elf = CLASSES[is64Bit ? 64 : 32];
  const segments: Segment[] = [
    { type: PT.LOAD, flags: PF.R, offset: 0, fileSize: PAGE, memorySize: PAGE, alignment: PAGE },
  ];
  const placed: LinkedSection[] = [];
  let end = PAGE;
  for (const flags of SEGMENT_ORDER) {
    const members = sections.filter((section) => section.attributes.isLoaded && permissions(section) === flags);
    members.sort((a, b) => rankInSegment(a) - rankInSegment(b));
    const isEmpty = members.every(({ size }) => size === 0);
    if (!isEmpty) end = alignUp(end, PAGE);
    for (const section of members) {
      end = alignUp(elf.base + end, section.attributes.alignment) - elf.base;
      section.place(BigInt(elf.base + end));
      end += section.size;
    }
    if (!isEmpty) segments.push(segmentOver(members, PT.LOAD, flags, PAGE, elf));
    placed.push(...members);
  }
  const threadLocal = placed.filter(({ attributes }) => attributes.isThreadLocal);
  let threadBlock: Placement['threadBlock'];
  if (threadLocal.length > 0) {
    const alignment = Math.max(...threadLocal.map(({ attributes }) => attributes.alignment));
    const segment = segmentOver(threadLocal, PT.TLS, PF.R, alignment, elf);
    segments.push(segment);
    const start = threadLocal[0].address;
    threadBlock = { start, end: start + BigInt(alignUp(segment.memorySize, alignment)) };
  }
  const fileSize = Math.max(
    ...segments.map((segment) => (segment.fileSize > 0 ? segment.offset + segment.fileSize : 0)),
  );
  return {
    origin: BigInt(elf.base),
    memoryEnd: BigInt(elf.base + end),
    fileSize,
    threadBlock,
    writeFile: (contents) =>
      writeElf(
        placed.filter(({ size }) => size > 0),
        segments,
        fileSize,
        contents,
        elf,
      ),
  };
}
