/* An unattended screen logs in with user:password@ in its address. The browser remembers that, but refuses
 * Dash's requests from such a page, so it is opened again without. */
if (new URL(document.URL).password) location.replace(location.origin + location.pathname + location.search);
