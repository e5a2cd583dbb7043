first: &joint {max: !degrees 180, min: !radians -pi/2, locked: off, name: "7"}
second: {<<: [*joint], max: .inf, more: [1, 2.5, ~]}
