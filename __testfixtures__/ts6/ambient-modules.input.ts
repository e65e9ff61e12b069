declare module 'os' {
  const vendor: string;
}

declare module Legacy {
  const version: string;
}
