// The units against systemd's own checks, and the install script under a scratch root with a stand-in for systemctl.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { needTools } from '../testing/needs.ts';
import { scratchFolder } from '../testing/scratch.ts';

test.for(['stringwatch', 'stringwatch-central'])(
  'systemd accepts the unit %s, and rates it as hardened',
  (name, context) => {
    needTools(context, 'systemd');
    const unit = join(scratchFolder(), `${name}.service`);
    cpSync(`systemd/${name}.service`, unit);
    cpSync('systemd/hardening.conf', `${unit}.d/hardening.conf`);
    const analyze = (...args) => spawnSync('systemd-analyze', [...args, unit], { encoding: 'utf8' });
    const { status, stderr } = analyze('verify');
    expect([status, stderr.split('\n').filter((line) => line.includes(name))]).toEqual([0, []]);
    expect(
      Number(/exposure level for \S+ ([\d.]+)/.exec(analyze('security', '--offline=true').stdout)[1]),
    ).toBeLessThan(2.5);
  },
);

/** A release that adds its version to the database when it starts, as a migration would. */
function packRelease(version, status) {
  const folder = scratchFolder();
  cpSync('systemd', join(folder, 'systemd'), { recursive: true });
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ name: 'stringwatch', version, bin: 'main.js' }));
  const start = `require('fs').appendFileSync(process.env.DESTDIR + '/var/lib/stringwatch/stringwatch.db', '${version} ')`;
  writeFileSync(join(folder, 'main.js'), `#!/usr/bin/env node\n${start}; process.exit(${status});`);
  execFileSync('npm', ['pack', '--offline'], { cwd: folder, stdio: 'ignore' });
  return join(folder, `stringwatch-${version}.tgz`);
}

test('an upgrade keeps a backup, and one that does not start is rolled back with its database', () => {
  const [root, bin] = [scratchFolder(), join(scratchFolder(), 'bin')];
  mkdirSync(bin);
  const systemctl =
    'case $1 in start) "$DESTDIR/opt/stringwatch/current/node_modules/.bin/stringwatch";; show) echo 7;; esac';
  for (const [name, body] of Object.entries({ systemctl, useradd: '', chown: '', runuser: '' }))
    writeFileSync(join(bin, name), `#!/bin/sh\n${body}`, { mode: 0o755 });
  const env = {
    ...process.env,
    PATH: `${bin}:${process.env.PATH}`,
    DESTDIR: root,
    TRIAL_SECONDS: '0',
    npm_config_offline: 'true',
  };
  const install = (tarball) => spawnSync('sh', ['systemd/install.sh', tarball], { env, encoding: 'utf8' });
  const text = (path) => readFileSync(join(root, path), 'utf8');

  for (const version of ['1.0.0', '2.0.0']) expect(install(packRelease(version, 0)).status).toBe(0);
  expect(text('opt/stringwatch/before-upgrade/stringwatch.db')).toBe('1.0.0 ');
  expect(text('etc/systemd/system/stringwatch.service.d/hardening.conf')).toContain('ProtectSystem=strict');
  expect(install(packRelease('3.0.0', 1))).toMatchObject({ status: 1, stderr: expect.stringContaining('are back') });
  expect(install(join(root, 'absent.tgz'))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Nothing was changed'),
  });
  expect(text('var/lib/stringwatch/stringwatch.db')).toBe('1.0.0 2.0.0 2.0.0 ');
  expect(text('usr/local/bin/stringwatch')).toContain('2.0.0');
  expect(readdirSync(join(root, 'opt/stringwatch')).filter((name) => name.startsWith('release-'))).toHaveLength(2);
});
