// deno task test:jsr
import { downloadDriver } from "../../drivers/download.ts";
import { testDownloads } from "./downloads.ts";

testDownloads(downloadDriver);
