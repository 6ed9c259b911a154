"""Due dates, releases, weights, frozen jobs and calendars: from the tables into an instance, and back.

Start with `reading.DatedTables`, which the table reader calls. `orders` reads the jobs' columns, `shifts` and
`downtime` the calendars. `clock` turns a column of dates or numbers into times from the plan's start, with
`spelling` and `weekdays` for single cells. `layout` is the way back, for `template` and `convert`.
"""
