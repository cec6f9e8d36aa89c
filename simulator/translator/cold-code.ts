import type { Instruction } from '../../isa/decode.ts';
import type { Form } from '../../isa/forms.ts';
import { decodeFor } from '../../isa/older-meanings.ts';
import { isSystemForm } from '../instructions/index.ts';
import { ENTRY_RECORD } from '../memory/layout.ts';
import type { PhysicalMemory } from '../memory/physical.ts';
import { FunctionBuilder } from '../wasm/function.ts';
import { i32 } from '../wasm/values.ts';
import { CarefulTier } from './careful.ts';
import type { CodeCache } from './code-cache.ts';
import type { Context } from './context.ts';
import { UNIT_SIGNATURE } from './runtime.ts';
import { ShapeTier, shapeOf, writeParticulars } from './shapes.ts';
import { isValidTarget } from './statements.ts';
import { type Entry, type Outline, PLAIN_OUTLINE } from './unit.ts';

/** The interpreter's code for a shape. */
interface SharedCode {
  readonly flatCode: number;
  readonly outline: Outline;
  readonly branches: boolean;
}

const NOT_SHARED: SharedCode = { flatCode: 0, outline: PLAIN_OUTLINE, branches: false };

/** Gets instructions ready for the interpreter. */
export class ColdCode {
  /** All interpreted code shares its locals. */
  private readonly scratch = new FunctionBuilder(UNIT_SIGNATURE);
  private readonly shapes = new Map<Context, Map<Form, Map<number, SharedCode>>>();

  constructor(
    private readonly memory: PhysicalMemory,
    private readonly cache: CodeCache,
  ) {}

  /** Must follow a reset of the cache. */
  clear(): void {
    this.shapes.clear();
  }

  /** Fills in the entry's outline and its record. Returns false if the interpreter cannot run it. */
  prepare(entry: Entry): boolean {
    const { view } = this.memory;
    const { record, instruction } = entry;
    view.setBigUint64(record + ENTRY_RECORD.address, entry.address, true);
    view.setBigUint64(record + ENTRY_RECORD.next, entry.next, true);
    const flatCode = this.share(entry, instruction) || this.translateAlone(entry);
    view.setInt32(record + ENTRY_RECORD.flatCode, flatCode, true);
    return flatCode !== 0;
  }

  private translateAlone(entry: Entry): number {
    const { cache, scratch } = this;
    const tier = new CarefulTier(entry.careful.context, cache.helpers, scratch);
    const { body, outline } = tier.translate(entry, i32(entry.record));
    entry.outline = outline;
    return cache.flatten(body, scratch);
  }

  private share(entry: Entry, instruction: Instruction): number {
    const { context } = entry.careful;
    const shape = shapeOf(entry);
    const first = instruction.operands[0];
    const target = first?.kind === 'near' ? first.target : undefined;
    if (Number.isNaN(shape) || (target !== undefined && !isValidTarget(context, target))) return 0;
    const known = this.shapesOf(context, instruction.form);
    const shared = known.get(shape) ?? this.translateShape(entry);
    known.set(shape, shared);
    if (shared === NOT_SHARED) return 0;
    const { fallsThrough, needsCarefulCode } = shared.outline;
    entry.outline = shared.branches ? { targets: [target as bigint], fallsThrough, needsCarefulCode } : shared.outline;
    writeParticulars(this.memory.view, entry.record, instruction);
    entry.dropInstruction(this.decodeAgain);
    return shared.flatCode;
  }

  private shapesOf(context: Context, form: Form): Map<number, SharedCode> {
    let byForm = this.shapes.get(context);
    if (!byForm) {
      byForm = new Map();
      this.shapes.set(context, byForm);
    }
    let shapes = byForm.get(form);
    if (!shapes) {
      shapes = new Map();
      byForm.set(form, shapes);
    }
    return shapes;
  }

  private translateShape(sample: Entry): SharedCode {
    const { cache, scratch } = this;
    // Their helpers look at the instruction while they run.
    if (isSystemForm(sample.instruction.form)) return NOT_SHARED;
    const tier = new ShapeTier(sample.careful.context, cache.helpers, scratch);
    const code = tier.translateShape(sample);
    if (!code) return NOT_SHARED;
    const { body, outline, branches } = code;
    return { flatCode: cache.flatten(body, scratch) || cache.compileShape(tier.toFunction()), outline, branches };
  }

  /** An entry is removed before its bytes change. */
  private readonly decodeAgain = ({ careful, address, runs: [{ host, size }] }: Entry): Instruction =>
    decodeFor(careful.context, this.memory.bytes.subarray(host, host + size), address) as Instruction;
}
