import { readFileSync } from 'node:fs';
import { needData } from '../../testing/needs.ts';

export function officialGroup(context, id) {
  return JSON.parse(readFileSync(needData(context, `sunspec/models/model_${id}.json`), 'utf8')).group;
}

export function layOut(group) {
  const points = {};
  let length = 0;
  for (const point of group.points) {
    points[point.name] = { ...point, offset: length };
    length += point.size;
  }
  return { points, length };
}

const isSigned = (type) => /^(int|sunssf)/.test(type);

function encodePoint({ type, size, symbols }, value) {
  const bytes = Buffer.alloc(2 * size);
  const codeOf = (symbol) => symbols.find((known) => known.name.replace(/^gg/, '') === symbol).value;
  if (value === undefined) {
    if (isSigned(type)) bytes[0] = 0x80;
    else if (!/^(acc|string)/.test(type)) bytes.fill(0xff);
  } else if (type === 'float32') bytes.writeFloatBE(value);
  else if (Array.isArray(value)) bytes.writeUInt32BE(value.reduce((bits, symbol) => bits + 2 ** codeOf(symbol), 0));
  else if (isSigned(type)) bytes.writeIntBE(value, 0, bytes.length);
  else bytes.writeUIntBE(typeof value === 'string' ? codeOf(value) : value, 0, bytes.length);
  return bytes;
}

function encodeGroup(group, values) {
  const unknown = Object.keys(values).filter((name) => !group.points.some((point) => point.name === name));
  if (unknown.length > 0) throw new Error(`${group.name} has no point ${unknown}`);
  return group.points.map((point) => encodePoint(point, values[point.name]));
}

/**
 * The registers of a device, laid out by the official definitions and by none of ours. Each model is
 * [ID, values by point name, ...repeating blocks]. Codes and bits go by their official names.
 */
export function officialDevice(context, ...models) {
  const encoded = models.map(([id, values, ...blocks]) => {
    const group = officialGroup(context, id);
    const repeated = blocks.flatMap((block) => encodeGroup(group.groups[0], block));
    const bytes = Buffer.concat([...encodeGroup(group, { ...values, ID: id }), ...repeated]);
    bytes.writeUInt16BE(bytes.length / 2 - 2, 2);
    return bytes;
  });
  return Buffer.concat([Buffer.from('SunS'), ...encoded, Buffer.from([0xff, 0xff, 0, 0])]);
}
