"""The command line: arguments go in; the answer on standard output, notes on standard error and a status come out.

Start with `main`, which lists the commands and turns errors into exit statuses. Each has a thin file of its name.
They share `inputs` (the options for reading), `outputs` (checking and writing files), and `plan`, `summary`,
`progress` and `terminal` for what is printed.
"""
