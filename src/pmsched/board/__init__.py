"""The planning board: a page on this computer that shows what `tables`, `methods` and `planning` do.

`server` listens, `guards` refuses strangers, and `app` routes requests to the `desk`, which has a method for each thing
that a planner does. The work is a list of `state`s, kept in a `folder`. `loading` reads a state's input, `intake` sorts
dropped files into it, and `searching` solves it in another process. `views` and `handing_on` are what goes out.
"""
