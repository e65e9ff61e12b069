import settings from './settings.json' with { type: 'json' };

const { port } = settings;

console.log(port);
