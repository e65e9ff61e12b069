function double(value: number): number {
  return value * 2;
}

export = double;
