// LoopBack requires files by their path: `src/a.controller.ts` with @loopback/boot, `server/boot/a.js` with the older
// loopback-boot.
import { REQUIRED } from '../../commands/programs.js';
import { claimByPlace, packagesWith } from '../../declared.js';
import type { Integration } from '../../types.js';

export const loopback: Integration = {
  name: 'LoopBack',
  source: 'https://loopback.io/doc/en/lb4/Booting-an-Application.html',
  summary:
    'LoopBack finds controllers, models and boot scripts by their paths and requires them. So those keep their names, and `require` gets the same values from them.',
  beforeSurvey(context) {
    for (const pkg of packagesWith(context.tools, '@loopback/boot'))
      claimByPlace(
        context,
        'LoopBack',
        pkg,
        /^src\/.*\.(controller|repository|datasource|model|service|observer|interceptor|rest-config)\.ts$/,
        { ...REQUIRED, takes: 'names' },
      );
    for (const pkg of packagesWith(context.tools, 'loopback-boot'))
      claimByPlace(
        context,
        'LoopBack',
        pkg,
        /^(common|server)\/((boot|models|mixins|middleware)\/.*|(config|datasources|middleware|model-config|component-config)\..*)\.js$/,
        REQUIRED,
      );
  },
};
