declare module 'os' {
  const vendor: string;
}

declare namespace Legacy {
  const version: string;
}
