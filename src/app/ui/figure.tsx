import { useEffect, useRef, useState } from 'preact/hooks';
import { type Chart, drawChart } from '../../index.ts';
import { useLab } from '../state/context.ts';
import { downloadChart } from './download.ts';
import { useWidth } from './use-width.ts';

/** On a wider card the chart is enlarged with its text, which a projector needs. */
const WIDEST_DRAWING = 640;

let drawing = Promise.resolve();

/** Charts are drawn one to a task, so that the page answers between them. */
function inTurn(draw: () => Promise<void>): void {
  drawing = drawing.then(() => new Promise((next) => setTimeout(next))).then(draw);
}

/** `brief` leaves the scenario out of the heading, where the page shows it anyway. A saved chart keeps it. */
export function Figure({ chart, brief }: { chart: Chart; brief?: boolean }) {
  const { dark } = useLab();
  const holder = useRef<HTMLDivElement>(null);
  const width = Math.min(WIDEST_DRAWING, useWidth(holder));
  const [failure, setFailure] = useState<string>();

  useEffect(() => {
    let isWanted = width > 0;
    inTurn(async () => {
      if (!isWanted) return;
      try {
        const shown = brief ? { ...chart, title: chart.title.split(': ')[0], subtitle: undefined } : chart;
        const svg = await drawChart(shown, { width, dark, tooltips: true });
        holder.current?.replaceChildren(svg);
        setFailure(undefined);
      } catch (error) {
        setFailure((error as Error).message);
      }
    });
    return () => {
      isWanted = false;
    };
  }, [chart, brief, width, dark]);

  return (
    <figure class="card chart" data-chart={chart.name}>
      <div ref={holder} class="drawing" />
      {failure && <p class="fault">This chart cannot be drawn: {failure}</p>}
      <div class="save">
        {(['svg', 'png'] as const).map((format) => (
          <button
            key={format}
            type="button"
            class="quiet"
            aria-label={`Save ${chart.name} as ${format.toUpperCase()}`}
            onClick={() => downloadChart(chart, format)}
          >
            {format.toUpperCase()}
          </button>
        ))}
      </div>
    </figure>
  );
}
