import { App, providers } from './query-app';
import { bootstrapApplication } from '@angular/platform-browser';
import { provideServerRendering, renderApplication } from '@angular/platform-server';

// A process of its own, since zone.js patches the one that loads it. It answers each API's URL with a page.
process.on('message', async (api: string) => {
  const zone = 'Zone' in globalThis ? '<script src="/zone.js"></script>' : '';
  const html = await renderApplication(
    (context) =>
      bootstrapApplication(
        App,
        { providers: [provideServerRendering(), ...providers(api)] },
        context,
      ),
    {
      document: `<!doctype html><html><head><link rel="icon" href="data:,"></head><body><app-root></app-root>${zone}<script type="module" src="/query-client.js"></script></body></html>`,
    },
  );
  process.send?.({ api, html });
});
