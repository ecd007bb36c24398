import { Files } from './workspace';

/** An import of the provider function. */
export const IMPORT = "import { provideSignalStore } from 'ngx-signal-store';";

/** The source of a provider for the token `a`. */
export const A = "{ provide: 'a', useValue: 1 }";

/** The source of a provider for the token `b`. */
export const B = "{ provide: 'b', useValue: 2 }";

/** The source of an entry file, which passes `config` after running `setup`. */
export function main(config: string, setup = ''): string {
  return `import { ApplicationConfig, mergeApplicationConfig } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
${setup}
class App {}
bootstrapApplication(App${config && `, ${config}`});`;
}

/** A standalone app whose `appConfig` is in a file of its own. */
export function standalone(appConfig: string, setup = '', passed = 'appConfig'): Files {
  return {
    'src/main.ts': main(passed, "import { appConfig } from './app/app.config';"),
    'src/app/app.config.ts': `${setup}\nexport const appConfig = ${appConfig};`,
  };
}

/** An NgModule app. Another module comes first in the file of the root one. */
export function withModule(metadata: string, setup = ''): Files {
  return {
    'src/main.ts': `import { platformBrowser } from '@angular/platform-browser';
import { AppModule } from './app/app-module';
platformBrowser().bootstrapModule(AppModule);`,
    'src/app/app-module.ts': `import { NgModule } from '@angular/core';
${setup}
@NgModule({ providers: [] }) export class UnusedModule {}
@NgModule(${metadata}) export class AppModule {}`,
  };
}

/** The entry in `angular.json` for a library named `ui`. */
export const LIBRARY = { ui: { projectType: 'library', root: 'projects/ui' } };

/** The files of that library, which is mapped to its build output as the CLI does it. */
export function library(source: string): Files {
  return {
    'tsconfig.json': '{ /* A comment */ "compilerOptions": { "paths": { "ui": ["./dist/ui"] } } }',
    'projects/ui/package.json': '{ "name": "ui" }',
    'projects/ui/src/public-api.ts': "export * from './lib/ui';",
    'projects/ui/src/lib/ui.ts': source,
  };
}
