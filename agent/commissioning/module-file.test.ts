import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FileError } from '../../firmware-bridge/files/file-error.ts';
import { needData } from '../../testing/needs.ts';
import { scratchFile } from '../../testing/scratch.ts';
import { readDeviceLines } from './device-lines.ts';
import { readModuleFile } from './module-file.ts';

const PAN = `PVObject_=pvModule
  PVObject_Commercial=pvCommercial
    Manufacturer=Acme
    Model=X-440
  End of PVObject pvCommercial
  NCelS=144
  NDiode=3
  GRef=1000
  TRef=25.0
  Isc=11.300
  Voc=49.50
  Imp=10.700
  Vmp=41.13
  muISC=5.65
  muVocSpec=-138.6
End of PVObject pvModule
`;

test("a PAN file's coefficients become %/K, and its half cells are counted in series", async () => {
  const { name, values } = await readModuleFile(scratchFile('x.PAN', PAN));
  expect([name, values]).toEqual([
    'Acme X-440',
    {
      voc: 49.5,
      isc: 11.3,
      vmp: 41.13,
      imp: 10.7,
      cells: 72,
      iscTempCoeff: 0.05,
      vocTempCoeff: -0.28,
      bypassDiodes: 3,
    },
  ]);
});

test('a module is found in the CEC table, and a vague name lists the candidates', async (context) => {
  const table = needData(context, 'reference/cec-modules.csv');
  const { values } = await readModuleFile(table, 'ablytek 6mn6a270');
  expect(values).toMatchObject({
    voc: 38.63,
    isc: 9.34,
    vmp: 30.72,
    imp: 8.81,
    cells: 60,
    vocTempCoeff: expect.closeTo(-0.31, 1),
  });
  await expect(readModuleFile(table, '6MN6A')).rejects.toThrow(/6MN6A275/);
});

test.for([
  [readModuleFile, PAN],
  [readModuleFile, 'Name,N_s,I_sc_ref,V_oc_ref,I_mp_ref,V_mp_ref,alpha_sc,beta_oc\nX,72,9.4,45,8.8,37,0.004,-0.14\n'],
  [readDeviceLines, 'sun: { profile: imt-si-rs485, serial: /dev/x } # inputs in use: 1\n'],
])('arbitrary damage gives values or a FileError (%#)', async ([reader, text]) => {
  const property = fc.asyncProperty(fc.nat(text.length), fc.nat(20), fc.uint8Array(), async (at, cut, bytes) => {
    const damaged = Buffer.concat([Buffer.from(text.slice(0, at)), bytes, Buffer.from(text.slice(at + cut))]);
    const outcome = await reader(scratchFile('file', damaged), 'X').catch((error) => error);
    expect(outcome instanceof Error && !(outcome instanceof FileError) ? outcome : null).toBeNull();
  });
  await fc.assert(property, { seed: 1, numRuns: 150 });
});
