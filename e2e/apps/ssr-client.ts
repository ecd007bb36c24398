import { App, providers } from './ssr-app';
import { bootstrapApplication } from '@angular/platform-browser';

void bootstrapApplication(App, { providers });
