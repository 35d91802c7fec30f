import { useEffect, useState } from 'preact/hooks';
import type { SiteState, StringState } from '../web/api.ts';

const REFRESH_MS = 2000;
const TIMEOUT_MS = 8000;

class SignedOut extends Error {}

export async function getJson<T>(path: string): Promise<T> {
  const response = await fetch(path, { signal: AbortSignal.timeout(TIMEOUT_MS) });
  if (response.status === 401) throw new SignedOut();
  if (!response.ok) throw new Error(`${path} answered ${response.status}`);
  return response.json();
}

export interface LiveData {
  connection: 'loading' | 'live' | 'lost' | 'signed_out';
  /** The last that the agent gave. It is kept when the connection is lost. */
  snapshot?: { site: SiteState; strings: StringState[] };
}

/** Asks the agent for its state every few seconds. */
export function useLiveData(): LiveData {
  const [data, setData] = useState<LiveData>({ connection: 'loading' });
  useEffect(() => {
    let timer: number | undefined;
    const refresh = async (): Promise<void> => {
      try {
        const [site, strings] = await Promise.all([
          getJson<SiteState>('api/site'),
          getJson<StringState[]>('api/strings'),
        ]);
        setData({ connection: 'live', snapshot: { site, strings } });
      } catch (error) {
        if (error instanceof SignedOut) return setData({ connection: 'signed_out' });
        setData((last) => ({ ...last, connection: 'lost' }));
      }
      timer = window.setTimeout(refresh, REFRESH_MS);
    };
    void refresh();
    return () => window.clearTimeout(timer);
  }, []);
  return data;
}
