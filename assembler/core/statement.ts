import type { Form } from '../../isa/forms.ts';
import type { Bitness } from '../../isa/modes.ts';
import type { DataType, Item, Origin, Span } from '../assembly.ts';
import type { Expression } from './expression.ts';
import type { Problem } from './problem.ts';
import type { Fragment } from './section.ts';

export type ElementType = Omit<DataType, 'count'>;

export interface LayoutPass {
  /** 0 while the source is being read. */
  readonly number: number;
  /** Branches may grow but not shrink, and allow for how far the code before them has moved in this pass. */
  readonly growsOnly: boolean;
  /** How far the current fragment has moved in this pass. */
  stretch: number;
}

/** A place in a section's bytes that takes the value of an expression. */
export interface Blank {
  readonly size: number;
  /** The size to which the processor sign-extends it, if that is larger. */
  readonly extendsTo?: number;
  readonly role: 'data' | 'immediate' | 'displacement';
}

/** What the linker offers a statement that is writing its bytes. Offsets are into the section. */
export interface Output {
  readonly bytes: Uint8Array;
  /** How many segment addresses have been stored so far. */
  readonly relocationCount: number;
  /** Copies from the module's `finishedBytes`. */
  copyFinished(offset: number, start: number, size: number): void;
  addressAt(offset: number): bigint;
  /** Gives nothing, having reported why, if the value cannot be worked out. */
  resolve(expression: Expression): bigint | undefined;
  /** Resolves, checks the range and stores. */
  fill(offset: number, blank: Blank, expression: Expression, span?: Span): void;
  report(problem: Problem): void;
}

/** Something that takes room in a section. */
export abstract class Statement {
  abstract readonly kind: Item['kind'];
  // These are assigned and not defined: V8 defines a field very slowly in a class with many subclasses.
  declare size: number;
  /** No later layout can change its size. */
  declare isSettled: boolean;
  /** It lies `offset` bytes into the fragment. */
  declare offset: number;
  declare readonly origin: Origin;
  declare readonly bitness: Bitness;
  declare readonly fragment: Fragment;

  constructor(place: Place) {
    this.size = 0;
    this.isSettled = true;
    this.offset = 0;
    this.origin = place.origin;
    this.bitness = place.bitness;
    this.fragment = place.fragment;
  }

  get form(): Form | undefined {
    return undefined;
  }

  get element(): ElementType | undefined {
    return undefined;
  }

  /** Brings `size` and `isSettled` up to date, given its offset in the section. */
  abstract measure(offset: number, pass: LayoutPass): void;

  /** Once it has been measured for the first time: itself, or an equal that takes less memory. */
  compacted(): Statement {
    return this;
  }

  /** Also reports what is wrong with it, which is certain only now. */
  abstract write(output: Output, offset: number): void;
}

/** What every statement starts from. */
export interface Place {
  readonly origin: Origin;
  readonly bitness: Bitness;
  readonly fragment: Fragment;
}
