import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { chromium, type Page, type ViewportSize } from 'playwright-core';
import { expect, onTestFinished, type TestContext } from 'vitest';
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
  page.setDefaultTimeout(45_000);
  const problems: string[] = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on(
    'console',
    (message) => void (/Content.Security.Policy/i.test(message.text()) && problems.push(message.text())),
  );
  page.on('request', (request) => {
    if (new URL(request.url()).hostname !== '127.0.0.1') problems.push(`requested ${request.url()}`);
  });
  return { page, problems };
}

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

/** The screen must fit its width, and have no serious finding of axe. STRINGWATCH_SCREENSHOTS names a folder for a picture of it. */
export async function expectUsable(page: Page, name: string): Promise<void> {
  const { width } = page.viewportSize() as ViewportSize;
  const folder = process.env.STRINGWATCH_SCREENSHOTS;
  if (folder) await page.screenshot({ path: `${folder}/${name}-${width}.png`, fullPage: true, caret: 'initial' });
  await page.evaluate(`if (!window.axe) { ${AXE} }`);
  const serious = "v => ['serious', 'critical'].includes(v.impact)";
  const findings = await page.evaluate(
    `axe.run({ preload: false }).then(r => r.violations.filter(${serious}).map(v => [v.id, v.nodes[0].html]))`,
  );
  expect({ name, findings, width: await page.evaluate('document.documentElement.scrollWidth') }).toEqual({
    name,
    findings: [],
    width,
  });
}
