import { execFileSync } from 'node:child_process';
import { chromium, type Page, type ViewportSize } from 'playwright-core';
import { onTestFinished, type TestContext } from 'vitest';
import { needTools } from './needs.ts';

/** A page in the system's Chromium. `problems` collects script errors and requests to any host but loopback. */
export async function openBrowser(
  context: TestContext,
  viewport: ViewportSize,
): Promise<{ page: Page; problems: string[] }> {
  needTools(context, 'chromium');
  const browser = await chromium.launch({
    executablePath: execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim(),
    args: ['--disable-gpu', '--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport });
  page.setDefaultTimeout(60_000);
  const problems: string[] = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('request', (request) => {
    if (new URL(request.url()).hostname !== '127.0.0.1') problems.push(`requested ${request.url()}`);
  });
  return { page, problems };
}
