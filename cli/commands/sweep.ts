import type { SweepRequest } from '../../agent/web/routes/tracing.ts';
import type { Verdict } from '../../diagnosis/verdict.ts';
import { DeviceError } from '../../firmware-bridge/device-error.ts';
import { printable, printLines } from '../output.ts';
import { withTerminal } from '../terminal.ts';
import { UsageError } from '../usage-error.ts';

interface SweepOptions {
  string: string;
  url: string;
  confirm?: boolean;
  measuredIdle?: boolean;
  json?: boolean;
}

async function post(url: string, token: string, request: SweepRequest): Promise<{ status: number; body: unknown }> {
  const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' };
  const route = new URL('api/sweeps', url.replace(/\/*$/, '/'));
  try {
    const response = await fetch(route, { method: 'POST', headers, body: JSON.stringify(request), redirect: 'error' });
    return { status: response.status, body: await response.json() };
  } catch (cause) {
    const cure = 'Check that "stringwatch run" is running, and give its address with --url.';
    throw new DeviceError('unreachable', `No agent answers at ${url}. ${cure}`, { cause });
  }
}

/** Goes through the running agent, which owns the ports and enforces the safety rules. */
export async function sweep({ string, url, confirm, measuredIdle, json }: SweepOptions): Promise<void> {
  if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) {
    throw new UsageError(`"${url}" is not an agent's address. Give --url one such as http://127.0.0.1:8080.`);
  }
  const token = process.env.STRINGWATCH_TOKEN?.trim();
  if (!token) throw new UsageError("A sweep needs the agent's token. Set STRINGWATCH_TOKEN.");
  const question = `A sweep shorts "${string}". Is it disconnected from everything but its tracer?`;
  if (!confirm && !(await withTerminal(async (terminal) => terminal?.agrees(question)))) {
    throw new UsageError(`${question} If so, add --confirm. Nothing was swept.`);
  }
  console.error(printable(`Asking the agent to sweep "${string}". That can take a minute.`));
  const { status, body } = await post(url, token, { string, confirmed: true, measuredIdle });
  const answer = (body ?? {}) as Partial<Verdict> & { code?: string; error?: string };
  if (status === 401) throw new UsageError(`The agent at ${url} refuses the token. Check STRINGWATCH_TOKEN.`);
  if (answer.code === 'no_tracer') throw new UsageError(answer.error);
  if (answer.verdict)
    return printLines([json ? JSON.stringify(answer) : printable(`${answer.verdict}: ${answer.reason}`)]);
  const cure = answer.code === 'input_unknown' ? ' If a clamp meter shows no current, add --measured-idle.' : '';
  console.error(printable((answer.error ?? `${url} answers with status ${status}, and no verdict.`) + cure));
  process.exitCode = 1;
}
