"""Files go in, and a proposed mapping comes out, with the questions that it leaves. All guessing is done here.

Start with `proposal`, which takes these steps: `sheets` tells which grid holds what; `jobs`, `products`, `machines`,
`setups`, `times`, `dates` and `calendars` give the columns of each `table` their `roles`. `keys` finds the column that
another table's labels refer to. `words` has what planners call things, and `headers` takes a header apart.

The rest is for a proposed and a saved mapping alike. `notation`, `doubtful_units` and `setups.ends` fill in what it
leaves open once the cells are at hand, and `review` accounts for all that it leaves out.
"""
