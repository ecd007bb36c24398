/** Angular's build replaces this with `false` in production, which removes the code behind it. */
declare const ngDevMode: unknown;
