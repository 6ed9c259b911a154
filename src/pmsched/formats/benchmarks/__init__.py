"""The public benchmark formats: a file's text goes in, and the instance comes out with notes on how it was read.

Each format has a pattern for its opening and a parser, which `formats.reader` lists. They share `lines.Lines`.
"""
