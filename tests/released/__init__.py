"""The promises to users of the releases at commits 3f3449f and cda44f2, both numbered 0.1.0.

They wrote `results/`, `workbooks/`, `interface*.json` and the hashes in these tests. Those are a
record: a later release adds files of its own, and never writes these again.
"""
