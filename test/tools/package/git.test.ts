import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { test } from 'vitest';
import { copyCheckout, expectNpxToMigrate, installInto, scratchFolder, succeed } from './checkout.js';

const scratch = scratchFolder();

test('an install from a git URL builds itself and migrates a project', { timeout: 600_000 }, () => {
  const [repository, app] = [path.join(scratch, 'repository'), path.join(scratch, 'app')];
  copyCheckout(repository);
  succeed(repository, 'git', 'init');
  succeed(repository, 'git', 'add', '.');
  succeed(repository, 'git', '-c', 'user.name=Test', '-c', 'user.email=test@example.com', 'commit', '-m', 'Copy');
  installInto(app, `git+${pathToFileURL(repository)}`);
  expectNpxToMigrate(app);
});
