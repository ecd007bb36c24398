import { App, providers } from './query-app';
import { bootstrapApplication } from '@angular/platform-browser';

void bootstrapApplication(App, { providers: providers(`/api${location.pathname}`) })
  .then((app) => app.whenStable())
  .then(() => (document.title = 'stable'));
