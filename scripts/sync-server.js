const { setupWSConnection } = require('@y/websocket-server/utils');
const { createServer } = require('node:http');
const { WebSocketServer } = require('ws');

/**
 * Lets an HTTP server relay Yjs documents too. It keeps them in memory, and lets anyone write.
 * @type {(server: import('node:http').Server) => import('ws').WebSocketServer}
 */
exports.addSync = (server) => new WebSocketServer({ server }).on('connection', setupWSConnection);

/**
 * Starts a sync server on the loopback address. Gives its port.
 * @type {(port?: number) => Promise<number>}
 */
exports.startSyncServer = (port = 0) =>
  new Promise((resolve) => {
    const server = createServer((_, response) => response.writeHead(426).end());
    exports.addSync(server);
    server.listen(port, '127.0.0.1', () => resolve(server.address().port));
  });

// A test runs it as a process of its own, which it can kill.
if (require.main === module) {
  exports.startSyncServer(Number(process.argv[2] ?? 0)).then((port) => process.send(port));
}
