import { REQUIRED } from '../../commands/programs.js';
import { claimByPlace, packagesWith } from '../../declared.js';
import type { Integration } from '../../types.js';

export const loopback: Integration = {
  name: 'LoopBack',
  source: 'https://loopback.io/doc/en/lb4/Booting-an-Application.html',
  summary:
    'Its booters require controllers, models and boot scripts by their place, so those keep their names and their values.',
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
