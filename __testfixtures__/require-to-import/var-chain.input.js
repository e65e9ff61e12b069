var path = require("path"),
    greet = require("./greet"),
    name = "world"

console.log(greet(path.basename("/the/" + name)))
