// echo-server SOCKET BYTES: the floor of a round trip. It reads nothing of a request, which must come in one piece.
import { createServer } from 'node:net';

const [path, size] = process.argv.slice(2);
const reply = Buffer.alloc(Number(size));
reply.writeUInt32BE(reply.length - 4);
createServer((socket) => socket.on('data', () => socket.write(reply))).listen(path, () => console.log('listening'));
