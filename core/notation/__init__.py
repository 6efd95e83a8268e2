"""What a drafter writes, read from plain text: lengths, callouts, threads, stock and notes.

`tokens` splits any text into figures, signs and words. The other modules read those tokens.
"""
