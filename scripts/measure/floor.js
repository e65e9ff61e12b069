// The least that any converter must do: read and parse each file once.
import fs from 'node:fs';
import { parse } from '@babel/parser';

for (const name of fs.readdirSync('.', { recursive: true }))
  if (name.endsWith('.js')) parse(fs.readFileSync(name, 'utf8'), { attachComment: false });
