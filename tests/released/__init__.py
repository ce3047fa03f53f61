"""The promises to users of release 0.1.0 (commit 3f3449f).

That release wrote `results/`, `interface.json` and the hashes in these tests. They are a record:
a later release adds files of its own, and never writes these again.
"""
