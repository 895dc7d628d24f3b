/** Calls of `advance` are sized to take about this long, so that progress shows and a finished batch stops. */
export const SLICE_MILLISECONDS = 60;
/** Below this many transitions in a step for each node, over all lanes, tracking the active nodes pays. */
const SPARSE_TRANSITIONS_PER_NODE = 0.25;
/** The growth in a step that is assumed before any is seen, and the least that is ever assumed. */
const FIRST_GROWTH = 2;
const LEAST_GROWTH = 1.1;

/** Chooses the length of each slice of a batch's steps, and whether it is sparse. Neither changes a result. */
export class Slices {
  /** In the last step, over all lanes. */
  private transitions = 0;
  private growth = FIRST_GROWTH;
  private visitedShare = 0;
  private steps: number;
  /** Steps with fewer transitions are sparse. */
  private limit: number;

  /**
   * @param firstSteps Above 1 if whole batches are known to be quick, so that no slice can be too long.
   * @param mostSparseShare As in `Stepper`.
   */
  constructor(
    private readonly nodeCount: number,
    private readonly maxSteps: number,
    private readonly firstSteps: number,
    private readonly mostSparseShare = 1,
  ) {
    this.steps = firstSteps;
    this.limit = SPARSE_TRANSITIONS_PER_NODE * nodeCount;
  }

  /** After a placement or a change of interventions, when the past says nothing of the growth. */
  restart(placed = this.transitions): void {
    this.transitions = placed;
    this.growth = FIRST_GROWTH;
  }

  addStep(transitions: number, visited: number): void {
    this.growth = Math.max(LEAST_GROWTH, transitions / Math.max(1, this.transitions));
    this.transitions = transitions;
    this.visitedShare = visited / this.nodeCount;
    if (this.visitedShare <= this.mostSparseShare || this.visitedShare >= 1) return;
    // If transitions fell on nodes at random, so many would reach the most nodes that a sparse step should visit.
    const fitting = (transitions * Math.log1p(-this.mostSparseShare)) / Math.log1p(-this.visitedShare);
    this.limit = Math.min(this.limit, Math.max(1, fitting));
  }

  addTiming(steps: number, milliseconds: number): void {
    const affordable = Math.floor((SLICE_MILLISECONDS * steps) / milliseconds);
    this.steps = Math.max(1, Math.min(this.maxSteps, 4 * this.steps, affordable));
  }

  /** @param ahead The steps that are under way, and not yet tallied. */
  next(ahead: number, most: number): { count: number; sparse: boolean; activeShare: number } {
    const { limit } = this;
    const sparse = this.transitions < limit;
    const headroom = limit / Math.max(1, this.transitions);
    // A sparse slice ends before the epidemic, growing as it has, would make its steps dense.
    const untilDense = sparse && this.firstSteps === 1 ? Math.log(headroom) / Math.log(this.growth) - ahead : Infinity;
    const count = Math.max(1, Math.min(this.steps, most, Math.floor(untilDense)));
    return { count, sparse, activeShare: Math.min(1, this.visitedShare * this.growth ** (ahead + count)) };
  }
}
