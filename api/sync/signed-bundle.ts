import { sign, verify } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { z } from 'zod';
import { ServiceError } from '../service/service-error.ts';
import { bundleContentSchema, type signedBundleSchema } from './protocol.ts';

export type SignedBundle = z.infer<typeof signedBundleSchema>;
type Content = z.infer<typeof bundleContentSchema>;

export function signBundle(folder: string, { site, serial }: Omit<Content, 'files'>, privateKey: string): SignedBundle {
  const files = Object.fromEntries(
    readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'base64')]),
  );
  const content = JSON.stringify({ site, serial, files });
  return { content, signature: sign(null, Buffer.from(content), privateKey).toString('base64') };
}

/** Nothing of it is parsed until the signature holds. */
export function verifyBundle({ content, signature }: SignedBundle, publicKey: string): Content {
  if (verify(null, Buffer.from(content), publicKey, Buffer.from(signature, 'base64')))
    return bundleContentSchema.parse(JSON.parse(content));
  throw new ServiceError(
    'bad_signature',
    'The bundle from the central site is refused: its signature is not that of the key from enrolment. If the central site has a new key, enrol again.',
  );
}

export function unpackBundle({ files }: Content, folder: string): void {
  mkdirSync(folder, { recursive: true });
  for (const [name, bytes] of Object.entries(files))
    writeFileSync(join(folder, name), bytes, { encoding: 'base64', flush: true });
}
