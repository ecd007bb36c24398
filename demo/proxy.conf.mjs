// `npm start` sets the port of the sync server that it has started.
export default { '/sync/**': { target: `ws://127.0.0.1:${process.env.SYNC_PORT}`, ws: true } };
