import { RIP } from '../cpu/slots.ts';
import { BUDGET } from '../memory/layout.ts';
import { append, OP, unsigned } from '../wasm/binary.ts';
import type { FunctionBuilder, Label, Variable } from '../wasm/function.ts';
import { ADDRESS_ZERO, load } from '../wasm/loads.ts';
import { type I32, I64, i32, i64 } from '../wasm/values.ts';
import type { Block, Deferred } from './blocks.ts';
import { type Loop, type Nest, nestLoops } from './loop-nest.ts';
import { type Holding, holding, type SlotLocals } from './slot-locals.ts';

/**
 * A loop of at most this many instructions keeps its slots in locals throughout. Elsewhere they go back to memory at each
 * join and each possible bail: that costs a little speed, and makes the code several times quicker to compile.
 */
const LARGEST_PROMOTED_LOOP = 120;

interface Scope {
  readonly exit: Label;
  readonly routes: ReadonlyMap<number, { readonly label: Label; readonly isBackward: boolean }>;
  /** The enclosing loop that keeps slots in locals, and what they hold at each of its joins. */
  readonly promoted?: Holding & Pick<Loop, 'members'>;
}

// Every way out hands the epilogue one i64: the next address, how many instructions its block completed, and whether it bails.
const OUTCOME = { BAILS: 1, COMPLETED_SHIFT: 1, COMPLETED_MASK: 0x3ff, ADDRESS_SHIFT: 11 } as const;

function outcome(address: bigint | I64, completed: number, bails: boolean): I64 {
  const low = (completed << OUTCOME.COMPLETED_SHIFT) | (bails ? OUTCOME.BAILS : 0);
  if (typeof address !== 'bigint') return address.shl(OUTCOME.ADDRESS_SHIFT).or(low);
  return i64((address << BigInt(OUTCOME.ADDRESS_SHIFT)) | BigInt(low));
}

const membersOf = (item: number | Loop): Iterable<number> => (typeof item === 'number' ? [item] : item.members);

/** Arranges the basic blocks of fast code as structured WebAssembly, moves slots to and from their locals, and keeps the budget. */
export class BlockLayout {
  /** The block that a branch is heading for, which the top of a loop may need to know. It starts as the entry label. */
  private readonly heading: Variable<I32>;
  private readonly headers = new Set<number>();
  private readonly enterable = new Set<number>();
  private readonly inherited = new Map<number, Holding>();

  constructor(
    private readonly code: FunctionBuilder,
    private readonly blocks: readonly Block[],
    private readonly locals: SlotLocals,
    private readonly budget: Variable<I32>,
    /** A backward branch leaves if less budget than this remains. */
    private readonly margin: number,
  ) {
    this.heading = code.parameter(0, 'i32');
  }

  /** Writes the function, and returns the blocks at which it can be entered: the root, and every join but those inside a promoted loop. */
  write(root: number): ReadonlySet<number> {
    const { code, blocks, budget } = this;
    const nest = nestLoops([...blocks.keys()], (block) => blocks[block].successors);
    this.enterable.add(root);
    this.survey(nest, false);
    code.code = [];
    code.assign(budget, load('i32', ADDRESS_ZERO, BUDGET));
    this.emitNest(nest, [], { exit: code.open('block', 'i64'), routes: new Map() });
    code.statement([OP.unreachable]);
    code.close();
    const result = code.keep(new I64([]));
    const completed = result.toI32().shrU(OUTCOME.COMPLETED_SHIFT).and(OUTCOME.COMPLETED_MASK);
    code.store(ADDRESS_ZERO, BUDGET, budget.value.sub(completed));
    code.store(ADDRESS_ZERO, RIP.offset, result.shrS(OUTCOME.ADDRESS_SHIFT));
    code.return(result.toI32().and(OUTCOME.BAILS));
    return this.enterable;
  }

  /** Finds the loop headers, and the blocks that can be entered. */
  private survey(nest: Nest, isPromoted: boolean): void {
    for (const item of nest) {
      if (typeof item !== 'number') {
        for (const header of item.headers) this.headers.add(header);
        this.survey(item.body, isPromoted || this.isSmall(item));
        continue;
      }
      const { address, isJoin } = this.blocks[item];
      if (isJoin && typeof address === 'bigint' && (!isPromoted || this.headers.has(item))) this.enterable.add(item);
    }
  }

  private isSmall({ members }: Loop): boolean {
    return [...members].reduce((sum, member) => sum + this.blocks[member].instructionCount, 0) <= LARGEST_PROMOTED_LOOP;
  }

