/** Replaces the data of the specs' json-server. */
export function serve(data: object) {
  return fetch('/rest', {
    method: 'PUT',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(data),
  });
}
