export interface Shape {
  sides: number;
}

export class Square implements Shape {
  sides = 4;
}
