/** Says why `ng add` cannot make its edit safely, so that the developer has to make it. */
export class ManualStep extends Error {
  constructor(reason: string) {
    super(
      `${reason} No source file was changed. To finish, import provideSignalStore from ` +
        `'ngx-signal-store', and add provideSignalStore() to the application's root providers.`,
    );
  }
}
