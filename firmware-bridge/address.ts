import { isIPv4, isIPv6 } from 'node:net';

export interface TcpAddress {
  host: string;
  port: number;
}

/** Reads HOST:PORT, where an IPv6 host is in brackets. Null when the text is anything else. */
export function parseTcpAddress(text: string): TcpAddress | null {
  const match = /^(?:\[([^\]]+)\]|(\w[\w.-]*)):(\d{1,5})$/.exec(text);
  if (!match) return null;
  const [, bracketed, name, digits] = match;
  const port = Number(digits);
  if (port < 1 || port > 65535) return null;
  if (bracketed !== undefined) return isIPv6(bracketed) ? { host: bracketed, port } : null;
  // The resolver would take a slip such as 192.168.1 for another address, 192.168.0.1.
  if (/^[\d.-]+$/.test(name) && !isIPv4(name)) return null;
  return { host: name, port };
}
