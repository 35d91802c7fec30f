import { type JSX, render } from 'preact';
import type { Fleet } from '../../api/schemas/desk.ts';
import { useResource } from '../common/api-client.ts';
import { Loaded } from '../common/loaded.tsx';
import { linkTo, useLocation } from '../common/location.ts';
import { SignIn } from '../common/sign-in.tsx';
import { AgentScreen } from './agent.tsx';
import { FleetScreen } from './fleet.tsx';

const REFRESH_MS = 15_000;

function App(): JSX.Element {
  const fleet = useResource<Fleet>('fleet', REFRESH_MS);
  const { subject } = useLocation();
  return (
    <>
      <header>
        <h1>
          <a href={linkTo('')}>Stringwatch fleet</a>
        </h1>
      </header>
      <main>
        {fleet.value && fleet.error?.code === 'offline' && (
          <p class="banner fault" role="alert">
            The central site does not answer. What you see is stale.
          </p>
        )}
        {fleet.error?.code === 'signed_out' ? (
          <SignIn />
        ) : (
          <Loaded resource={fleet}>
            {(all) =>
              subject === null ? (
                <FleetScreen fleet={all} />
              ) : (
                <AgentScreen key={subject} name={subject} time={all.time} />
              )
            }
          </Loaded>
        )}
      </main>
    </>
  );
}

render(<App />, document.getElementById('app') as HTMLElement);
