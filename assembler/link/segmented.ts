import { ByteWriter } from '../core/byte-writer.ts';
import { Problem } from '../core/problem.ts';
import type { OutputFormat } from '../settings.ts';
import { alignUp, type FileContents, type LinkedSection, type Placement, type Reporter } from './linked-section.ts';

const PARAGRAPH = 16;
const SEGMENT_SIZE = 0x10000;
const MZ_SIGNATURE = 0x5a4d;
const MZ_PAGE = 512;
const MZ_HEADER_SIZE = 0x1e;
const ALL_MEMORY = 0xffff;
/** For a program that declares none, which would otherwise push over whatever lies 64 KB past its start. */
const DEFAULT_STACK_SIZE = 0x400;

interface Extent {
  readonly fileEnd: number;
  readonly memoryEnd: number;
  readonly stack?: LinkedSection;
}

function mzHeader(
  { fileEnd, memoryEnd, stack }: Extent,
  { entry, entrySegment, relocations }: FileContents,
): Uint8Array {
  const size = alignUp(MZ_HEADER_SIZE + 4 * relocations.length, PARAGRAPH);
  const fileSize = size + fileEnd;
  const top = stack ? memoryEnd : alignUp(memoryEnd, PARAGRAPH) + DEFAULT_STACK_SIZE;
  const [ss, sp] = stack
    ? [stack.segment ?? 0, Number(stack.address) + stack.size]
    : [Math.ceil(memoryEnd / PARAGRAPH), DEFAULT_STACK_SIZE];
  const header = new ByteWriter()
    .put(2, MZ_SIGNATURE, fileSize % MZ_PAGE, Math.ceil(fileSize / MZ_PAGE), relocations.length, size / PARAGRAPH)
    .put(2, Math.ceil((top - fileEnd) / PARAGRAPH), ALL_MEMORY, ss, sp, 0, entry, entrySegment, MZ_HEADER_SIZE, 0, 0);
  for (const { offset, segment } of relocations) header.put(2, offset, segment);
  return header.put(size - header.length, 0).toBytes();
}

/** Segments of one class lie together, in the order in which the classes first appear. */
function inClassOrder(sections: readonly LinkedSection[]): LinkedSection[] {
  const classOf = ({ attributes }: LinkedSection) => attributes.className?.toUpperCase() ?? '';
  return [...new Set(sections.map(classOf))].flatMap((name) => sections.filter((section) => classOf(section) === name));
}

export interface SegmentedOptions {
  readonly format: OutputFormat;
  /** Where the first segment starts. */
  readonly start: number;
  /** How far into its section the first code or data lies. A file without a header leaves that much out. */
  leadingGap(section: LinkedSection): number;
}

/** A 16-bit program whose labels are offsets in their segment or group. */
export function placeSegmented(
  sections: readonly LinkedSection[],
  options: SegmentedOptions,
  report: Reporter,
): Placement {
  const { format } = options;
  const starts = new Map<LinkedSection, number>();
  const groups = new Map<string, number>();
  let memoryEnd = options.start;
  let fileEnd = memoryEnd;
  for (const section of inClassOrder(sections.filter(({ attributes }) => attributes.isLoaded))) {
    const { alignment, group, paragraph, hasContents } = section.attributes;
    if (paragraph !== undefined) {
      section.place(0n, paragraph);
      continue;
    }
    const start = alignUp(memoryEnd, alignment);
    const isOneSegment = format === 'com' || options.start > 0;
    const segment = isOneSegment ? 0 : (groups.get(group ?? '') ?? Math.floor(start / PARAGRAPH));
    if (group) groups.set(group, segment);
    section.place(BigInt(start - segment * PARAGRAPH), format === 'com' ? undefined : segment);
    starts.set(section, start);
    memoryEnd = start + section.size;
    if (hasContents && section.size > 0) fileEnd = memoryEnd;
    if (format === 'exe' && memoryEnd - segment * PARAGRAPH > SEGMENT_SIZE) {
      report(
        new Problem('bad-layout', `\`${group ?? section.name}\` is larger than the 64 KB that a segment can hold.`),
        section.origin,
      );
    }
  }
  const [first, firstStart] = [...starts].find(([section]) => section.size > 0) ?? [];
  const origin = format === 'exe' || !first ? options.start : (firstStart ?? 0) + options.leadingGap(first);
  if (format !== 'exe') for (const [section, start] of starts) section.fileOffset = start - origin;
  return {
    origin: BigInt(origin),
    memoryEnd: BigInt(memoryEnd),
    fileSize: fileEnd,
    writeFile(contents) {
      const stack = sections.find(({ attributes, size }) => attributes.combine === 'stack' && size > 0);
      const header = format === 'exe' ? mzHeader({ fileEnd, memoryEnd, stack }, contents) : new Uint8Array(0);
      const file = new Uint8Array(header.length + fileEnd);
      file.set(header);
      for (const [section, start] of starts) section.copyTo(file, header.length + start);
      return format === 'exe' ? file : file.slice(origin);
    },
  };
}
