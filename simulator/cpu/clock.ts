import { BUDGET } from '../memory/layout.ts';

/** Counts instructions. Generated code only counts a budget down, and the time follows from what is left of it. */
export class Clock {
  /** The time at which the budget would reach 0. */
  private deadline = 0;

  constructor(private readonly view: DataView) {}

  /** Instructions started so far. In a helper, that includes its own. */
  get now(): number {
    return this.deadline - this.budget;
  }

  set now(time: number) {
    this.deadline = time;
    this.view.setInt32(BUDGET, 0, true);
  }

  get budget(): number {
    return this.view.getInt32(BUDGET, true);
  }

  /** Lets generated code start this many more instructions. */
  allow(count: number): void {
    this.deadline = this.now + count;
    this.view.setInt32(BUDGET, count, true);
  }

  /** Takes back the tick of an instruction that did not complete. */
  refund(): void {
    this.view.setInt32(BUDGET, this.budget + 1, true);
  }
}