  private emitNest(nest: Nest, headers: readonly number[], outer: Scope): void {
    const { code } = this;
    const labels = nest.map(() => code.open('block')).reverse();
    const routes = new Map(outer.routes);
    const arrivals = new Map<number, Label>();
    for (const [position, item] of nest.entries()) {
      for (const block of membersOf(item)) {
        if (!headers.includes(block)) routes.set(block, { label: labels[position], isBackward: false });
        if (headers.includes(block) || this.enterable.has(block)) arrivals.set(block, labels[position]);
      }
    }
    this.emitRouter(arrivals);
    for (const item of nest) {
      code.close();
      if (typeof item === 'number') this.emitBlock(item, { ...outer, routes });
      else this.emitLoop(item, { ...outer, routes });
    }
  }

  private emitLoop(loop: Loop, outer: Scope): void {
    const promoted = outer.promoted ?? (this.isSmall(loop) ? this.promote(loop) : undefined);
    this.code.loop((label) => {
      const routes = new Map(outer.routes);
      for (const header of loop.headers) routes.set(header, { label, isBackward: true });
      this.emitNest(loop.body, loop.headers, { exit: outer.exit, routes, promoted });
    });
  }

  /** Loads all the slots of the loop. */
  private promote({ members }: Loop): Scope['promoted'] {
    const pieces = [...members].flatMap((member) => this.blocks[member].pieces);
    const state = holding(
      [],
      pieces.flatMap(({ writes }) => writes),
    );
    this.locals.load(state, [
      ...state.dirty,
      ...pieces.flatMap(({ ending }) => (ending.kind === 'need' ? [...ending.slots] : [])),
    ]);
    return { ...state, members };
  }

  /** Sends execution from the top of the function, or of a loop, towards the block that it is heading for. */
  private emitRouter(arrivals: ReadonlyMap<number, Label>): void {
    const { code, heading } = this;
    const [usual] = arrivals.values();
    const others = [...arrivals].filter(([, label]) => label !== usual);
    if (others.length > 3) {
      code.branchTable(heading.value, [...this.blocks.map((_, block) => arrivals.get(block) ?? usual), usual]);
      return;
    }
    for (const [block, label] of others) code.branchIf(heading.value.eq(block), label);
    code.branch(usual);
  }

  private emitBlock(block: number, scope: Scope): void {
    const { code } = this;
    const base = code.depth;
    const state = this.inherited.get(block) ?? holding(scope.promoted?.held, scope.promoted?.dirty);
    for (const { code: bytes, depth, writes, ending } of this.blocks[block].pieces) {
      append(code.code, bytes);
      code.depth = base + depth;
      for (const slot of writes) {
        state.held.add(slot);
        state.dirty.add(slot);
      }
      if (ending.kind === 'bail' && depth === 0 && !scope.promoted) {
        this.locals.store(state);
        state.dirty.clear();
      }
      this.emitDeferred(ending, state, scope);
    }
    code.depth = base;
  }

  private emitDeferred(deferred: Deferred, state: Holding, scope: Scope): void {
    if (deferred.kind === 'need') this.locals.load(state, deferred.slots);
    else if (deferred.kind === 'jump') this.jump(deferred.block, deferred.completed, state, scope);
    else if (deferred.kind === 'exit') this.exit(outcome(deferred.address, deferred.completed, false), state, scope);
    else this.exitIf(deferred.condition, outcome(deferred.address, deferred.completed, true), state, scope);
  }

  private exit(result: I64, state: Holding, { exit }: Scope): void {
    this.locals.store(state);
    this.code.branch(exit, result);
  }

  private exitIf(condition: I32, result: I64, state: Holding, scope: Scope): void {
    const { code } = this;
    if (state.dirty.size > 0) code.when(condition, () => this.exit(result, state, scope));
    else code.statement([...unsigned(code.depth - scope.exit.depth, [OP.brIf]), OP.drop], result, condition);
  }

  private jump(block: number, completed: number, state: Holding, scope: Scope): void {
    const { code, budget } = this;
    const { address, isJoin, overwrites } = this.blocks[block];
    const route = scope.routes.get(block);
    if (!route) throw new Error(`There is no way to block ${block}.`);
    code.assign(budget, budget.value.sub(completed));
    if (route.isBackward) this.exitIf(budget.value.ltS(this.margin), outcome(address, 0, false), state, scope);
    if (!isJoin && !this.headers.has(block)) this.inherited.set(block, holding(state.held, state.dirty));
    // A loop loads its slots before its first block has overwritten any.
    else if (!scope.promoted?.members.has(block))
      this.locals.store(state, this.headers.has(block) ? undefined : overwrites);
    if (this.headers.has(block)) code.assign(this.heading, i32(block));
    code.branch(route.label);
  }
}
