import { useEffect, useState } from 'preact/hooks';

export const linkTo = (screen: string, subject?: string): string =>
  `#/${screen}${subject === undefined ? '' : `?${new URLSearchParams({ of: subject })}`}`;

/** The screen that the address names, and what it is about. */
export function useLocation(): { screen: string; subject: string | null } {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const follow = (): void => {
      setHash(location.hash);
      window.scrollTo(0, 0);
    };
    window.addEventListener('hashchange', follow);
    return () => window.removeEventListener('hashchange', follow);
  }, []);
  const [screen, search] = hash.replace(/^#\/?/, '').split('?');
  return { screen, subject: new URLSearchParams(search).get('of') };
}
