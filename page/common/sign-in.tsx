import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { post } from './api-client.ts';
import { ActionProblem, Field, Form, useAction } from './forms.tsx';

export function SignIn(): JSX.Element {
  const [token, setToken] = useState('');
  const action = useAction();
  const hint = 'It was printed at the first start. “stringwatch token” makes a new one.';
  return (
    <div class="narrow">
      <Form onSubmit={() => action.run(() => post('sign-in', { token: token.trim() }).then(() => location.reload()))}>
        <h2>Sign in</h2>
        <Field
          label="Token"
          type="password"
          value={token}
          onChange={setToken}
          problem={action.problemOf('token')}
          hint={hint}
        />
        <ActionProblem action={action} fields={['token']} />
        <button type="submit">Sign in</button>
      </Form>
    </div>
  );
}

export function SignOut(): JSX.Element {
  return (
    <button type="button" class="plain" onClick={() => post('sign-out', {}).then(() => location.reload())}>
      Sign out
    </button>
  );
}
