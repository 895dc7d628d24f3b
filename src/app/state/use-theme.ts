import { useEffect, useLayoutEffect, useState } from 'preact/hooks';

const system = matchMedia('(prefers-color-scheme: dark)');

/** Light or dark as the system says, until the user switches, as for a projector. */
export function useTheme(): [dark: boolean, toggle: () => void] {
  const [dark, setDark] = useState(system.matches);
  useEffect(() => {
    const follow = () => setDark(system.matches);
    system.addEventListener('change', follow);
    return () => system.removeEventListener('change', follow);
  }, []);
  useLayoutEffect(() => {
    document.documentElement.style.colorScheme = dark ? 'dark' : 'light';
  }, [dark]);
  return [dark, () => setDark(!dark)];
}
