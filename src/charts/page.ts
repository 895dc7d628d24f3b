import { type Chart, chartSvg, escapeMarkup } from './frame.ts';

const STYLE = `body { max-width: 800px; margin: 2rem auto; padding: 0 1rem; font-family: system-ui, sans-serif; color: #1c2024 }
figure { margin: 0 0 2rem }
svg { max-width: 100%; height: auto }
pre { overflow-x: auto; padding: 1rem; background: #f4f5f7; border-radius: 6px }`;

/** A page that needs no other file: the charts, then `text` as it is. */
export async function chartPage(title: string, charts: readonly Chart[], text: string): Promise<string> {
  const figures = await Promise.all(charts.map(async (chart) => `<figure>${await chartSvg(chart)}</figure>`));
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeMarkup(title)}</title>
<style>${STYLE}</style>
${figures.join('\n')}
<pre>${escapeMarkup(text)}</pre>
</html>
`;
}
