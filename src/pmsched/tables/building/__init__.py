"""Files and a mapping go in, and the Instance comes out. Nothing here guesses what a table or a column is.

Start with `instance`. It finds each mapped `table`, makes the `jobs` and `machines` of them, and then their
`processing` times, `setups`, `dates` and `calendars`.
"""
