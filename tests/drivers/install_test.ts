// All of a download but the call into plug, which `deno task test:jsr` tests.
import { installDriver } from "../../drivers/install.ts";
import { testDownloads } from "./downloads.ts";

/** Prints, fetches and stores as plug does: in a subdirectory, under a name that says nothing. */
async function fetcher(url, directory) {
  console.log(`Downloading ${url}`);
  const response = await fetch(url.toString());
  const bytes = await response.bytes();
  if (!response.ok) throw new Error(`Could not get ${url}: ${response.status}`);
  await Deno.mkdir(`${directory}/http`);
  const path = `${directory}/http/${crypto.randomUUID()}`;
  await Deno.writeFile(path, bytes);
  return path;
}

testDownloads((options) => installDriver(options, fetcher));
