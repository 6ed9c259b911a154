"""Files go in, and a proposed mapping comes out, with the questions that it leaves. All guessing is done here.

Start with `proposal`, which takes these steps: `sheets` tells which grid holds what; `jobs`, `products`, `machines`,
`setups`, `times`, `dates` and `calendars` give the columns of each `table` their `roles`. `keys` finds the column that
another table's labels refer to. `words` has what planners call things, and `headers` takes a header apart.
`review` accounts for all that a mapping leaves out, whether it was proposed or saved.
"""
