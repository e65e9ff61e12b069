import fs from 'node:fs';
import path from 'node:path';

/** The system's Chromium. Tests that need one are skipped without it. */
export const executablePath = (process.env.PATH ?? '')
  .split(path.delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => path.join(folder, name)))
  .find((file) => fs.existsSync(file));
