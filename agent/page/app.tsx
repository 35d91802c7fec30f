import type { JSX } from 'preact';
import type { SiteState, StringState } from '../web/api.ts';
import { Devices } from './devices.tsx';
import { useLiveData } from './live-data.ts';
import { SignIn } from './sign-in.tsx';
import { StringCard, stringBadge } from './string-card.tsx';
import { clockTime, TONES, type Tone } from './wording.ts';

function summary(tones: Tone[]): string {
  const count = (...wanted: Tone[]): number => tones.filter((tone) => wanted.includes(tone)).length;
  const parts: [number, string][] = [
    [count('fault', 'warning'), 'to check'],
    [count('ok'), 'normal'],
    [count('idle'), 'not judged'],
  ];
  return parts.flatMap(([number, words]) => (number > 0 ? `${number} ${words}` : [])).join(' · ');
}

function Overview({ site, strings }: { site: SiteState; strings: StringState[] }): JSX.Element {
  const stringTone = (string: StringState): Tone => stringBadge(string, site).tone;
  const rank = (string: StringState): number => TONES.indexOf(stringTone(string));
  return (
    <>
      {site.store.problem && (
        <p class="banner fault" role="alert">
          {site.store.problem}
        </p>
      )}
      <h2>
        Strings <small>{summary(strings.map(stringTone))}</small>
      </h2>
      <div class="cards">
        {strings
          .toSorted((a, b) => rank(a) - rank(b))
          .map((string) => (
            <StringCard key={string.id} string={string} site={site} />
          ))}
      </div>
      {site.devices.length > 0 && <Devices site={site} />}
    </>
  );
}

export function App(): JSX.Element {
  const { connection, snapshot } = useLiveData();
  const site = snapshot?.site;
  return (
    <>
      <header>
        <h1>{site?.name ?? 'Stringwatch'}</h1>
        {site && <p>Stringwatch · updated {clockTime(site.time, site)}</p>}
      </header>
      <main>
        {site?.simulated && <p class="banner">This plant is simulated. No value here comes from real hardware.</p>}
        {connection === 'lost' && (
          <p class="banner fault" role="alert">
            The agent does not answer.{site && ` What you see is from ${clockTime(site.time, site)}.`} Trying again…
          </p>
        )}
        {connection === 'loading' && <p>Loading…</p>}
        {connection === 'signed_out' && <SignIn />}
        {snapshot && <Overview {...snapshot} />}
      </main>
    </>
  );
}
