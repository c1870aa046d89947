// `switchback serve` adds this to each page, to reload it after a build. No built site has it.

const edition = new URL(import.meta.url).search.slice(1);

async function watch() {
  // The command may be stopped for now, and started again later.
  const latest = await fetch("/_edition").then(
    (response) => response.text(),
    () => edition,
  );
  if (latest === edition) setTimeout(watch, 500);
  else location.reload();
}

watch();

export {};
