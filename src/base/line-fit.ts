/** The least-squares line of y on x, gathered a point at a time by Welford's updates. */
export class LineFit {
  count = 0;
  meanX = 0;
  private meanY = 0;
  private xx = 0;
  private xy = 0;
  private yy = 0;

  add(x: number, y: number): void {
    const dx = x - this.meanX;
    const dy = y - this.meanY;
    this.count++;
    this.meanX += dx / this.count;
    this.meanY += dy / this.count;
    this.xx += dx * (x - this.meanX);
    this.xy += dx * (y - this.meanY);
    this.yy += dy * (y - this.meanY);
  }

  /** Pearson's. NaN with fewer than three points, or if x or y varies by no more than rounding. */
  get correlation(): number {
    const varies = (squares: number, mean: number) => squares > 1e-24 * this.count * mean ** 2;
    if (this.count < 3 || !varies(this.xx, this.meanX) || !varies(this.yy, this.meanY)) return Number.NaN;
    return Math.max(-1, Math.min(1, this.xy / Math.sqrt(this.xx * this.yy)));
  }

  get slope(): number {
    return this.xy / this.xx;
  }

  get intercept(): number {
    return this.meanY - this.slope * this.meanX;
  }
}
