import type { RefObject } from 'preact';
import { useEffect, useState } from 'preact/hooks';

/** An element's width in whole pixels; 0 until it is laid out. */
export function useWidth(element: RefObject<HTMLElement | null>): number {
  const [width, setWidth] = useState(0);
  useEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => setWidth(Math.floor(contentRect.width)));
    observer.observe(element.current as HTMLElement);
    return () => observer.disconnect();
  }, [element]);
  return width;
}
