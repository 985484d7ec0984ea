// Starts the modules that the page holds. A page on disk may not import files, so each module gets
// an address in memory, and its imports are pointed at those of the others.
(async () => {
  const packed = atob(document.getElementById("modules")?.textContent ?? "");
  const bytes = new Blob([Uint8Array.from(packed, (byte) => byte.charCodeAt(0))]);
  const text = new Response(bytes.stream().pipeThrough(new DecompressionStream("gzip")));
  /** @type {Map<string, string>} */
  const sources = new Map(await text.json());
  /** @type {Map<string, string>} */
  const addresses = new Map();

  /** @type {(path: string) => string} */
  const addressOf = (path) => {
    const known = addresses.get(path);
    if (known) return known;
    const source = sources.get(path);
    if (source === undefined) throw new Error(`it lacks ${path}`);
    const linked = source.replace(/^(import [^;]*?)"(\.[^"]*)"/gm, (_, start, relative) => {
      const imported = new URL(relative, `file:///${path}`).pathname.slice(1);
      return `${start}"${addressOf(imported)}"`;
    });
    const module = new Blob([`${linked}\n//# sourceURL=${path}`], { type: "text/javascript" });
    const address = URL.createObjectURL(module);
    addresses.set(path, address);
    return address;
  };
  await import(addressOf("main.js"));
})().catch((error) => {
  const status = document.getElementById("status");
  if (status) status.textContent = `This browser cannot start the page: ${error.message}`;
  throw error;
});
