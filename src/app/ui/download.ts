import { type Chart, chartSvg } from '../../index.ts';

const PNG_SCALE = 2;
/** The browser reads a download's address some time after the click. */
const RELEASE_MS = 60_000;

export function download(name: string, content: BlobPart): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }));
  link.download = `epilane-${name}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), RELEASE_MS);
}

/** As the command line draws it: on white, with the scenario in its title. */
export async function downloadChart(chart: Chart, format: 'svg' | 'png'): Promise<void> {
  const svg = await chartSvg(chart);
  download(`${chart.name}.${format}`, format === 'svg' ? svg : await png(svg));
}

async function png(svg: string): Promise<Blob> {
  const image = new Image();
  image.src = URL.createObjectURL(new Blob([svg], { type: 'image/svg+xml' }));
  await image.decode();
  const canvas = new OffscreenCanvas(PNG_SCALE * image.width, PNG_SCALE * image.height);
  canvas.getContext('2d', { willReadFrequently: true })?.drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return canvas.convertToBlob();
}
