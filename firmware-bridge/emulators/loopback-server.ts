import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';

export interface Emulator {
  /** 127.0.0.1:PORT. */
  address: string;
  close(): Promise<void>;
}

const LOOPBACK = '127.0.0.1';

/** Listens on loopback. Port 0 takes a free one. Closing also drops the clients, as a power cut would. */
export async function listenOnLoopback(serve: (socket: Socket) => void, port = 0): Promise<Emulator> {
  const clients = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    clients.add(socket);
    socket.on('close', () => clients.delete(socket));
    socket.on('error', () => socket.destroy());
    serve(socket);
  });
  await once(server.listen(port, LOOPBACK), 'listening');
  return {
    address: `${LOOPBACK}:${(server.address() as AddressInfo).port}`,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        for (const client of clients) client.destroy();
      }),
  };
}
