const jsonServer = require('json-server');

/**
 * json-server under `/rest`, for the specs of `RestStore`. `PUT /rest` replaces its data. Headers
 * make a request go wrong: `x-delay` holds its answer back, `x-status`, `x-type` and `x-body` replace it, and
 * `x-drop` cuts the connection.
 * @type {() => import('node:http').RequestListener}
 */
exports.createRestServer = function () {
  const app = jsonServer.create();
  const router = jsonServer.router({ heroes: [], teams: [] });
  router.render = (request, response) => {
    const {
      'x-delay': delay = 0,
      'x-status': status,
      'x-body': body,
      'x-type': type = 'json',
    } = request.headers;
    // Serialized now, so that a late answer is an old one.
    const text = body ?? JSON.stringify(response.locals.data);
    setTimeout(
      () =>
        response
          .status(Number(status ?? response.statusCode))
          .type(type)
          .set('cache-control', 'no-store')
          .send(text),
      Number(delay),
    );
  };
  app.put('/rest', jsonServer.bodyParser, (request, response) => {
    router.db.setState(request.body);
    response.sendStatus(204);
  });
  app.use('/rest', (request, response, next) => {
    if (request.headers['x-drop']) request.socket.destroy();
    else if (request.headers['x-status'] >= 500) {
      response.sendStatus(Number(request.headers['x-status']));
    } else next();
  });
  app.use('/rest', router);
  // Karma's own files are whatever this app does not answer.
  return (request, response, next) =>
    request.url.startsWith('/rest') ? app(request, response) : next();
};
