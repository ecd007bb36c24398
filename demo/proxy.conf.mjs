// `npm start` sets the ports of the servers that it has started.
export default {
  '/sync/**': { target: `ws://127.0.0.1:${process.env.SYNC_PORT}`, ws: true },
  '/api/**': { target: `http://127.0.0.1:${process.env.API_PORT}` },
};
