import path from "path"
import greet from "./greet"

var name = "world"

console.log(greet(path.basename("/the/" + name)))
