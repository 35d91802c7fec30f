import type { JSX } from 'preact';
import { useState } from 'preact/hooks';

export function SignIn(): JSX.Element {
  const [problem, setProblem] = useState('');
  const submit = async (event: SubmitEvent): Promise<void> => {
    event.preventDefault();
    const token = String(new FormData(event.target as HTMLFormElement).get('token')).trim();
    const request = {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ token }),
    };
    const response = await fetch('api/sign-in', request).catch(() => null);
    if (response?.ok) location.reload();
    else setProblem(response ? 'That is not the token.' : 'The agent does not answer. Check the connection.');
  };
  return (
    <form class="card" onSubmit={submit}>
      <h2>Sign in</h2>
      <label for="token">Token</label>
      <input id="token" name="token" type="password" autocomplete="current-password" required />
      {problem && <p role="alert">{problem}</p>}
      <p>
        <small>It is in the file “token” in the agent's data folder, unless STRINGWATCH_TOKEN sets it.</small>
      </p>
      <button type="submit">Sign in</button>
    </form>
  );
}
